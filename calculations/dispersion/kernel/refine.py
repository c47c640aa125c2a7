"""Branch and bound over boxes of wind direction × speed.

Each lane takes one box. The sum of plumes and its slopes at one wind in the box give a ceiling
for the whole box. A box whose ceiling is within the tolerance of the best sum found is dropped;
any other is trimmed to the part that may be higher, and divided. A tangent lies above a sharp
peak, so the one at um/4 needs no special care. The drop at t = 8 is allowed for plume by plume.
"""

import math

import numpy as np

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import (
    EDGE,
    EDGE_DROP,
    axis_factor,
    crosswind_divisor,
    narrowness,
    plume_axes,
    sine_and_cosine,
    speed_at,
    speed_factors,
)
from calculations.dispersion.kernel.lanes import (
    LANES,
    Lanes,
    bits,
    highest,
    larger,
    load,
    lowest_bit,
    magnitude,
    root,
    smaller,
    spread,
    store,
    where,
)
from calculations.dispersion.kernel.layout import (
    DIRECTIONS,
    FIRST_DIRECTION,
    FIRST_LEVEL,
    LAST_DIRECTION,
    LAST_LEVEL,
    PER_UM,
    PER_XM,
    SECTOR,
    Array,
    Tables,
    Workspace,
)

# Allowances for what the slopes at one wind cannot show, as gains in ln of the sum. They are
# estimates, and the benchmark's exhaustive search is their test.
SKEW = 0.25  # × (turn/σ)³
UPTURN = 2.0  # × (change of level)²
KINK = 0.05  # × change of level
SMALLEST_BOX = 2e-5  # radians or levels; float32 resolves little less

_BOUND, _DIRECTION, _SPEED = 4, 5, 6  # rows of `Workspace.trial`, after the box's own four


@compiled
def refine(
    tables: Tables, work: Workspace, pieces: int, strengths: Array, count: int, tolerance: float
) -> tuple[np.float32, np.float32, np.float32]:
    """The highest sum in `count` open boxes, its direction and its speed; -1 if out of room."""
    trial = work.trial
    best, best_direction, best_speed = np.float32(0), np.float32(math.pi), np.float32(0.5)
    top_level = (LANES - 1) * tables.level_step
    parents = LANES
    while count:
        if count + LANES > len(work.boxes):
            return np.float32(-1), best_direction, best_speed
        count, used = _deal(work, count, parents)
        parents = LANES // 2
        west, east = load(trial, FIRST_DIRECTION * LANES), load(trial, LAST_DIRECTION * LANES)
        low, high = load(trial, FIRST_LEVEL * LANES), load(trial, LAST_LEVEL * LANES)
        direction, turn = 0.5 * (west + east), 0.5 * (east - west)
        # The worst speed is often the lowest or the highest, so a box there is tried on its rim.
        level = where(high > top_level - 1e-6, high, where(low > 0.0, 0.5 * (low + high), low))
        speed = speed_at(level, tables.top_speed)
        store(trial, _DIRECTION * LANES, direction)
        store(trial, _SPEED * LANES, speed)
        chosen = _choose_pieces(work, pieces, strengths, used)
        step = larger(high - level, level - low)
        total, slopes = _sum_plumes(tables, work, chosen, strengths, direction, speed, turn, step)
        peak = highest(total)
        if peak > best:
            lane = lowest_bit(bits(peak <= total))
            best, best_direction, best_speed = peak, trial[_DIRECTION, lane], trial[_SPEED, lane]
        target = np.float32(best * (1 + tolerance))
        still_open = _trim(trial, total, slopes, target, direction, turn, level, low, high, speed)
        count = _keep(work, count, still_open & ((1 << used) - 1), target)
    return best, best_direction, best_speed


