"""The coarse pass: a ceiling on the sum of plumes for 128 directions × 15 bands of speed.

Each plume is evaluated once, on its own axis, at 16 speeds. Off the axis it is s2 times s1 at
x·cos φ, and with s1 taken to first order in ln cos φ both factors depend on φ alone. So the sum
over sources is a convolution of the plumes, binned by bearing. They are raised beforehand
(`tables.py`) so that the higher of two rungs bounds all speeds between them.
"""

import math

import numpy as np

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import axis_factor
from calculations.dispersion.kernel.lanes import (
    LANES,
    bits,
    highest,
    larger,
    load,
    lowest_bit,
    next_lane,
    spread,
    store,
)
from calculations.dispersion.kernel.layout import (
    BEST,
    BEST_DIRECTION,
    BEST_SPEED,
    DIRECTIONS,
    FIRST_DIRECTION,
    FIRST_LEVEL,
    LAST_DIRECTION,
    LAST_LEVEL,
    OPEN_ABOVE,
    OPEN_UP_TO,
    PER_TOP,
    SECTOR,
    SPREAD,
    Array,
    Tables,
    Workspace,
)

LIKELY = 0.9  # of the highest ceiling: what the true maximum seldom falls below
WIDEST_BOX = 1.3  # in σ

_WRAP = DIRECTIONS - 1
_PAIR = 2 * LANES


@compiled
def arc_of_sources(work: Workspace, count: int) -> tuple[int, int, int]:
    """The wedges that hold a piece, and the first and number of the directions worth a look.

    Turning the wind away from all sources lowers every plume, except that a turn of up to 4°
    can bring one back over the drop at t = 8. So the arc reaches that far past them.
    """
    occupied = 0
    for piece in range(count):
        occupied |= 1 << work.wedge[piece]
    previous = first = lowest_bit(occupied)
    left, widest_gap, after_gap = occupied, 0, first
    while left:
        left &= left - 1
        wedge = lowest_bit(left) if left else first + DIRECTIONS // 2
        if wedge - previous > widest_gap:
            widest_gap, after_gap = wedge - previous, wedge
        previous = wedge
    if widest_gap < SPREAD:  # under 90°, plumes from both sides of the gap can meet in it
        return occupied, 0, DIRECTIONS
    return occupied, (2 * after_gap - 1) & _WRAP, DIRECTIONS - 2 * widest_gap + 5


@compiled
def survey(
    tables: Tables, work: Workspace, count: int, strengths: Array, start: int, sectors: int
) -> None:
    """Find each pollutant's ceilings from direction `start` on, and put the highest in play."""
    for piece in range(count):
        emitter = work.emitter[piece]
        distance = np.sqrt(work.east[piece] ** 2 + work.north[piece] ** 2)
        t = distance * load(tables.rung_scales, emitter * LANES)
        s1, slope = axis_factor(t, tables.traits, emitter)
        height = load(tables.rung_heights, emitter * LANES) * work.portion[piece]
        store(work.axes, piece * _PAIR, height * s1)
        store(work.axes, piece * _PAIR + LANES, height * slope)
    work.tally[0] += count
    standing = work.standing
    for row, value in ((BEST, 0.0), (BEST_DIRECTION, math.pi), (BEST_SPEED, 0.5)):
        store(standing, row * LANES, spread(value))
    store(standing, OPEN_UP_TO * LANES, spread(math.inf))
    for pollutant in range(len(strengths)):
        _bin_by_bearing(work, count, strengths[pollutant], start, sectors)
        top = _convolve(tables.profiles, work, pollutant, start, sectors)
        standing[PER_TOP, pollutant] = 1 / max(top, 1e-37)
        standing[OPEN_ABOVE, pollutant] = LIKELY * top


