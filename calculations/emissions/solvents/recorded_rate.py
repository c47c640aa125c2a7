"""A plan's rate for one substance, from the daily records of a solvent balance."""

from collections import defaultdict
from datetime import date
from statistics import fmean
from typing import Annotated, Literal

from calculations import units
from calculations.emissions.rates import HIGHEST_RATE, YEARLY_AMOUNT, Rate
from calculations.emissions.solvents.rate import ROUTES
from calculations.emissions.solvents.records import VOC_PROCEDURE, SolventEntry
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import NOT_PER_CENT, choice, fraction
from calculations.records import about

_SYSTEMS = {"metric": _("Litres and kilograms"), "us": _("US gallons and pounds")}
_TERMS = {"material": "ΣLc·Dc·Wo", "thinner": "ΣLd·Dd"}
_KG_IN_A_POUND = 0.45359237


@method(
    "solvent-records",
    _("One substance from the daily records of solvent"),
    VOC_PROCEDURE,
    rate=RateStage.BEFORE_TRAPPING,
)
def solvent_records(
    work: Working,
    *,
    unit_system: Annotated[Literal["metric", "us"], choice(_("Units"), _SYSTEMS)] = "metric",
    entries: Annotated[
        tuple[SolventEntry, ...], about(_("Daily records"), min_length=1, max_length=2000)
    ],
    hours_day: Annotated[float, about(_("Working time"), units.H_DAY, gt=0, le=24)],
    days_year: Annotated[float, about(_("Working days a year"), gt=0, le=366)],
    substance_fraction: Annotated[
        float, fraction(_("This substance in that solvent, by weight")), NOT_PER_CENT
    ],
    capture_fraction: Annotated[float, fraction(_("Share captured")), NOT_PER_CENT],
    route: Annotated[Literal["stack", "fugitive"], choice(_("Part"), ROUTES)],
) -> Rate:
    """Mo + Md of 2.111.3 for each day. The heaviest gives g/s (Art. 4.5), and the mean t/year."""
    kg_in_a_unit = _KG_IN_A_POUND if unit_system == "us" else 1
    by_day = _solvent_by_day(entries, kg_in_a_unit)
    if any(entry.role == "recovered" for entry in entries):
        work.note(_("Recovered solvent is not deducted here: enter its device in the plan."))
    heaviest = max(by_day, key=by_day.__getitem__)
    most_kg = work.step(
        _("Solvent used on the heaviest day"),
        "Mmax = Σ Lc·Dc·Wo + Σ Ld·Dd − Mret",
        _terms([entry for entry in entries if entry.day == heaviest], kg_in_a_unit),
        by_day[heaviest],
        units.KG,
        "3",
        subject=str(heaviest),
    )
    mean_kg = work.step(
        _("Solvent used on a mean day"),
        "M = ΣM/n",
        {"ΣM": sum(by_day.values()), "n": len(by_day)},
        fmean(by_day.values()),
        units.KG,
    )
    part, leaving = (
        ("F", capture_fraction) if route == "stack" else ("(1 − F)", 1 - capture_fraction)
    )
    shares = {"s": substance_fraction, "F": capture_fraction}
    g_s = work.step(
        HIGHEST_RATE,
        f"M′ = Mmax·s·{part}/(3.6·τ)",
        {"Mmax": most_kg, **shares, "τ": hours_day},
        most_kg * substance_fraction * leaving / (3.6 * hours_day),
        units.G_S,
    )
    t_year = work.step(
        YEARLY_AMOUNT,
        f"G = M·s·{part}·N/1000",
        {"M": mean_kg, **shares, "N": days_year},
        mean_kg * substance_fraction * leaving * days_year / 1000,
        units.T_YEAR,
    )
    return Rate(g_s=g_s, t_year=t_year)


def _terms(entries: list[SolventEntry], kg_in_a_unit: float) -> dict[str, float]:
    terms = dict.fromkeys((*_TERMS.values(), "Mret"), 0.0)
    for entry in entries:
        if entry.role in _TERMS:
            terms[_TERMS[entry.role]] += entry.volume * entry.density * entry.solvent_fraction
            terms["Mret"] += entry.retained_mass
    return {symbol: mass * kg_in_a_unit for symbol, mass in terms.items()}


def _solvent_by_day(entries: tuple[SolventEntry, ...], kg_in_a_unit: float) -> dict[date, float]:
    by_day: dict[date, float] = defaultdict(float)
    for row, entry in enumerate(entries):
        if entry.role == "recovered":
            continue
        if entry.day is None:
            raise refusal(f"entries[{row}].day", _("This is required."))
        solvent = entry.volume * entry.density * entry.solvent_fraction
        if entry.retained_mass > solvent:
            raise refusal(f"entries[{row}].retained_mass", _("More is retained than was used."))
        by_day[entry.day] += (solvent - entry.retained_mass) * kg_in_a_unit
    if not by_day:
        raise refusal("entries", _("The records have no material or thinner."))
    return by_day