@inlined
def _deal(work: Workspace, count: int, parents: int) -> tuple[int, int]:
    """Move the most promising boxes into the lanes, divided so as to fill them."""
    boxes, bounds, trial = work.boxes, work.bounds, work.trial
    parents = min(parents, count)
    used = 0
    for left in range(parents, 0, -1):
        box = _most_promising(bounds, count)
        west, low = boxes[box, FIRST_DIRECTION], boxes[box, FIRST_LEVEL]
        arc, band = boxes[box, LAST_DIRECTION] - west, boxes[box, LAST_LEVEL] - low
        # A turn of σ matters about as much as a change of level by 0.4. σ is a rough figure here.
        weight = np.float32(0.4) * min(np.float32(3.2) + np.float32(2.6) * low, np.float32(10))
        lanes = (LANES - used + left - 1) // left
        arcs = bands = 1
        while True:
            by_arc = arc * weight * bands > band * arcs
            if by_arc and (arcs + 1) * bands <= lanes:
                arcs += 1
            elif (bands + 1) * arcs <= lanes and (not by_arc or band > 0):
                bands += 1
            else:
                break
        arc, band = arc / np.float32(arcs), band / np.float32(bands)
        for i in range(arcs):
            for j in range(bands):
                trial[FIRST_DIRECTION, used] = west + np.float32(i) * arc
                trial[LAST_DIRECTION, used] = west + np.float32(i + 1) * arc
                trial[FIRST_LEVEL, used] = low + np.float32(j) * band
                trial[LAST_LEVEL, used] = low + np.float32(j + 1) * band
                trial[_BOUND, used] = bounds[box]
                used += 1
        count -= 1
        _move(work, count, box)
    for lane in range(used, LANES):
        for row in range(_BOUND + 1):
            trial[row, lane] = trial[row, 0]
    return count, used


@inlined
def _most_promising(bounds: Array, count: int) -> int:
    store(bounds, count, spread(0.0))
    top = spread(0.0)
    for start in range(0, count, LANES):
        top = larger(load(bounds, start), top)
    peak = highest(top)
    start = 0
    while start + LANES < count and bits(peak <= load(bounds, start)) == 0:
        start += LANES
    return start + lowest_bit(bits(peak <= load(bounds, start)))


@inlined
def _move(work: Workspace, box: int, to: int) -> None:
    work.bounds[to] = work.bounds[box]
    for column in range(4):
        work.boxes[to, column] = work.boxes[box, column]


@inlined
def _choose_pieces(work: Workspace, pieces: int, strengths: Array, used: int) -> int:
    """Leave out the pieces whose s2 is below about 1e-6 in every lane (ty > 2)."""
    within = np.uint64(0)
    for lane in range(used):
        speed = work.trial[_SPEED, lane]
        reach = 12 if speed < 1 else 10 if speed < 2 else 8 if speed < 4 else 7
        run = np.uint64((1 << 2 * reach + 1) - 1)
        first = int(work.trial[_DIRECTION, lane] * np.float32(1 / SECTOR)) - reach
        within |= run << np.uint64(first & (DIRECTIONS - 1))
        within |= run >> np.uint64(-first & (DIRECTIONS - 1))
    chosen = np.uint64(0)
    for piece in range(pieces):
        work.chosen[chosen] = piece
        chosen += (within >> work.sector[piece]) & np.uint64(strengths[work.emitter[piece]] > 0)
    work.tally[1] += chosen
    return int(np.int64(chosen))


@inlined
def _sum_plumes(
    tables: Tables,
    work: Workspace,
    chosen: int,
    strengths: Array,
    direction: Lanes,
    speed: Lanes,
    turn: Lanes,
    step: Lanes,
) -> tuple[Lanes, tuple[Lanes, ...]]:
    """The sum of plumes, and the slopes of its logarithm by direction and by level."""
    traits = tables.traits
    sine, cosine = sine_and_cosine(direction)
    capped, narrow = smaller(speed, 5.0), narrowness(speed)
    narrowing = where(speed < 5.0, -10.0, 0.0)  # dln s2/dln u over ty
    edge = EDGE * (1.0 + turn * turn + 0.4 * step)
    edge_by_turn, edge_by_step = 1.2 * EDGE * turn, 1.2 * EDGE * step
    total = by_turn = bend = by_level = twist = near_edge = spread(0.0)
    for i in range(chosen):
        piece = work.chosen[i]
        emitter = work.emitter[piece]
        x, tangent = plume_axes(work.east[piece], work.north[piece], sine, cosine)
        r, r_slope, per_p, p_slope = speed_factors(speed * traits[emitter, PER_UM])
        t = x * traits[emitter, PER_XM] * per_p
        s1, s1_slope = axis_factor(t, traits, emitter)
        square = tangent * tangent
        ty = capped * square
        across = strengths[emitter] * work.portion[piece] / crosswind_divisor(ty)
        plume, stretch = across * r * s1, across * r * s1_slope
        pull = narrow * square + narrow
        turning = plume * pull + stretch  # dC/dθ over tan φ
        speeding = across * s1 * r_slope - stretch * p_slope + plume * ty * narrowing
        total += plume
        by_turn += turning * tangent
        bend += (turning + stretch - 2.0 * plume) * pull * square - turning
        by_level += speeding
        twist += speeding * pull * tangent
        reach = edge + edge_by_turn * magnitude(tangent) + edge_by_step * magnitude(p_slope)
        near_edge += where((t > EDGE) & (t < reach), plume, 0.0)
    over = 1.0 / larger(total, 1e-37)
    by_turn, by_level = by_turn * over, by_level * over
    bend = bend * over - by_turn * by_turn
    twist = twist * over - by_turn * (by_level + 0.1 * narrowing)
    return total, (by_turn, bend, by_level, twist, EDGE_DROP * near_edge * over)


