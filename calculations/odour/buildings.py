"""The outlet and the buildings around it, as Art. 6-2 sees them."""

import math
from collections.abc import Iterable
from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working, method
from calculations.odour.standards import ORDINANCE
from calculations.records import Record, about

TALL_FROM_M = 15
REACH_IN_HEIGHTS = 10

_BUILDING = _("Height of the governing building")

Diameter = Annotated[
    float,
    about(_("Diameter"), units.M, hint=_("That of a circle with the outlet's area."), gt=0, le=50),
]
BuildingHeight = Annotated[
    float, about(_BUILDING, units.M, hint=_("0 if there is none."), ge=0, le=500)
]
BuildingToBoundary = Annotated[
    float | None, about(_("Distance from the building to the boundary"), units.M, ge=0, le=2e4)
]


class Building(Record):
    name: Annotated[str, about(_("Name"), max_length=200)] = ""
    height_m: Annotated[float, about(_("Height"), units.M, gt=0, le=500)]
    distance_m: Annotated[
        float, about(_("Distance from the outlet to its nearest part"), units.M, ge=0, le=2e4)
    ]
    boundary_distance_m: BuildingToBoundary = None


class GoverningBuilding(Record):
    """Named as the inputs of the two outlet methods."""

    building_m: BuildingHeight
    building_boundary_m: BuildingToBoundary


def equivalent_diameter_m(area_m2: float) -> float:
    """By area, unlike the dispersion method's diameter of a rectangular outlet."""
    return round(math.sqrt(4 * area_m2 / math.pi), 9)  # 0.6 must stay 0.6


def governing_building(buildings: Iterable[Building]) -> Building | None:
    """The highest on the site that stands within ten of its own heights of the outlet.

    Of two as high, the one nearer the boundary, which gives the stricter limit.
    """
    near = [each for each in buildings if each.distance_m <= REACH_IN_HEIGHTS * each.height_m]
    return max(
        near, key=lambda each: (each.height_m, -(each.boundary_distance_m or 0)), default=None
    )


@method("odour-building", _("The building that governs an outlet"), ORDINANCE)
def odour_building(
    work: Working,
    *,
    buildings: Annotated[tuple[Building, ...], about(_("Buildings"), max_length=500)],
) -> GoverningBuilding:
    found = governing_building(buildings)
    height_m = found.height_m if found else 0
    subject = found.name if found else ""
    work.step(_BUILDING, "Hb = max H, d ≤ 10·H", {}, height_m, units.M, "6-2", subject=subject)
    return GoverningBuilding(
        building_m=height_m, building_boundary_m=found.boundary_distance_m if found else None
    )
