"""A plan's rate for one substance of a solvent."""

from typing import Annotated, Literal

from calculations import units
from calculations.emissions.rates import (
    HIGHEST_RATE,
    HOURS_IN_LEAP_YEAR,
    YEARLY_AMOUNT,
    Rate,
    Trapped,
)
from calculations.emissions.solvents.records import VOC_PROCEDURE
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import NOT_PER_CENT, choice, fraction
from calculations.records import about

ROUTES = {"stack": _("The captured part, by the stack"), "fugitive": _("The uncaptured part")}


@method(
    "solvent-rate",
    _("One substance from paint or solvent"),
    VOC_PROCEDURE,
    rate=RateStage.BEFORE_TRAPPING,
    trapping_inputs=("trapped_fraction",),
)
def solvent_rate(
    work: Working,
    *,
    material_kg_h: Annotated[
        float, about(_("Material used at the highest load"), units.KG_H, ge=0, le=1e6)
    ],
    material_t_year: Annotated[
        float, about(_("Material used in a year"), units.T_YEAR, ge=0, le=1e7)
    ],
    voc_fraction: Annotated[float, fraction(_("Solvent in the material, by weight")), NOT_PER_CENT],
    substance_fraction: Annotated[
        float, fraction(_("This substance in that solvent, by weight")), NOT_PER_CENT
    ],
    thinner_kg_h: Annotated[
        float, about(_("Thinner used at the highest load"), units.KG_H, ge=0, le=1e6)
    ] = 0,
    thinner_t_year: Annotated[
        float, about(_("Thinner used in a year"), units.T_YEAR, ge=0, le=1e7)
    ] = 0,
    thinner_substance_fraction: Annotated[
        float | None, fraction(_("This substance in the thinner, by weight")), NOT_PER_CENT
    ] = None,
    retained_fraction: Annotated[
        float, fraction(_("Share of the solvent retained in the product")), NOT_PER_CENT
    ] = 0,
    capture_fraction: Annotated[float, fraction(_("Share captured")), NOT_PER_CENT],
    route: Annotated[Literal["stack", "fugitive"], choice(_("Part"), ROUTES)],
    trapped_fraction: Trapped = 0,
) -> Rate:
    """The balance of 2.111.3, split by composition. Each route is a release source of its own."""
    if (thinner_kg_h or thinner_t_year) and thinner_substance_fraction is None:
        raise refusal("thinner_substance_fraction", _("This is required."))
    for name, kg_h, t_year in (
        ("material_kg_h", material_kg_h, material_t_year),
        ("thinner_kg_h", thinner_kg_h, thinner_t_year),
    ):
        if (least_kg_h := t_year * 1000 / HOURS_IN_LEAP_YEAR) > kg_h:
            cause = _("The year's amount needs at least {least:.4g} kg/h, even round the clock.")
            raise refusal(name, cause, least=least_kg_h)
    if route == "stack":
        share, routed = "F·(1 − E)", {"F": capture_fraction, "E": trapped_fraction}
        leaving = capture_fraction * (1 - trapped_fraction)
    else:
        share, routed = "(1 − F)", {"F": capture_fraction}
        leaving = 1 - capture_fraction
    in_thinner = thinner_substance_fraction or 0

    def amount(label: str, material: float, thinner: float, unit: str) -> float:
        used = material * voc_fraction * substance_fraction + thinner * in_thinner
        return work.step(
            label,
            f"M = (Mc·Wo·s + Md·sd)·(1 − r)·{share}",
            {"Mc": material, "Wo": voc_fraction, "s": substance_fraction, "Md": thinner}
            | {"sd": in_thinner, "r": retained_fraction, **routed},
            used * (1 - retained_fraction) * leaving,
            unit,
            "3",
        )

    kg_h = amount(_("Mass flow"), material_kg_h, thinner_kg_h, units.KG_H)
    return Rate(
        g_s=work.step(HIGHEST_RATE, "M′ = M/3.6", {"M": kg_h}, kg_h / 3.6, units.G_S),
        t_year=amount(YEARLY_AMOUNT, material_t_year, thinner_t_year, units.T_YEAR),
    )
