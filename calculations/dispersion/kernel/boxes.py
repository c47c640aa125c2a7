"""The list of open boxes of winds, and how they pass to and from the sixteen lanes."""

import numpy as np

from calculations.dispersion.kernel.compiling import inlined
from calculations.dispersion.kernel.lanes import (
    LANES,
    Lanes,
    bits,
    highest,
    larger,
    load,
    lowest_bit,
    spread,
    store,
)
from calculations.dispersion.kernel.layout import (
    FIRST_DIRECTION,
    FIRST_LEVEL,
    LAST_DIRECTION,
    LAST_LEVEL,
    PER_TOP,
    Array,
    Workspace,
)


@inlined
def deal(work: Workspace, count: int, pollutants: int, most: int) -> tuple[int, int]:
    """Move up to `most` of the most promising boxes into the lanes, divided so as to fill them.

    Returns how many boxes stay on the list, and how many lanes are in use.
    """
    boxes, trial = work.boxes, work.trial
    used = 0
    for left in range(min(most, count), 0, -1):
        # When all fit, the order hardly matters.
        box = _most_promising(work.priorities, count) if count > left else count - 1
        west, low = boxes[box, FIRST_DIRECTION], boxes[box, FIRST_LEVEL]
        arc, band = boxes[box, LAST_DIRECTION] - west, boxes[box, LAST_LEVEL] - low
        arcs, bands = _division(arc, band, low, (LANES - used + left - 1) // left)
        arc, band = arc / np.float32(arcs), band / np.float32(bands)
        for i in range(arcs):
            for j in range(bands):
                trial[FIRST_DIRECTION, used] = west + np.float32(i) * arc
                trial[LAST_DIRECTION, used] = west + np.float32(i + 1) * arc
                trial[FIRST_LEVEL, used] = low + np.float32(j) * band
                trial[LAST_LEVEL, used] = low + np.float32(j + 1) * band
                for pollutant in range(pollutants):
                    work.trial_bounds[pollutant, used] = work.bounds[box, pollutant]
                used += 1
        count -= 1
        _move(work, count, box)
    for lane in range(used, LANES):
        for row in range(4):
            trial[row, lane] = trial[row, 0]
        for pollutant in range(pollutants):
            work.trial_bounds[pollutant, lane] = 0
    return count, used


@inlined
def _division(arc: float, band: float, level: float, lanes: int) -> tuple[int, int]:
    """Into how many arcs and bands to cut a box, so that the parts' bounds are tightest."""
    # The bound is sharper across directions: an arc of σ is as loose as a band of 0.1.
    arc *= 0.1 * min(3.2 + 2.6 * level, 10.0)  # roughly 1/σ
    arcs = bands = 1
    while True:
        by_arc = arc * bands > band * arcs
        if by_arc and (arcs + 1) * bands <= lanes:
            arcs += 1
        elif (bands + 1) * arcs <= lanes and band > 0:
            bands += 1
        else:
            return arcs, bands


@inlined
def _most_promising(priorities: Array, count: int) -> int:
    store(priorities, count, spread(-1.0))
    top = spread(-1.0)
    for start in range(0, count, LANES):
        top = larger(load(priorities, start), top)
    peak = highest(top)
    start = 0
    while start + LANES < count and bits(peak <= load(priorities, start)) == 0:
        start += LANES
    return start + lowest_bit(bits(peak <= load(priorities, start)))


@inlined
def _move(work: Workspace, box: int, to: int) -> None:
    work.priorities[to] = work.priorities[box]
    store(work.bounds, to * LANES, load(work.bounds, box * LANES))
    for column in range(4):
        work.boxes[to, column] = work.boxes[box, column]


@inlined
def keep(work: Workspace, count: int, pollutants: int, lanes: int, targets: Lanes) -> int:
    """Drop the listed boxes that can top no target, and list the given lanes."""
    kept = 0
    for box in range(count):
        promising = bits(load(work.bounds, box * LANES) > targets) != 0
        _move(work, box, kept)
        kept += promising
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        for column in range(4):
            work.boxes[kept, column] = work.trial[column, lane]
        priority = np.float32(0)
        for pollutant in range(pollutants):
            bound = work.bounds[kept, pollutant] = work.trial_bounds[pollutant, lane]
            priority = max(priority, bound * work.standing[PER_TOP, pollutant])
        work.priorities[kept] = priority
        kept += 1
    return kept
