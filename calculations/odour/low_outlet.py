"""Art. 6-2 for an outlet below 15 m: a limit on the odour index of its gas."""

import math
from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.odour import unconfirmed
from calculations.odour.buildings import TALL_FROM_M, BuildingHeight, Diameter
from calculations.odour.standards import ORDINANCE, BoundaryIndex, MeasuredIndex
from calculations.odour.verdict import Cut, HeightNeeded, Passes, is_within, judge, lowest_height
from calculations.records import Record, about

SMALL_BELOW_M = 0.6
LARGE_FROM_M = 0.9

_LIMIT = _("Permitted odour index of the gas")


class IndexLimit(Record):
    index_limit: Annotated[float, about(_LIMIT)]
    passes: Passes
    cut_pct: Cut
    height_needed_m: HeightNeeded


def outlet_factor(diameter_m: float) -> float:
    """K."""
    if diameter_m < SMALL_BELOW_M:
        return unconfirmed.SMALL_OUTLET_K
    return 0.20 if diameter_m < LARGE_FROM_M else 0.10


def adjusted_building_m(building_m: float, outlet_m: float) -> float:
    """Hb, by the article's second table."""
    if building_m < 10:
        return 10 if outlet_m >= 6.7 else 1.5 * outlet_m
    return min(building_m, 1.5 * outlet_m)


@method("odour-low-outlet", _("Permitted odour index of an outlet below 15 m"), ORDINANCE)
def odour_low_outlet(
    work: Working,
    *,
    height_m: Annotated[float, about(_("Height"), units.M, ge=0, le=1000)],
    diameter_m: Diameter,
    building_m: BuildingHeight,
    boundary_index: BoundaryIndex,
    measured_index: MeasuredIndex = None,
) -> IndexLimit:
    """The limit is at least L. The English text's "equal to or less than" is a mistranslation."""
    if height_m >= TALL_FROM_M:
        raise refusal(
            "height_m", _("From 15 m this formula does not apply: use odour-tall-outlet.")
        )
    if diameter_m < SMALL_BELOW_M:
        work.mark_indicative(unconfirmed.SMALL_OUTLET_NOTE)
    k = outlet_factor(diameter_m)
    work.step(_("Factor for the outlet's size"), "K", {"D": diameter_m}, k, clause="6-2")
    adjusted_m = work.step(
        _("Adjusted height of the building"),
        "Hb",
        {"H": building_m, "Ho": height_m},
        adjusted_building_m(building_m, height_m),
        units.M,
        "6-2",
    )

    def dilution_at(outlet_m: float) -> float:
        return max(1, k * adjusted_building_m(building_m, outlet_m) ** 2) * 10 ** (
            boundary_index / 10
        )

    limit = work.step(
        _LIMIT,
        "I = max(L, 10·log₁₀(K·Hb²·10^(L/10)))",
        {"L": boundary_index, "K": k, "Hb": adjusted_m},
        boundary_index + 10 * math.log10(max(1, k * adjusted_m**2)),
        clause="6-2",
    )
    measured = None if measured_index is None else 10 ** (measured_index / 10)
    passes, cut_pct = judge(work, measured, dilution_at(height_m))
    needed_m = None
    if measured and not passes:
        highest_m = TALL_FROM_M - 0.1
        needed_m = lowest_height(lambda m: is_within(measured, dilution_at(m)), height_m, highest_m)
        if needed_m is None:
            work.note(
                _("No height below 15 m would meet the limit. From there another formula applies.")
            )
    return IndexLimit(index_limit=limit, passes=passes, cut_pct=cut_pct, height_needed_m=needed_m)
