"""The worst case at a grid's nodes, most of them found from their neighbours' worst winds.

Every eighth node each way is searched. The lattice is then halved three times. A new node lies
midway between two or four known ones, its parents, and their ceilings put one on it. It tries
their mean wind, and is searched only if that sum falls short of the ceiling by the tolerance.
A node's parents follow from its place in the grid, so its value depends on no tile or thread.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from calculations.dispersion.geometry import node_points
from calculations.dispersion.plume import Floats
from calculations.dispersion.search import FIELD_TOLERANCE, Search
from calculations.dispersion.site import Grid

Numbers = NDArray[np.int_]

STRIDES = (4, 2, 1)
FEWEST_SOURCES = 16  # with fewer, a search costs little more than one trial
PARENT_TOLERANCE = 4e-4  # leaves most of the field's tolerance to the arches of the children
MOST_ARCH = 0.005  # of a wind that wins at no parent, at its very worst

_SUM, _CEILING, _FROM_DEG, _SPEED = range(4)
_CORNERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])


def field_at(search: Search, grid: Grid, nodes: Numbers, loads: Sequence[Floats]) -> Floats:
    """The highest sum over all winds and modes as [load, node], for nodes by their numbers."""
    if len(search.source_ids) < FEWEST_SOURCES or not loads:
        return search.worst(node_points(grid, nodes), loads, FIELD_TOLERANCE).concentration.T
    by_mode = [search.in_modes_that_matter(load) for load in loads]
    sums = _Lattice(search, grid, [part for parts in by_mode for part in parts]).sums_at(nodes)
    starts = np.cumsum([0, *map(len, by_mode[:-1])])
    return np.maximum.reduceat(sums, starts, axis=1).T


class _Lattice:
    def __init__(self, search: Search, grid: Grid, loads: Sequence[Floats]) -> None:
        self._search, self._grid, self._loads = search, grid, loads
        self._is_present = np.array([load.any() for load in loads])
        self._width = grid.columns + 2 * STRIDES[0]  # a parent may lie beyond the grid's edge

    def sums_at(self, nodes: Numbers) -> Floats:
        wanted = np.column_stack(np.divmod(nodes, self._grid.columns)) @ (self._width, 1)
        keys = np.unique(wanted)
        for stride in reversed(STRIDES):
            keys = np.union1d(keys, self._parents(keys[self._strides(keys) == stride], stride))
        strides, known = self._strides(keys), np.empty((len(keys), len(self._loads), 4))
        first = strides > STRIDES[0]
        known[first] = self._searched(keys[first], PARENT_TOLERANCE)
        for stride in STRIDES:
            new = keys[strides == stride]
            parents = known[np.searchsorted(keys, self._parents(new, stride))]
            known[strides == stride] = self._between(new, stride, parents)
        return known[np.searchsorted(keys, wanted), :, _SUM]

    def _places(self, keys: Numbers) -> Numbers:
        """[key, column or row]."""
        return np.column_stack(np.divmod(keys, self._width)[::-1])

    def _strides(self, keys: Numbers) -> Numbers:
        """The highest power of two that divides both the row and the column."""
        either = np.bitwise_or.reduce(self._places(keys), axis=1) | 2 * STRIDES[0]
        return np.asarray(either & -either)

    def _parents(self, keys: Numbers, stride: int) -> Numbers:
        """[key, corner]. A node on a line of the coarser lattice has each of its two twice."""
        return keys[:, None] + ((self._places(keys) & stride)[:, None] * _CORNERS) @ (
            1,
            self._width,
        )

    def _points(self, keys: Numbers) -> Floats:
        return (self._grid.x_min, self._grid.y_min) + self._places(keys) * self._grid.step_m

    def _searched(self, keys: Numbers, tolerance: float) -> Floats:
        winds = self._search.worst_as_given(self._points(keys), self._loads, tolerance)
        sums = winds.concentration
        return np.stack([sums, sums * (1 + tolerance), winds.wind_from_deg, winds.wind_ms], axis=-1)

    def _between(self, keys: Numbers, stride: int, parents: Floats) -> Floats:
        """From `parents[key, corner, load, column]`."""
        turns = (parents[..., _FROM_DEG] - parents[:, :1, :, _FROM_DEG] + 180) % 360 - 180
        from_deg = parents[:, 0, :, _FROM_DEG] + _mean(turns)
        winds = np.stack([from_deg, _mean(parents[..., _SPEED])], axis=-1)
        steps_m = (self._places(keys) & stride) * self._grid.step_m
        cases = np.hstack([self._points(keys), steps_m])
        tried = self._search.carried(cases, winds, self._loads, MOST_ARCH)
        sums, arches = tried[..., 0], tried[..., 1]
        ceilings = np.sqrt(np.sqrt(parents[..., _CEILING])).prod(axis=1) * (1 + arches)
        found = np.dstack([sums, np.maximum(sums, ceilings), winds])
        # A sum above its ceiling shows that the ceiling is wrong, so it is no better than none.
        is_settled = (sums > 0) & (sums <= ceilings) & (ceilings <= sums * (1 + FIELD_TOLERANCE))
        open_ = ~is_settled[:, self._is_present].all(axis=1)
        tolerance = PARENT_TOLERANCE if stride > 1 else FIELD_TOLERANCE
        found[open_] = self._searched(keys[open_], tolerance)
        return found


def _mean(corners: Floats) -> Floats:
    return ((corners[:, 0] + corners[:, 1]) + (corners[:, 2] + corners[:, 3])) / 4