@inlined
def _bin_by_bearing(
    work: Workspace, count: int, strengths: Array, start: int, sectors: int
) -> None:
    bins = work.bins
    for i in range(min(sectors + 2 * SPREAD, DIRECTIONS)):
        at = ((start - SPREAD + i) & _WRAP) * _PAIR
        store(bins, at, spread(0.0))
        store(bins, at + LANES, spread(0.0))
    for piece in range(count):
        strength, sector = strengths[work.emitter[piece]], int(work.bearing[piece])
        later = strength * (work.bearing[piece] - np.float32(sector))
        earlier = strength - later
        value, slope = load(work.axes, piece * _PAIR), load(work.axes, piece * _PAIR + LANES)
        at, after = (sector & _WRAP) * _PAIR, ((sector + 1) & _WRAP) * _PAIR
        store(bins, at, load(bins, at) + earlier * value)
        store(bins, at + LANES, load(bins, at + LANES) + earlier * slope)
        store(bins, after, load(bins, after) + later * value)
        store(bins, after + LANES, load(bins, after + LANES) + later * slope)


@inlined
def _convolve(profiles: Array, work: Workspace, pollutant: int, start: int, sectors: int) -> float:
    bins, top = work.bins, spread(0.0)
    for i in range(sectors):
        values = load(profiles, 0) * load(bins, ((start + i) & _WRAP) * _PAIR)
        slopes = spread(0.0)
        for off in range(1, min(SPREAD + 1, sectors)):
            left, right = ((start + i - off) & _WRAP) * _PAIR, ((start + i + off) & _WRAP) * _PAIR
            values += load(profiles, off * _PAIR) * (load(bins, left) + load(bins, right))
            both = load(bins, left + LANES) + load(bins, right + LANES)
            slopes += load(profiles, off * _PAIR + LANES) * both
        total = values + slopes
        ceiling = larger(total, next_lane(total))
        store(work.ceilings, (pollutant * DIRECTIONS + i) * LANES, ceiling)
        top = larger(top, ceiling)
    return highest(top)


@compiled
def open_the_rest(work: Workspace, tolerance: float) -> bool:
    """Put in play the ceilings that were left out but top the best sum, if there can be any."""
    above = load(work.standing, OPEN_ABOVE * LANES)
    target = load(work.standing, BEST * LANES) * (1 + tolerance)
    store(work.standing, OPEN_UP_TO * LANES, above)
    store(work.standing, OPEN_ABOVE * LANES, target)
    return bits(target < above) != 0


@compiled
def open_boxes(tables: Tables, work: Workspace, pollutants: int, start: int, sectors: int) -> int:
    """List boxes that cover the winds in play, and return their number."""
    in_play, any_band = work.bands, 0
    for i in range(sectors):
        bands = 0
        for pollutant in range(pollutants):
            ceiling = load(work.ceilings, (pollutant * DIRECTIONS + i) * LANES)
            above, up_to = (
                work.standing[OPEN_ABOVE, pollutant],
                work.standing[OPEN_UP_TO, pollutant],
            )
            bands |= bits((ceiling > above) & (ceiling <= up_to))
        in_play[i] = bands
        any_band |= bands
    in_play[sectors] = 0
    any_band &= (1 << LANES - 1) - 1 if tables.level_step > 0 else 1
    count = 0
    while any_band:
        band = lowest_bit(any_band)
        any_band &= any_band - 1
        widest = int(WIDEST_BOX / SECTOR / math.sqrt(20 * min(tables.rung_speeds[band], 5)) + 0.5)
        first = 0
        for i in range(sectors + 1):
            if in_play[i] >> band & 1:
                continue
            while first < i:
                stop = first + (i - first) // ((i - first + widest - 1) // widest)
                _list_box(tables, work, count, pollutants, band, start, first, stop)
                count, first = count + 1, stop
            first = i + 1
    return count


@inlined
def _list_box(
    tables: Tables,
    work: Workspace,
    box: int,
    pollutants: int,
    band: int,
    start: int,
    first: int,
    stop: int,
) -> None:
    west = ((start + first) & _WRAP) - 0.5
    work.boxes[box, FIRST_DIRECTION] = west * SECTOR
    work.boxes[box, LAST_DIRECTION] = (west + stop - first) * SECTOR
    work.boxes[box, FIRST_LEVEL] = band * tables.level_step
    work.boxes[box, LAST_LEVEL] = (band + 1) * tables.level_step
    priority = np.float32(0)
    for pollutant in range(pollutants):
        bound = np.float32(0)
        for i in range(first, stop):
            bound = max(bound, work.ceilings[pollutant, i, band])
        work.bounds[box, pollutant] = bound
        priority = max(priority, bound * work.standing[PER_TOP, pollutant])
    work.priorities[box] = priority
