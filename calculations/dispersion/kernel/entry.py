"""The two compiled functions that Python calls.

Each returns how many points it finished. It stops early when the workspace is too small.
"""

import math

from calculations.dispersion.kernel.compiling import entry_point
from calculations.dispersion.kernel.factors import (
    axis_fraction,
    crosswind_divisor,
    plume_axes,
    speed_factors,
)
from calculations.dispersion.kernel.lanes import highest, spread
from calculations.dispersion.kernel.layout import PER_UM, PER_XM, Array, Tables, Workspace
from calculations.dispersion.kernel.pieces import NO_ROOM, place_pieces
from calculations.dispersion.kernel.refine import refine
from calculations.dispersion.kernel.survey import arc_of_sources, open_boxes, survey


@entry_point
def find_worst(
    tables: Tables, work: Workspace, points: Array, found: Array, strengths: Array, tolerance: float
) -> int:
    """Fill `found[point, pollutant]` with the highest sum, its direction and its speed."""
    for i in range(len(points)):
        pieces = place_pieces(tables, work, points[i, 0], points[i, 1])
        if pieces == NO_ROOM:
            return i
        start, sectors = arc_of_sources(work, pieces)
        survey(tables, work, pieces, strengths, start, sectors)
        for row in range(len(strengths)):
            boxes = open_boxes(tables, work, row, start, sectors)
            total, direction, speed = refine(tables, work, pieces, strengths[row], boxes, tolerance)
            if total < 0:
                return i
            found[i, row, 0], found[i, row, 1], found[i, row, 2] = total, direction, speed
    return len(points)


@entry_point
def find_plumes(tables: Tables, work: Workspace, cases: Array, found: Array) -> int:
    """Fill `found[case, emitter]` with C/Cm, for cases of x, y, direction and speed."""
    traits = tables.traits
    for i in range(len(cases)):
        pieces = place_pieces(tables, work, cases[i, 0], cases[i, 1])
        if pieces == NO_ROOM:
            return i
        sine, cosine, speed = math.sin(cases[i, 2]), math.cos(cases[i, 2]), cases[i, 3]
        for piece in range(pieces):
            emitter = work.emitter[piece]
            east, north = work.east[piece], work.north[piece]
            if east * sine + north * cosine <= 0:
                continue
            x, tangent = plume_axes(east, north, spread(sine), spread(cosine))
            r, _, per_p, _ = speed_factors(spread(speed) * traits[emitter, PER_UM])
            # A hair nearer, so that rounding cannot undo a wind found just short of the drop.
            t = x * traits[emitter, PER_XM] * per_p * (1 - 5e-6)
            top, bottom = axis_fraction(t, traits, emitter)
            divisor = crosswind_divisor(min(speed, 5.0) * tangent * tangent)
            found[i, emitter] += work.portion[piece] * highest(r * top / bottom / divisor)
    return len(cases)
