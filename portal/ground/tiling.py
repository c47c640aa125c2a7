"""The cells that ground data is stored in, and metres around a point."""

import json
import math
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Transformer

Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Tiling:
    cells_a_degree: int

    def key(self, column: int, row: int) -> int:
        return (
            (row + 90 * self.cells_a_degree) * 360 * self.cells_a_degree
            + column
            + 180 * self.cells_a_degree
        )

    def cells_in(self, box: Box) -> list[tuple[int, int]]:
        west, south, east, north = (math.floor(each * self.cells_a_degree) for each in box)
        return [(i, j) for j in range(south, north + 1) for i in range(west, east + 1)]

    def box_of(self, column: int, row: int) -> Box:
        size = 1 / self.cells_a_degree
        return column * size, row * size, (column + 1) * size, (row + 1) * size


MAP_TILING, HEIGHT_TILING = Tiling(100), Tiling(10)
# A feature no wider than this is stored whole, in the cell of its centre. Others are cut up.
WHOLE_UP_TO_DEG = 0.003
HEIGHTS_A_SIDE = 180  # two seconds of arc apart, about 60 m
STEPS_A_METRE, NO_HEIGHT = 4, -32768


class Feature(NamedTuple):
    id: str  # OpenStreetMap's, such as way/123
    layer: str  # how it is drawn: building, road, street, path, rail, water, green, land or none
    kind: str  # one of a plan's kinds of sensitive place, or empty
    is_assumed: bool  # a building of unknown use, taken for a dwelling
    name: str
    name_ka: str
    height_m: float | None
    wkb: str


def packed(lines: Iterable[str]) -> bytes:
    return zlib.compress(f"[{','.join(lines)}]".encode())


def unpacked(content: bytes) -> list[Feature]:
    return [Feature(*row) for row in json.loads(zlib.decompress(content))]


@lru_cache
def _to_grid(epsg: int) -> Transformer:
    return Transformer.from_crs(4326, epsg, always_xy=True)


@dataclass(frozen=True)
class Plane:
    """Metres east and north of an origin, on the grid of a UTM zone."""

    epsg: int
    origin: tuple[float, float]

    @classmethod
    def around(cls, longitude: float, latitude: float) -> "Plane":
        epsg = (32601 if latitude >= 0 else 32701) + min(59, int((longitude + 180) // 6))
        return cls(epsg, _to_grid(epsg).transform(longitude, latitude))

    def to_metres(self, degrees: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.column_stack(_to_grid(self.epsg).transform(*degrees.T)) - self.origin

    def to_degrees(self, metres: NDArray[np.float64]) -> NDArray[np.float64]:
        east, north = (np.asarray(metres, float) + self.origin).T
        return np.column_stack(_to_grid(self.epsg).transform(east, north, direction="INVERSE"))

    def box_of(self, shape: shapely.Geometry) -> Box:
        corners = self.to_degrees(shapely.get_coordinates(shapely.box(*shape.bounds)))
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        return west, south, east, north
