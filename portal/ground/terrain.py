"""The test of Art. 6.1: does the ground fall by more than 50 m in a kilometre?"""

import math
import zlib

import numpy as np
import shapely
from numpy.typing import NDArray

from calculations.records import Record
from portal.ground.lookups import tiles_of
from portal.ground.tiling import HEIGHT_TILING, HEIGHTS_A_SIDE, NO_HEIGHT, STEPS_A_METRE, Plane

PLAIN_UP_TO_M_PER_KM = 50
LEAST_RADIUS_M, RADIUS_IN_HEIGHTS = 2000, 50
_KM = 1000
_PROFILE_M = np.arange(-500, 1501, 50)


class Terrain(Record):
    drop_m_per_km: float  # the most between two points that are at most a kilometre apart
    radius_m: float
    covered: float  # the part of the circle for which there are heights
    top: tuple[float, float]
    foot: tuple[float, float]
    profile: tuple[tuple[float, float], ...]  # metres from the top toward the foot, and the height

    @property
    def is_plain(self) -> bool:
        return self.drop_m_per_km <= PLAIN_UP_TO_M_PER_KM


def terrain_around(
    dataset_id: int, plane: Plane, radius_m: float, centre: tuple[float, float] = (0, 0)
) -> Terrain | None:
    """None where the circle holds no heights."""
    from scipy.ndimage import minimum_filter

    step_m = 50 if radius_m <= 3000 else 100 if radius_m <= 20_000 else 200
    axis = step_m * np.arange(-(count := int(radius_m // step_m)), count + 1)
    nodes = np.stack(np.meshgrid(axis, axis), axis=-1)
    in_circle = np.hypot(nodes[..., 0], nodes[..., 1]) <= radius_m
    heights = _Heights(dataset_id, plane, shapely.Point(centre).buffer(radius_m + _KM))
    grid = np.where(
        in_circle, heights.at(nodes.reshape(-1, 2) + centre).reshape(in_circle.shape), np.nan
    )
    if np.isnan(grid).all():
        return None
    near = np.arange(-_KM, _KM + 1, step_m)
    within_km = np.hypot(*np.meshgrid(near, near)) <= _KM
    known = np.nan_to_num(grid, nan=np.inf)
    drops = grid - minimum_filter(known, footprint=within_km, mode="constant", cval=np.inf)
    highest = np.unravel_index(np.nanargmax(drops), drops.shape)
    from_top = np.hypot(*np.moveaxis(nodes - nodes[highest], -1, 0))
    lowest = np.unravel_index(np.where(from_top <= _KM, known, np.inf).argmin(), drops.shape)
    top, foot = nodes[highest] + centre, nodes[lowest] + centre
    toward = (foot - top) / math.dist(top, foot) if (top != foot).any() else np.array([1, 0])
    section = heights.at(top + _PROFILE_M[:, None] * toward)
    return Terrain(
        drop_m_per_km=round(float(drops[highest]), 1),
        radius_m=radius_m,
        covered=round(float(np.isfinite(grid).sum() / in_circle.sum()), 2),
        top=top.tolist(),
        foot=foot.tolist(),
        profile=[
            (m, round(h, 1))
            for m, h in zip(_PROFILE_M.tolist(), section.tolist(), strict=True)
            if math.isfinite(h)
        ],
    )


class _Heights:
    """The stored heights under a shape, joined into one array with its rows from south to north."""

    def __init__(self, dataset_id: int, plane: Plane, shape: shapely.Geometry) -> None:
        cells, side = HEIGHT_TILING.cells_in(plane.box_of(shape)), HEIGHTS_A_SIDE
        tiles = tiles_of(dataset_id, [HEIGHT_TILING.key(*cell) for cell in cells])
        self._plane, self._first = plane, np.array(cells[0])
        columns, rows = np.array(cells[-1]) - self._first + 1
        self._heights = np.full((rows * side, columns * side), np.nan)
        for cell in cells:
            if content := tiles.get(HEIGHT_TILING.key(*cell)):
                steps = np.frombuffer(zlib.decompress(content), "<i2").reshape(side, side)[::-1]
                i, j = (cell - self._first) * side
                self._heights[j : j + side, i : i + side] = np.where(
                    steps == NO_HEIGHT, np.nan, steps / STEPS_A_METRE
                )

    def at(self, points: np.ndarray) -> NDArray[np.float64]:
        from scipy.ndimage import map_coordinates

        cells = self._plane.to_degrees(points) * HEIGHT_TILING.cells_a_degree - self._first
        columns, rows = (cells * HEIGHTS_A_SIDE - 0.5).T
        return map_coordinates(self._heights, [rows, columns], order=1, cval=np.nan)
