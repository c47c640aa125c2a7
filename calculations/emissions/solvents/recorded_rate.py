"""A plan's rate for one substance, from the daily records of a solvent balance."""

from datetime import date
from statistics import fmean
from typing import Annotated, Literal

from calculations import units
from calculations.emissions.rates import HIGHEST_RATE, YEARLY_AMOUNT, Rate
from calculations.emissions.solvents.balance import UNIT_SYSTEMS, in_metric
from calculations.emissions.solvents.rate import ROUTES
from calculations.emissions.solvents.records import VOC_PROCEDURE, SolventEntry
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import NOT_PER_CENT, choice, fraction
from calculations.records import about

_MATERIAL, _THINNER, _RETAINED = "ΣLc·Dc·Wo", "ΣLd·Dd", "Mret"


@method(
    "solvent-records",
    _("One substance from the daily records of solvent"),
    VOC_PROCEDURE,
    rate=RateStage.BEFORE_TRAPPING,
)
def solvent_records(
    work: Working,
    *,
    unit_system: Annotated[Literal["metric", "us"], choice(_("Units"), UNIT_SYSTEMS)] = "metric",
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
    days = _terms_by_day([in_metric(e, row, unit_system == "us") for row, e in enumerate(entries)])
    by_day = {
        day: max(0, terms[_MATERIAL] + terms[_THINNER] - terms[_RETAINED])
        for day, terms in days.items()
    }
    if any(entry.role == "recovered" for entry in entries):
        work.note(_("Recovered solvent is not deducted here: enter its device in the plan."))
    heaviest = max(by_day, key=by_day.__getitem__)
    most_kg = work.step(
        _("Solvent used on the heaviest day"),
        "Mmax = Σ Lc·Dc·Wo + Σ Ld·Dd − Mret",
        days[heaviest],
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


def _terms_by_day(entries: list[SolventEntry]) -> dict[date, dict[str, float]]:
    days: dict[date, dict[str, float]] = {}
    for row, entry in enumerate(entries):
        if entry.role == "recovered":
            continue
        if entry.day is None:
            raise refusal(f"entries[{row}].day", _("This is required."))
        solvent_kg = entry.volume * entry.density * entry.solvent_fraction
        if entry.retained_mass > solvent_kg:
            raise refusal(f"entries[{row}].retained_mass", _("More is retained than was used."))
        terms = days.setdefault(entry.day, dict.fromkeys((_MATERIAL, _THINNER, _RETAINED), 0))
        terms[_MATERIAL if entry.role == "material" else _THINNER] += solvent_kg
        terms[_RETAINED] += entry.retained_mass
    if not days:
        raise refusal("entries", _("The records have no material or thinner."))
    return days
