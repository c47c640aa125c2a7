"""Fictional ground round the demo's two drafts. Nothing in it is real."""

import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from approvals.demo import batumi, small_plants
from portal.ground import actions
from portal.ground.sketching import write_heights, write_osm
from portal.ground.tiling import Plane

Thing = tuple[shapely.Geometry, dict[str, str]]
CREDIT = "Fictional ground of the demo"


def _village(
    name: str, name_ka: str, x: float, y: float, columns: int, rows: int
) -> Iterator[Thing]:
    """Streets of houses that run east and north from a corner."""
    yield (
        shapely.Point(x + 20 * columns, y + 30 * rows),
        {"place": "hamlet", "name:en": name, "name": name_ka},
    )
    for i, j in product(range(columns), range(rows)):
        left, bottom = x + 40 * i + 7 * (j % 2), y + 60 * j
        for shift in (0, 32):
            yield (
                shapely.box(left, bottom + shift, left + 13, bottom + shift + 10),
                {"building": "house"},
            )
    for j in range(rows):
        street = shapely.LineString(
            [(x - 20, y + 60 * j + 21), (x + 40 * columns, y + 60 * j + 21)]
        )
        yield street, {"highway": "residential"}


def _anywhere() -> Iterator[Thing]:
    road = shapely.LineString([(-2200, -260), (-500, -130), (300, -110), (2200, -420)])
    yield road, {"highway": "secondary", "name:en": "Example Road", "name": "სანიმუშო გზა"}
    yield shapely.LineString([(0, -118), (0, -66)]), {"highway": "service"}
    river = shapely.LineString([(700 + 90 * np.sin(y / 260), y) for y in range(-2200, 2201, 60)])
    yield (
        river.buffer(14),
        {"natural": "water", "name:en": "Sample River", "name": "მდინარე სანიმუშო"},
    )
    yield shapely.box(150, -90, 215, -55), {"building": "warehouse"}
    yield shapely.Point(-250, -900).buffer(260), {"landuse": "forest"}


def _batumi() -> Iterator[Thing]:
    """Each of these lies just behind a place that the plan lists."""
    yield from _village("Upper Example", "ზემო სანიმუშო", -180, 372, 7, 4)
    yield from _village("West Example", "დასავლეთ სანიმუშო", -660, 20, 6, 3)
    yield shapely.box(335, 295, 385, 320), {"building": "school", "name": "Example School"}
    yield shapely.box(-335, -355, -305, -335), {"building": "kindergarten"}


def _rustavi() -> Iterator[Thing]:
    """The map lacks the houses that this plan lists, as a real map often does."""
    yield from _village("East Example", "აღმოსავლეთ სანიმუშო", 900, 100, 8, 5)


def add_ground() -> None:
    things: list[Thing] = []
    with tempfile.TemporaryDirectory() as name:
        files = [Path(name) / "demo.osm.pbf"]
        plans: list[tuple[dict[str, Any], Iterator[Thing]]] = [
            (batumi.PLAN, _batumi()),
            (small_plants.rustavi(), _rustavi()),
        ]
        for number, (plan, own) in enumerate(plans):
            plane = Plane.around(plan["enterprise"]["position_x"], plan["enterprise"]["position_y"])
            things += [
                (shapely.transform(shape, plane.to_degrees), tags)
                for shape, tags in (*_anywhere(), *own)
            ]
            files.append(Path(name) / f"{number}.tif")
            write_heights(files[-1], plane, lambda x, y: 60 + 0.012 * x + 4 * np.sin(y / 500))
        write_osm(files[0], things)
        actions.load(files, map_credit=CREDIT, heights_credit=CREDIT)
