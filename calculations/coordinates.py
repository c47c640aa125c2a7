"""The world's coordinate systems that are in use in Georgia."""

from functools import cache
from typing import Any

from calculations.dispersion.site_checks import GEORGIA_DEGREES

Point = tuple[float, float]

EPSG = {"geographic": 4326, "utm37": 32637, "utm38": 32638}
_OTHER_ZONE = {"utm37": "utm38", "utm38": "utm37"}
_UTM_OF_ZONE_0, _PULKOVO_OF_ZONE_0 = 32630, 28400  # EPSG codes, by Gauss–Krüger zone


@cache
def _transformer(source: int, target: int) -> Any:
    from pyproj import Transformer  # slow to load, and local metres never need it

    return Transformer.from_crs(source, target, always_xy=True)


def convert(point: Point, source: str, target: str) -> Point:
    """Between world systems. A point that a projection cannot hold comes back as infinity."""
    return point if source == target else _transformer(EPSG[source], EPSG[target]).transform(*point)


def is_in_georgia(point: Point, system: str) -> bool:
    longitude, latitude = convert(point, system, "geographic")
    west, south, east, north = GEORGIA_DEGREES
    return west <= longitude <= east and south <= latitude <= north


def zone_meant(point: Point, system: str) -> str | None:
    """The other UTM zone, if only there do these figures lie in Georgia."""
    other = _OTHER_ZONE.get(system)
    return other if other and _is_on_land(point, other) and not _is_on_land(point, system) else None


def _is_on_land(point: Point, system: str) -> bool:
    """Georgia's box less two corners, onto which the figures of the other zone would fall."""
    longitude, latitude = convert(point, system, "geographic")
    is_beyond_the_caucasus = latitude > 43.5 - 0.3 * (longitude - 43)
    is_at_sea = longitude < 41.2 and latitude < 42.6
    return is_in_georgia(point, system) and not is_beyond_the_caucasus and not is_at_sea


def has_pulkovo_zone(point: Point) -> bool:
    """A Gauss–Krüger easting begins with the number of its zone, which in Georgia is 7 or 8."""
    northing, easting = sorted(point)
    return 4.5e6 < northing < 4.9e6 and 7e6 < easting < 9e6


def from_pulkovo(point: Point, zone: str) -> Point:
    """UTM for Pulkovo 1942 figures that lack their zone's digit."""
    digit = EPSG[zone] - _UTM_OF_ZONE_0
    return _transformer(_PULKOVO_OF_ZONE_0 + digit, EPSG[zone]).transform(
        point[0] + digit * 1e6, point[1]
    )