@inlined
def _trim(
    trial: Array,
    total: Lanes,
    slopes: tuple[Lanes, ...],
    target: float,
    direction: Lanes,
    turn: Lanes,
    level: Lanes,
    low: Lanes,
    high: Lanes,
    speed: Lanes,
) -> int:
    """Shrink each lane's box to where the sum may top `target`. Returns the lanes left open."""
    by_turn, bend, by_level, twist, hop = slopes
    narrow = narrowness(speed)
    down, up = low - level, high - level
    bend = bend + narrow * (2 * SKEW * root(narrow) * turn + larger(up, 0.0 - down))
    needed = 2.0 * (target - total) / larger(target + total, 1e-37)  # just below ln(target/total)
    slow = hop + down * (by_level - KINK + UPTURN * down) - needed
    fast = hop + up * (by_level + KINK + UPTURN * up) - needed
    slow, slow_west, slow_east = _above_zero(slow, by_turn + twist * down, bend, turn)
    fast, fast_west, fast_east = _above_zero(fast, by_turn + twist * up, bend, turn)
    # The ceiling is convex in the level, so it lies below the chord between the two rims.
    crossing = low + (high - low) * slow / (slow - fast)
    store(trial, FIRST_DIRECTION * LANES, direction + smaller(slow_west, fast_west))
    store(trial, LAST_DIRECTION * LANES, direction + larger(slow_east, fast_east))
    store(trial, FIRST_LEVEL * LANES, where(slow > 0.0, low, crossing))
    store(trial, LAST_LEVEL * LANES, where(fast > 0.0, high, crossing))
    excess = larger(slow, fast)
    gain = smaller(excess + needed, 1.9)
    bound = smaller(total * (2.0 + gain) / (2.0 - gain), load(trial, _BOUND * LANES))
    store(trial, _BOUND * LANES, bound)
    return bits((excess > 0.0) & (bound > target) & (larger(turn, high - low) > SMALLEST_BOX))


@inlined
def _above_zero(value: Lanes, slope: Lanes, bend: Lanes, turn: Lanes) -> tuple[Lanes, ...]:
    """The top of value + slope·θ + bend·θ²/2 within ±turn, and the stretch where it is above 0."""
    back = 0.0 - turn
    arched = bend < -1e-3
    radius = -1.0 / smaller(bend, -1e-3)
    vertex = slope * radius
    at = where(arched, larger(smaller(vertex, turn), back), where(slope > 0.0, turn, back))
    top = value + at * (slope + 0.5 * bend * at)
    half = root(larger(vertex * vertex + 2.0 * value * radius, 0.0))
    west = where(arched, larger(smaller(vertex - half, at), back), back)
    east = where(arched, smaller(larger(vertex + half, at), turn), turn)
    return top, where(top > 0.0, west, turn), where(top > 0.0, east, back)


@inlined
def _keep(work: Workspace, count: int, lanes: int, target: float) -> int:
    """Drop the listed boxes that cannot top `target`, and list the lanes that can."""
    kept = 0
    for box in range(count):
        promising = work.bounds[box] > target
        _move(work, box, kept)
        kept += promising
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        for column in range(4):
            work.boxes[kept, column] = work.trial[column, lane]
        work.bounds[kept] = work.trial[_BOUND, lane]
        kept += 1
    return kept
