"""The sources as seen from one point: lines and areas are split into points (7.24-7.27, 8.5-8.8).

The law splits a source evenly, as finely as its nearest part needs. Here each panel is sized by
its own distance and carries Gauss-Legendre points, which nears the same integral with fewer.
"""

import math

import numpy as np

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.lanes import (
    LANES,
    larger,
    load,
    magnitude,
    smaller,
    store,
    where,
)
from calculations.dispersion.kernel.layout import (
    ALONG_X,
    ALONG_Y,
    DIRECTIONS,
    LENGTH,
    WIDTH,
    Array,
    Tables,
    Workspace,
    X,
    Y,
)

NO_ROOM = -1
COINCIDENT_M = 1e-6  # a source on the point itself has x = 0 in every wind, and adds nothing
NEAREST_M = 20.0  # panels closer than this get no finer, which keeps their number finite

# The widest panel that 1, 2 and 3 points integrate to about 0.1%, in units of the plume's σ.
ONE_POINT, TWO_POINTS, THREE_POINTS = 0.1, 0.9, 2.2
_NODES = np.array(
    [[0.5, 0, 0], [0.5 - 12**-0.5, 0.5 + 12**-0.5, 0], [0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5]]
)
_WEIGHTS = np.array([[1, 0, 0], [1 / 2, 1 / 2, 0], [5 / 18, 8 / 18, 5 / 18]])


@compiled
def place_pieces(tables: Tables, work: Workspace, x: float, y: float) -> int:
    """Fill the workspace's pieces for a point. Returns their number, or NO_ROOM."""
    shapes = tables.shapes
    for emitter in range(tables.points):
        _put(work, emitter, emitter, x - shapes[emitter, X], y - shapes[emitter, Y], 1.0)
    count = tables.points
    sigma = 1 / math.sqrt(20 * min(tables.top_speed, 5.0))
    for emitter in range(tables.points, len(shapes)):
        count = _split(shapes, emitter, work, count, x, y, sigma)
        if count == NO_ROOM:
            return NO_ROOM
    _find_bearings(work, count)
    return count


@inlined
def _put(work: Workspace, at: int, emitter: int, east: float, north: float, portion: float) -> None:
    work.east[at], work.north[at], work.emitter[at] = east, north, emitter
    work.portion[at] = portion if abs(east) + abs(north) > COINCIDENT_M else 0.0


@inlined
def _split(
    shapes: Array, emitter: int, work: Workspace, count: int, x: float, y: float, sigma: float
) -> int:
    unit_x, unit_y = shapes[emitter, ALONG_X], shapes[emitter, ALONG_Y]
    length, width = shapes[emitter, LENGTH], shapes[emitter, WIDTH]
    east, north = x - shapes[emitter, X], y - shapes[emitter, Y]
    # A panel is its corner and its sides, along and across the source, measured from the point.
    along, across = -east * unit_x - north * unit_y, east * unit_y - north * unit_x - width / 2
    long, wide = length, width
    stack, waiting = work.panels, 0
    while True:
        gap_along, gap_across = max(along, -along - long, 0.0), max(across, -across - wide, 0.0)
        plume_m = sigma * max(math.sqrt(gap_along**2 + gap_across**2), NEAREST_M)
        if max(long, wide) > THREE_POINTS * plume_m:
            if long >= wide:
                long /= 2
                stack[waiting, 0], stack[waiting, 1] = along + long, across
            else:
                wide /= 2
                stack[waiting, 0], stack[waiting, 1] = along, across + wide
            stack[waiting, 2], stack[waiting, 3] = long, wide
            waiting += 1
            continue
        rule_along, rule_across = _rule(long / plume_m), _rule(wide / plume_m)
        if count + 9 + LANES > len(work.east):
            return NO_ROOM
        portion = long / length * (wide / width if width else 1.0)
        for i in range(rule_along + 1):
            a = along + long * _NODES[rule_along, i]
            for j in range(rule_across + 1):
                b = across + wide * _NODES[rule_across, j]
                part = portion * _WEIGHTS[rule_along, i] * _WEIGHTS[rule_across, j]
                _put(work, count, emitter, b * unit_y - a * unit_x, -a * unit_y - b * unit_x, part)
                count += 1
        if waiting == 0:
            return count
        waiting -= 1
        along, across = stack[waiting, 0], stack[waiting, 1]
        long, wide = stack[waiting, 2], stack[waiting, 3]


@inlined
def _rule(side_in_sigmas: float) -> int:
    return 0 if side_in_sigmas <= ONE_POINT else 1 if side_in_sigmas <= TWO_POINTS else 2


@inlined
def _find_bearings(work: Workspace, count: int) -> None:
    """The bearing of each piece's plume, from an arctangent that is good to 0.01°."""
    for start in range(0, count, LANES):
        east, north = load(work.east, start), load(work.north, start)
        a, b = magnitude(east), magnitude(north)
        ratio = smaller(a, b) / larger(larger(a, b), COINCIDENT_M / 4)
        z = ratio * ratio
        turns = ratio * (0.15903 + z * (-0.051117 + z * (0.023279 - 0.006205 * z)))
        turns = where(a > b, 0.25 - turns, turns)
        turns = where(north < 0.0, 0.5 - turns, turns)
        store(work.bearing, start, DIRECTIONS * where(east < 0.0, 1.0 - turns, turns))
    for piece in range(count):
        work.wedge[piece] = (np.int32(work.bearing[piece]) >> 1) & 63
