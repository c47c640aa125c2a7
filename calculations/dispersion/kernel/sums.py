"""The inner loop: the sum of plumes under sixteen winds (8.1), with its slopes.

A plume's shape does not depend on the substance, so it is worked out once for all of them.
"""

import numpy as np

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import (
    EDGE,
    EDGE_DROP,
    axis_factor,
    crosswind_divisor,
    distance_factor,
    narrowness,
    plume_axes,
    sine_and_cosine,
    speed_factor,
)
from calculations.dispersion.kernel.lanes import (
    LANES,
    Lanes,
    larger,
    load,
    lowest_bit,
    magnitude,
    smaller,
    spread,
    store,
    where,
)
from calculations.dispersion.kernel.layout import (
    DIRECTION,
    PER_UM,
    PER_XM,
    PIECES_AT_ONCE,
    SECTOR,
    SPEED,
    TERMS,
    Array,
    Tables,
    Workspace,
)

# The terms: C, dC/dθ, d²C/dθ², dC/dlevel, d²C/dθ·dlevel, and what those slopes hide: the gain
# if some wind of the box brings the plume back over t = 8, or round the corner of p at u = um.
VALUE, BY_TURN, BEND, BY_LEVEL, TWIST, HIDDEN = (term * LANES for term in range(TERMS))
ROW = TERMS * LANES
# Between the two loops the same places hold other things. `_REACH` is the highest t from which
# some wind of the box can get back to 8.
_T, _TANGENT, _P_SLOPE, _R, _R_SLOPE, _REACH = range(0, ROW, LANES)
_P_STEP = 1.7e-4  # just above um/4, 6.34 gives 3.0005 where 6.33 ends at 3


@inlined
def wedges_in_reach(work: Workspace, used: int) -> int:
    """A bit for each wedge whose plumes have an s2 above about 1e-6 (ty < 2) in some lane."""
    within = np.uint64(0)
    for lane in range(used):
        speed = work.trial[SPEED, lane]
        reach = 13 - 2 * (speed > 1) - 2 * (speed > 2) - 2 * (speed > 4)
        run = np.uint64((1 << 2 * reach + 1) - 1)
        first = int(work.trial[DIRECTION, lane] * np.float32(0.5 / SECTOR)) - reach
        within |= run << np.uint64(first & 63) | run >> np.uint64(-first & 63)
    return int(np.int64(within))


@inlined
def choose_pieces(work: Workspace, pieces: int, wedges: int, emits: Array, active: int) -> int:
    chosen = np.uint64(0)
    for piece in range(pieces):
        work.chosen[chosen] = piece
        wanted = (emits[work.emitter[piece]] & active) != 0
        chosen += np.uint64((wedges >> work.wedge[piece]) & wanted)
    return int(np.int64(chosen))


@compiled
def sum_plumes(
    tables: Tables,
    work: Workspace,
    chosen: int,
    strengths: Array,
    active: int,
    turn: Lanes,
    step: Lanes,
) -> None:
    """Fill `work.sums` for each active pollutant. The boxes reach ±`turn` and ±`step`."""
    for row in range(len(strengths) * TERMS):
        store(work.sums, row * LANES, spread(0.0))
    speed = load(work.trial, SPEED * LANES)
    sine, cosine = sine_and_cosine(load(work.trial, DIRECTION * LANES))
    traits, terms = tables.traits, work.terms
    capped, narrow = smaller(speed, 5.0), narrowness(speed)
    narrowing = where(speed < 5.0, -0.5 * narrow, 0.0)  # dln s2/dlevel over tan²φ
    edge = EDGE * (1.0 + 0.6 * turn * turn + 0.1 * step)
    edge_by_turn, edge_by_step = 1.1 * EDGE * turn, 1.1 * EDGE * step
    below_quarter = 0.25 * (1.0 - step)
    for first in range(0, chosen, PIECES_AT_ONCE):
        batch = work.chosen[first : min(first + PIECES_AT_ONCE, chosen)]
        # Two short loops overlap their divisions better than one long one, and spill less.
        for i, piece in enumerate(batch):
            emitter, at = work.emitter[piece], i * ROW
            x, tangent = plume_axes(work.east[piece], work.north[piece], sine, cosine)
            k = speed * traits[emitter, PER_UM]
            (r, r_slope), (per_p, p_slope) = speed_factor(k), distance_factor(k)
            store(terms, at + _T, x * traits[emitter, PER_XM] * per_p)
            store(terms, at + _TANGENT, tangent)
            store(terms, at + _P_SLOPE, p_slope)
            store(terms, at + _R, r)
            store(terms, at + _R_SLOPE, r_slope)
            reach = edge + edge_by_turn * magnitude(tangent) + edge_by_step * magnitude(p_slope)
            by_quarter = (k > below_quarter) & (k <= 0.25)
            store(terms, at + _REACH, where(by_quarter, reach + EDGE * _P_STEP, reach))
        for i, piece in enumerate(batch):
            emitter, at = work.emitter[piece], i * ROW
            t, tangent = load(terms, at + _T), load(terms, at + _TANGENT)
            r, r_slope = load(terms, at + _R), load(terms, at + _R_SLOPE)
            p_slope, reach = load(terms, at + _P_SLOPE), load(terms, at + _REACH)
            square, k = tangent * tangent, speed * traits[emitter, PER_UM]
            s1, s1_slope = axis_factor(t, traits, emitter)
            across = work.portion[piece] / crosswind_divisor(capped * square)
            plume, stretch = across * r * s1, across * r * s1_slope
            pull = narrow * square + narrow  # dln s2/dθ over tan φ
            turning = plume * pull + stretch
            speeding = across * s1 * r_slope - stretch * p_slope + plume * square * narrowing
            store(terms, at + VALUE, plume)
            store(terms, at + BY_TURN, turning * tangent)
            store(terms, at + BEND, (turning + stretch - 2.0 * plume) * pull * square - turning)
            store(terms, at + BY_LEVEL, speeding)
            store(terms, at + TWIST, speeding * pull * tangent)
            corner = larger(stretch * -0.34, 0.0) * larger(step - magnitude(1.0 - k), 0.0)
            near_edge = (t > EDGE) & (t < reach)
            store(terms, at + HIDDEN, where(near_edge, corner + EDGE_DROP * plume, corner))
        left = active
        while left:
            pollutant = lowest_bit(left)
            left &= left - 1
            _add_terms(work, batch, strengths[pollutant], pollutant * ROW)
    work.tally[1] += chosen


@inlined
def _add_terms(work: Workspace, batch: Array, strengths: Array, to: int) -> None:
    terms, sums = work.terms, work.sums
    a, b, c = load(sums, to), load(sums, to + LANES), load(sums, to + 2 * LANES)
    d, e, f = load(sums, to + 3 * LANES), load(sums, to + 4 * LANES), load(sums, to + 5 * LANES)
    for i, piece in enumerate(batch):
        strength, at = spread(strengths[work.emitter[piece]]), i * ROW
        a += strength * load(terms, at)
        b += strength * load(terms, at + LANES)
        c += strength * load(terms, at + 2 * LANES)
        d += strength * load(terms, at + 3 * LANES)
        e += strength * load(terms, at + 4 * LANES)
        f += strength * load(terms, at + 5 * LANES)
    for term, total in enumerate((a, b, c, d, e, f)):
        store(sums, to + term * LANES, total)
