"""The worst point of a stretch of ground: a mesh over it, then a closer look at its peaks.

The worst-case field changes over lengths like the distance to the nearest source, so the mesh is
fine near the sources and coarse far from them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from calculations.dispersion.findings import Findings
from calculations.dispersion.geometry import shape_of
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.plume import Floats
from calculations.dispersion.search import FIELD_TOLERANCE, PLACE_TOLERANCE, Search
from calculations.dispersion.site import Site
from calculations.dispersion.workload import work_by_pollutant

_CELL_BY_SCALE = 0.25
_MOST_POINTS, _FEWEST_POINTS, _MOST_WORK = 12_000, 400, 5e7
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
_AROUND = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3)]) / 2
_NEIGHBOURS = 7
_MOST_CORNERS = 400
# Each round looks closer at the highest peaks: (within what of the best, how many).
_ROUNDS = ((0.15, 12), (0.04, 5), (0.015, 3), (0.005, 2), (0.002, 1), (0, 1))
_CLOSER = 2.5


class Spacing:
    """How closely a site's field must be sampled."""

    def __init__(self, site: Site) -> None:
        self._site = site

    @cached_property
    def _classes(self) -> list[tuple[float, shapely.STRtree]]:
        """The sources, by the smallest length over which their own field changes."""
        shapes = defaultdict(list)
        for source in self._site.sources:
            settling = max((each.settling for each in source.emissions), default=1)
            least_m = max(Outlet.of(source, self._site.climate).xm(settling), source.length_m / 8)
            shapes[2.0 ** math.floor(math.log2(least_m))].append(shape_of(source))
        return [(least_m, shapely.STRtree(each)) for least_m, each in shapes.items()]

    @cached_property
    def most_points(self) -> float:
        corners = np.array([(source.x, source.y) for source in self._site.sources])
        work = sum(work_by_pollutant(self._site, corners[:: len(corners) // 8 + 1] + 100))
        return min(_MOST_POINTS, _MOST_WORK / max(work, 1))

    def nearest_to_sources(self, points: Floats, count: int) -> NDArray[np.int_]:
        sources = KDTree([corner for source in self._site.sources for corner in source.corners])
        return np.argsort(sources.query(points)[0], kind="stable")[:count]

    def scale_m(self, points: Floats) -> Floats:
        places, scale = shapely.points(points), np.full(len(points), np.inf)
        for least_m, tree in self._classes:
            distance_m = tree.query_nearest(places, return_distance=True, all_matches=False)[1]
            scale = np.minimum(scale, np.maximum(distance_m, least_m))
        return scale


def _within(tree: shapely.STRtree, points: Floats, distance_m: ArrayLike) -> NDArray[np.bool_]:
    places = shapely.points(points)
    nearest = tree.geometries[tree.nearest(places)]
    return np.asarray(shapely.distance(nearest, places) <= distance_m)


class Region:
    """Polygons, edges included. `portion` is their part of the points that a site may use.

    The points follow the field and not the polygons, so a town of houses costs about as much as
    its outline would.
    """

    def __init__(self, parts: ArrayLike, spacing: Spacing, portion: float = 1) -> None:
        polygons = np.asarray(parts, object)
        self.bounds, self._spacing = shapely.total_bounds(polygons), spacing
        self._areas, self._edges = (
            shapely.STRtree(polygons),
            shapely.STRtree(shapely.boundary(polygons)),
        )
        self.most_points = max(_FEWEST_POINTS, portion * spacing.most_points)
        fineness = _CELL_BY_SCALE
        while (cells := self._cells(fineness)) is None:
            fineness *= 1.3
        centres, sizes_m = cells
        # The edge gets points of its own: four from each cell that it crosses, and its corners.
        crossed = _within(self._edges, centres, 0.75 * sizes_m)
        quarters = centres[crossed, None] + _QUARTERS * sizes_m[crossed, None, None] / 4
        corners = shapely.get_coordinates(shapely.simplify(polygons, sizes_m.min() / 4))
        if len(corners) > _MOST_CORNERS:
            corners = corners[spacing.nearest_to_sources(corners, _MOST_CORNERS)]
        on_edge = np.concatenate([self._on_edge(quarters.reshape(-1, 2)), corners])
        inner = centres[_within(self._areas, centres, 0)]
        self._parts = (np.unique(on_edge, axis=0), inner)
        self.points = np.concatenate(self._parts)
        self._sizes_m = sizes_m[KDTree(centres).query(self.points)[1]]

    def _cells(self, fineness: float) -> tuple[Floats, Floats] | None:
        """The centres and sizes of a quadtree's leaves, or None if they are too many."""
        west, south, east, north = self.bounds
        size_m = max(east - west, north - south)
        centres = np.array([[(west + east) / 2, (south + north) / 2]])
        leaves: list[Floats] = []
        sizes: list[Floats] = []
        while len(centres):
            centres = centres[_within(self._areas, centres, 0.71 * size_m)]
            if len(centres) + sum(map(len, leaves)) > self.most_points:
                return None
            fine = size_m <= fineness * self._spacing.scale_m(centres)
            leaves.append(centres[fine])
            sizes.append(np.full(fine.sum(), size_m))
            centres = (centres[~fine, None] + _QUARTERS * size_m / 4).reshape(-1, 2)
            size_m /= 2
        return np.concatenate(leaves), np.concatenate(sizes)

    def _on_edge(self, points: Floats) -> Floats:
        places = shapely.points(points)
        links = shapely.shortest_line(self._edges.geometries[self._edges.nearest(places)], places)
        return shapely.get_coordinates(links)[::2]

    def sweep(self, search: Search, loads: Sequence[Floats]) -> list[Findings]:
        """For each load, every point that was tried, the highest among them."""
        winds = search.worst(self.points, loads, FIELD_TOLERANCE)
        return [
            self._with_peaks(search, load, Findings.of(self.points, winds, index))
            for index, load in enumerate(loads)
        ]

    @cached_property
    def _neighbours(self) -> NDArray[np.int_]:
        """A point of the edge is held against the edge alone, which may have peaks of its own."""
        edge, inner = self._parts
        ranks = np.arange(_NEIGHBOURS) + 1
        along = KDTree(edge).query(edge, ranks.clip(max=min(3, len(edge))))[1]
        around = KDTree(self.points).query(inner, ranks.clip(max=len(self.points)))[1]
        return np.concatenate([along, around])

    def _with_peaks(self, search: Search, load: Floats, samples: Findings) -> Findings:
        values = samples.concentration
        is_peak = values >= values[self._neighbours].max(axis=1)
        peaks, reaches, values = self.points[is_peak], self._sizes_m[is_peak], values[is_peak]
        found = [samples]
        for slack, most in _ROUNDS:
            tolerance = FIELD_TOLERANCE if slack > 10 * FIELD_TOLERANCE else PLACE_TOLERANCE
            best = np.argsort(-values, kind="stable")[:most]
            best = best[values[best] >= (1 - slack) * values.max()]
            points = (peaks[best, None] + reaches[best, None, None] * _AROUND).reshape(-1, 2)
            outside = np.ones(len(points), bool)
            outside[self._areas.query(shapely.points(points), "intersects")[0]] = False
            points[outside] = self._on_edge(points[outside])
            tried, again = np.unique(points, axis=0, return_inverse=True)  # corners draw many
            found.append(Findings.of(tried, search.worst(tried, [load], tolerance), 0))
            closer = found[-1].concentration[again].reshape(len(best), -1)
            peaks = points.reshape(len(best), -1, 2)[np.arange(len(best)), closer.argmax(axis=1)]
            reaches, values = reaches[best] / _CLOSER, closer.max(axis=1)
        return Findings.joined(found)
