"""The distances that Art. 6-2 asks for, measured on the plan's layout."""

import math
from functools import cached_property

import shapely

from calculations.odour.buildings import Building, governing_building
from portal.plans.content import PlanContent
from portal.plans.content.layout import EmissionSource
from portal.plans.content.odour import SiteBuilding
from portal.plans.coordinates import Frame
from portal.plans.siting import in_local_metres

_FARTHEST_M = 2e4  # the most that the methods take


class Grounds:
    """Ask for a distance only if `is_placed`."""

    def __init__(self, plan: PlanContent) -> None:
        self.layout = in_local_metres(plan)
        frame = Frame.of(plan)
        self._ends = {
            each: [
                frame.to_local(*end) if frame else end
                for end in ((each.x, each.y), (each.x2, each.y2))
            ]
            for each in plan.odour.buildings
        }
        self._sources = [(each.x, each.y) for each in self.layout.sources]
        self._corners = [(each.x, each.y) for each in self.layout.boundary]

    @property
    def is_placed(self) -> bool:
        ends = (end for pair in self._ends.values() for end in pair)
        points = [*self._sources, *self._corners, *ends]
        return self.layout.system == "local" and all(math.isfinite(x + y) for x, y in points)

    @property
    def has_boundary(self) -> bool:
        return len(self._corners) >= 3

    @cached_property
    def _site(self) -> shapely.Geometry:
        if self.has_boundary:
            return shapely.make_valid(shapely.Polygon(self._corners), method="structure")
        return shapely.MultiPoint(self._sources).convex_hull

    @cached_property
    def _footprints(self) -> dict[SiteBuilding, shapely.Geometry]:
        return {
            building: shapely.LineString(ends).buffer(building.width_m / 2, cap_style="flat")
            for building, ends in self._ends.items()
        }

    @cached_property
    def off_site(self) -> list[SiteBuilding]:
        """The ordinance counts only the site's own buildings."""
        return [
            building
            for building, footprint in self._footprints.items()
            if footprint.is_empty or (self.has_boundary and self._site.disjoint(footprint))
        ]

    @cached_property
    def _on_site(self) -> list[tuple[SiteBuilding, shapely.Geometry, float]]:
        return [
            (building, footprint, self._to_boundary_m(footprint))
            for building, footprint in self._footprints.items()
            if building not in self.off_site
        ]

    def boundary_distance_m(self, source: EmissionSource) -> float:
        return self._to_boundary_m(shapely.Point(source.x, source.y))

    def building_for(self, source: EmissionSource) -> Building | None:
        outlet = shapely.Point(source.x, source.y)
        return governing_building(
            Building(
                name=building.name,
                height_m=building.height_m,
                distance_m=min(_FARTHEST_M, footprint.distance(outlet)),
                boundary_distance_m=to_boundary_m,
            )
            for building, footprint, to_boundary_m in self._on_site
        )

    def _to_boundary_m(self, shape: shapely.Geometry) -> float:
        if not (self._site.area and self._site.covers(shape)):
            return 0
        return min(_FARTHEST_M, round(self._site.boundary.distance(shape), 3))
