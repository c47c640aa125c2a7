"""Branch and bound over boxes of wind direction × speed.

Each lane takes one box. The sum of plumes and its slopes at one wind in the box give a ceiling
for the whole box. A box whose ceiling is within the tolerance of the best sum found is dropped;
any other is trimmed to the part that may be higher, and divided. A tangent lies above a sharp
peak, so the one at um/4 needs no special care. The drop at t = 8 is allowed for plume by plume.
"""

from calculations.dispersion.kernel.boxes import deal, keep
from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import narrowness, speed_at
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
    store,
    where,
)
from calculations.dispersion.kernel.layout import (
    BEST,
    BEST_DIRECTION,
    BEST_SPEED,
    DIRECTION,
    FIRST_DIRECTION,
    FIRST_LEVEL,
    LAST_DIRECTION,
    LAST_LEVEL,
    SPEED,
    Array,
    Tables,
    Workspace,
)
from calculations.dispersion.kernel.sums import (
    BEND,
    BY_LEVEL,
    BY_TURN,
    HIDDEN,
    ROW,
    TWIST,
    VALUE,
    choose_pieces,
    sum_plumes,
    wedges_in_reach,
)

# Allowances for what the slopes at one wind cannot show, as gains in ln of the sum. They are
# estimates, and the benchmark's exhaustive search is their test.
SKEW = 0.25  # × (turn/σ)³
UPTURN = 0.5  # × (change of level)²
KINK = 0.01  # × change of level
SMALLEST_BOX = 2e-5  # radians or levels; float32 resolves little less


@compiled
def refine(
    tables: Tables,
    work: Workspace,
    pieces: int,
    occupied: int,
    strengths: Array,
    emits: Array,
    count: int,
    tolerance: float,
) -> bool:
    """Search `count` open boxes, and raise `work.standing`. False if the list ran out of room."""
    trial, standing, pollutants = work.trial, work.standing, len(strengths)
    top_level = (LANES - 1) * tables.level_step
    chosen, chosen_for, most = 0, (0, 0), LANES
    while count:
        if count + LANES > len(work.boxes):
            return False
        count, used = deal(work, count, pollutants, most)
        most = LANES // 2  # from now on every box is at least halved, so the search ends
        west, east = load(trial, FIRST_DIRECTION * LANES), load(trial, LAST_DIRECTION * LANES)
        low, high = load(trial, FIRST_LEVEL * LANES), load(trial, LAST_LEVEL * LANES)
        direction, turn = 0.5 * (west + east), 0.5 * (east - west)
        # The worst speed is often the lowest or the highest, so a box there is tried on its rim.
        level = where(high > top_level - 1e-6, high, where(low > 0.0, 0.5 * (low + high), low))
        down, up = low - level, high - level
        store(trial, DIRECTION * LANES, direction)
        store(trial, SPEED * LANES, speed_at(level, tables.top_speed))

        active = 0
        for pollutant in range(pollutants):
            bounds = load(work.trial_bounds, pollutant * LANES)
            active |= (bits(bounds > standing[BEST, pollutant] * (1 + tolerance)) != 0) << pollutant
        wedges = wedges_in_reach(work, used) & occupied
        if chosen_for != (wedges, active):
            chosen, chosen_for = (
                choose_pieces(work, pieces, wedges, emits, active),
                (wedges, active),
            )
        sum_plumes(tables, work, chosen, strengths, active, turn, larger(up, 0.0 - down))

        # What stays of each box is the least box that holds what any pollutant still needs.
        west, east, low, high = turn, 0.0 - turn, up, down
        still_open = 0
        while active:
            pollutant = lowest_bit(active)
            active &= active - 1
            target = _note_best(work, pollutant) * (1 + tolerance)
            is_open, box = _trim(work, pollutant, target, turn, down, up)
            west, east = (
                where(is_open, smaller(west, box[0]), west),
                where(is_open, larger(east, box[1]), east),
            )
            low, high = (
                where(is_open, smaller(low, box[2]), low),
                where(is_open, larger(high, box[3]), high),
            )
            still_open |= bits(is_open)
        store(trial, FIRST_DIRECTION * LANES, direction + west)
        store(trial, LAST_DIRECTION * LANES, direction + east)
        store(trial, FIRST_LEVEL * LANES, level + low)
        store(trial, LAST_LEVEL * LANES, level + high)
        still_open &= bits(larger(turn, up - down) > SMALLEST_BOX)
        targets = load(standing, BEST * LANES) * (1 + tolerance)
        count = keep(work, count, pollutants, still_open, targets)
    return True


@inlined
def _note_best(work: Workspace, pollutant: int) -> float:
    total, standing = load(work.sums, pollutant * ROW + VALUE), work.standing
    peak = highest(total)
    if peak > standing[BEST, pollutant]:
        lane = lowest_bit(bits(peak <= total))
        standing[BEST, pollutant] = peak
        standing[BEST_DIRECTION, pollutant] = work.trial[DIRECTION, lane]
        standing[BEST_SPEED, pollutant] = work.trial[SPEED, lane]
    return standing[BEST, pollutant]


@inlined
def _trim(
    work: Workspace, pollutant: int, target: float, turn: Lanes, down: Lanes, up: Lanes
) -> tuple[Lanes, tuple[Lanes, ...]]:
    """Which lanes may top `target`, and in what part of their box, counted from the wind tried."""
    sums, at, speed = work.sums, pollutant * ROW, load(work.trial, SPEED * LANES)
    total = load(sums, at + VALUE)
    over = 1.0 / larger(total, 1e-37)
    # Slopes of ln of the sum, which for one plume is very nearly a parabola in the direction.
    by_turn, by_level = load(sums, at + BY_TURN) * over, load(sums, at + BY_LEVEL) * over
    twist = load(sums, at + TWIST) * over - by_turn * (by_level - where(speed < 5.0, 1.0, 0.0))
    bend = load(sums, at + BEND) * over - by_turn * by_turn
    narrow = narrowness(speed)
    bend += narrow * (2 * SKEW * root(narrow) * turn + larger(up, 0.0 - down))
    needed = 2.0 * (target - total) / larger(target + total, 1e-37)  # just below ln(target/total)
    # Plumes stop narrowing at 5 m/s, which is one more corner that a tangent can miss.
    corner = 0.5 * larger(larger(up, 0.0 - down) - magnitude(0.2 * speed - 1.0), 0.0)
    start = load(sums, at + HIDDEN) * over + corner - needed
    slow = start + down * (by_level - KINK + UPTURN * down)
    fast = start + up * (by_level + KINK + UPTURN * up)
    slow, slow_west, slow_east = _above_zero(slow, by_turn + twist * down, bend, turn)
    fast, fast_west, fast_east = _above_zero(fast, by_turn + twist * up, bend, turn)
    # The ceiling is convex in the level, so it lies below the chord between the two rims.
    crossing = down + (up - down) * slow / (slow - fast)
    low, high = where(slow > 0.0, down, crossing), where(fast > 0.0, up, crossing)

    excess = larger(slow, fast)
    gain = smaller(excess + needed, 1.9)
    bound = smaller(total * (2.0 + gain) / (2.0 - gain), load(work.trial_bounds, pollutant * LANES))
    store(work.trial_bounds, pollutant * LANES, bound)
    box = smaller(slow_west, fast_west), larger(slow_east, fast_east), low, high
    return (excess > 0.0) & (bound > target), box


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
