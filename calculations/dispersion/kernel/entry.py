"""The compiled functions that Python calls.

Each returns how many points it finished. It stops early when the workspace is too small.
"""

import math

from calculations.dispersion.kernel.carrying import arch_of_any_wind, lay_across, try_wind
from calculations.dispersion.kernel.compiling import entry_point
from calculations.dispersion.kernel.factors import (
    EDGE,
    axis_factor,
    crosswind_divisor,
    distance_factor,
    plume_axes,
    speed_factor,
)
from calculations.dispersion.kernel.lanes import highest, spread
from calculations.dispersion.kernel.layout import BEST, PER_UM, PER_XM, Array, Tables, Workspace
from calculations.dispersion.kernel.pieces import NO_ROOM, place_pieces
from calculations.dispersion.kernel.refine import refine
from calculations.dispersion.kernel.survey import arc_of_sources, open_boxes, open_the_rest, survey


@entry_point
def find_worst(
    tables: Tables,
    work: Workspace,
    points: Array,
    found: Array,
    strengths: Array,
    emits: Array,
    tolerance: float,
) -> int:
    """Fill `found[point, pollutant]` with the highest sum, its direction and its speed.

    `strengths[pollutant, emitter]` is Cm, and `emits[emitter]` has a bit for each that is above 0.
    """
    standing, pollutants = work.standing, len(strengths)
    for i in range(len(points)):
        pieces = place_pieces(tables, work, points[i, 0], points[i, 1])
        if pieces == NO_ROOM:
            return i
        occupied, start, sectors = arc_of_sources(work, pieces)
        survey(tables, work, pieces, strengths, start, sectors)
        # First the winds with the highest ceilings, then any others that top the best sum.
        for _round in range(2):
            boxes = open_boxes(tables, work, pollutants, start, sectors)
            if not refine(tables, work, pieces, occupied, strengths, emits, boxes, tolerance):
                return i
            if not open_the_rest(work, tolerance):
                break
        for pollutant in range(pollutants):
            for row in range(3):
                found[i, pollutant, row] = standing[BEST + row, pollutant]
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
            k = spread(speed) * traits[emitter, PER_UM]
            # Nearer by the margin in EDGE and a hair, so that t = 8 itself is on the high side.
            t = x * traits[emitter, PER_XM] * distance_factor(k)[0] * (EDGE / 8.00001)
            on_axis = speed_factor(k)[0] * axis_factor(t, traits, emitter)[0]
            divisor = crosswind_divisor(min(speed, 5.0) * tangent * tangent)
            found[i, emitter] += work.portion[piece] * highest(on_axis / divisor)
    return len(cases)


@entry_point
def find_carried(
    tables: Tables, work: Workspace, cases: Array, found: Array, strengths: Array, most_arch: float
) -> int:
    """Try the wind in `found[case, pollutant]`, at cases of x, y and the steps a and b.

    Its direction and speed give way to the sum and its arch. Where some other wind could arch by
    more than `most_arch`, the sum is 0.
    """
    for i in range(len(cases)):
        pieces = place_pieces(tables, work, cases[i, 0], cases[i, 1])
        if pieces == NO_ROOM:
            return i
        lay_across(tables, work, strengths, tables.points if i else 0, pieces)
        a, b = cases[i, 2], cases[i, 3]
        room = most_arch - arch_of_any_wind(tables, work, pieces, a, b)
        for pollutant in range(len(strengths)):
            total = arch = hidden = 0.0
            if room > 0:
                direction, speed = found[i, pollutant, 0], found[i, pollutant, 1]
                total, arch, hidden = try_wind(
                    tables, work, pieces, pollutant, direction, speed, a, b
                )
            found[i, pollutant, 0] = total if hidden < min(room, most_arch / 2) else 0.0
            found[i, pollutant, 1] = arch
    return len(cases)
