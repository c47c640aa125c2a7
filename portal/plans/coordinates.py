"""From the coordinates that a plan is typed in to local metres and to the globe."""

import math
from dataclasses import dataclass

from calculations.coordinates import EPSG, Point, convert, is_in_georgia
from portal.ground.tiling import Plane
from portal.plans.content import PlanContent

_ZONE_EDGE_LONGITUDE = 42


def distance_km(first: Point, second: Point) -> float:
    """Between two points given as longitude and latitude."""
    return math.dist(*(convert(point, "geographic", "utm38") for point in (first, second))) / 1000


@dataclass(frozen=True)
class Frame:
    """Local metres: the grid of the facility's UTM zone, with its position as zero."""

    system: str
    zone: str
    origin: Point

    @classmethod
    def of(cls, plan: PlanContent) -> "Frame | None":
        """None while the facility has no position in Georgia."""
        given = plan.enterprise
        if given.position_x is None or given.position_y is None:
            return None
        position, zone = (given.position_x, given.position_y), given.position_system
        if not is_in_georgia(position, zone):
            return None
        if zone == "geographic":
            return cls.around(position, plan.layout.system)
        return cls(plan.layout.system, zone, position)

    @classmethod
    def around(cls, position: Point, system: str = "local") -> "Frame":
        """The frame whose zero lies at a longitude and latitude."""
        zone = "utm37" if position[0] < _ZONE_EDGE_LONGITUDE else "utm38"
        return cls(system, zone, convert(position, "geographic", zone))

    @property
    def plane(self) -> Plane:
        return Plane(EPSG[self.zone], self.origin)

    def to_local(self, x: float, y: float) -> Point:
        if self.system == "local":
            return x, y
        east, north = convert((x, y), self.system, self.zone)
        # Millimetres, so that a projection's last digits never make a run stale.
        return round(east - self.origin[0], 3), round(north - self.origin[1], 3)

    def to_world(self, x: float, y: float, system: str = "geographic") -> Point:
        """A point in local metres, in one of the world systems."""
        return convert((self.origin[0] + x, self.origin[1] + y), self.zone, system)

    def linearised(self, system: str) -> list[float]:
        """[a, b, c, d, e, f], so that local x, y is (ax + cy + e, bx + dy + f) in a system.

        Lets a map convert in the browser, to well within a metre across a site.
        """
        if system == "local":
            return [1, 0, 0, 1, 0, 0]
        span = 1000.0
        e, f = self.to_world(0, 0, system)
        (ax, ay), (cx, cy) = self.to_world(span, 0, system), self.to_world(0, span, system)
        return [(ax - e) / span, (ay - f) / span, (cx - e) / span, (cy - f) / span, e, f]
