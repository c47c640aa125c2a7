"""The world's coordinate systems that are in use in Georgia."""

from functools import cache
from typing import Any

from calculations.dispersion.site_checks import GEORGIA_DEGREES

Point = tuple[float, float]

EPSG = {"geographic": 4326, "utm37": 32637, "utm38": 32638}


@cache
def _transformer(source: str, target: str) -> Any:
    from pyproj import Transformer  # slow to load, and local metres never need it

    return Transformer.from_crs(EPSG[source], EPSG[target], always_xy=True)


def convert(point: Point, source: str, target: str) -> Point:
    """Between world systems. A point that a projection cannot hold comes back as infinity."""
    return point if source == target else _transformer(source, target).transform(*point)


def is_in_georgia(point: Point, system: str) -> bool:
    longitude, latitude = convert(point, system, "geographic")
    west, south, east, north = GEORGIA_DEGREES
    return west <= longitude <= east and south <= latitude <= north
