"""The coarse pass: a ceiling on the sum of plumes for each of 64 sectors × 15 bands of speed.

Plumes are raised beforehand so that a straight line between two rungs lies above them
(`tables.py`). Between two directions a sum of plumes can bulge no more than a single one does.
"""

import numpy as np

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import (
    axis_fraction,
    crosswind_divisor,
    narrowness,
    plume_axes,
)
from calculations.dispersion.kernel.lanes import (
    LANES,
    bits,
    highest,
    larger,
    load,
    lowest_bit,
    magnitude,
    next_lane,
    smaller,
    spread,
    store,
)
from calculations.dispersion.kernel.layout import (
    DIRECTIONS,
    FIRST_DIRECTION,
    FIRST_LEVEL,
    LAST_DIRECTION,
    LAST_LEVEL,
    SECTOR,
    Array,
    Tables,
    Workspace,
)

_WRAP = DIRECTIONS - 1
_BEHIND = LANES // 2 - 1  # a plume is surveyed over 16 directions, 45° to either side
_DOWNWIND, _TANGENTS = LANES, LANES + 1  # rows of `Workspace.plumes`
_BANDS = (1 << LANES - 1) - 1


@compiled
def arc_of_sources(work: Workspace, count: int) -> tuple[int, int]:
    """The first of the sectors that can hold the worst wind, and their number.

    Turning the wind away from all sources lowers every plume, except that a turn of up to 4°
    can bring one back over the drop at t = 8. So the arc reaches one sector past them.
    """
    occupied = 0
    for piece in range(count):
        occupied |= 1 << work.sector[piece]
    previous = first = lowest_bit(occupied)
    widest_gap, after_gap = 0, first
    while occupied:
        occupied &= occupied - 1
        sector = lowest_bit(occupied) if occupied else first + DIRECTIONS
        if sector - previous > widest_gap:
            widest_gap, after_gap = sector - previous, sector
        previous = sector
    if widest_gap <= LANES // 2 + 3:
        return 0, DIRECTIONS
    return (after_gap - 1) & _WRAP, DIRECTIONS - widest_gap + 3


@compiled
def survey(
    tables: Tables, work: Workspace, count: int, strengths: Array, start: int, sectors: int
) -> None:
    """Sum the raised plumes on the net, for each row of `strengths` and from `start` on."""
    sums, plumes, traits = work.sums, work.plumes, tables.traits
    for pollutant in range(len(strengths)):
        for direction in range(min(sectors + 1, DIRECTIONS)):
            store(sums, (pollutant * DIRECTIONS + direction) * LANES, spread(0.0))
    speeds = smaller(load(tables.rung_speeds, 0), 5.0)
    evaluated = 0
    for piece in range(count):
        emitter = work.emitter[piece]
        window = (work.sector[piece] - _BEHIND) & _WRAP
        sine, cosine = load(tables.compass, window), load(tables.compass, 2 * DIRECTIONS + window)
        x, tangent = plume_axes(work.east[piece], work.north[piece], sine, cosine)
        store(plumes, _DOWNWIND * LANES, x)
        store(plumes, _TANGENTS * LANES, tangent * tangent)
        offset = ((work.sector[piece] - start) & _WRAP) - _BEHIND
        first, stop = 0, LANES
        if sectors < DIRECTIONS:
            first, stop = max(0, -offset), min(LANES, sectors + 1 - offset)
        height = load(tables.rung_heights, emitter * LANES) * work.portion[piece]
        scale = load(tables.rung_scales, emitter * LANES)
        strength = strengths[0, emitter]
        for i in range(np.uint64(first), np.uint64(stop)):
            top, bottom = axis_fraction(plumes[_DOWNWIND, i] * scale, traits, emitter)
            plume = height * top / (bottom * crosswind_divisor(plumes[_TANGENTS, i] * speeds))
            store(plumes, i * LANES, plume)
            at = ((offset + np.int64(i)) & _WRAP) * LANES
            store(sums, at, load(sums, at) + strength * plume)
        evaluated += stop - first
        for pollutant in range(1, len(strengths)):
            strength = strengths[pollutant, emitter]
            if strength > 0:
                for j in range(first, stop):
                    at = (pollutant * DIRECTIONS + ((offset + j) & _WRAP)) * LANES
                    store(sums, at, load(sums, at) + strength * load(plumes, j * LANES))
    work.tally[0] += evaluated


@compiled
def open_boxes(tables: Tables, work: Workspace, pollutant: int, start: int, sectors: int) -> int:
    """List the boxes of winds whose ceiling tops a sum that is surely reached."""
    reached = _find_ceilings(tables, work, pollutant, sectors)
    ceilings, boxes = work.ceilings, work.boxes
    bands = 0
    for sector in range(sectors):
        bands |= bits(load(ceilings, sector * LANES) > reached)
    bands &= _BANDS if tables.level_step > 0 else 1
    count = 0
    while bands:
        band = lowest_bit(bands)
        bands &= bands - 1
        # Plumes are wider in a slow wind, so one box can span more sectors.
        speed = tables.rung_speeds[band + 1]
        span = 3 if speed < 0.75 else 2 if speed < 1.7 else 1
        sector = 0
        while sector < sectors:
            first, bound = sector, np.float32(0)
            while sector < min(first + span, sectors) and ceilings[sector, band] > reached:
                bound = max(bound, ceilings[sector, band])
                sector += 1
            if sector == first:
                sector += 1
                continue
            boxes[count, FIRST_DIRECTION] = ((start + first) & _WRAP) * SECTOR
            boxes[count, LAST_DIRECTION] = (((start + first) & _WRAP) + sector - first) * SECTOR
            boxes[count, FIRST_LEVEL] = band * tables.level_step
            boxes[count, LAST_LEVEL] = (band + 1) * tables.level_step
            work.bounds[count] = bound
            count += 1
    return count


@inlined
def _find_ceilings(tables: Tables, work: Workspace, pollutant: int, sectors: int) -> float:
    # ln of a plume bends by about 1/σ² on its axis, and by up to 2 more through s1.
    rise = (narrowness(next_lane(load(tables.rung_speeds, 0))) * 1.1 + 4.0) * (SECTOR**2 / 8)
    bulge = rise + rise * rise
    base = pollutant * DIRECTIONS * LANES
    peak = right = load(work.sums, base)
    for sector in range(sectors):
        left, right = right, load(work.sums, base + ((sector + 1) & _WRAP) * LANES)
        peak = larger(peak, right)
        a, b = larger(left, next_lane(left)), larger(right, next_lane(right))
        middle, tilt = 0.5 * (a + b), 0.5 * magnitude(a - b)
        arch = bulge * middle
        shift = smaller(tilt / larger(arch + arch, 1e-37), 1.0)
        store(work.ceilings, sector * LANES, middle + tilt * shift + arch * (1.0 - shift * shift))
    return highest(peak * load(tables.rung_discounts, 0))
