"""One wind tried on sixteen pieces at once, for a node whose neighbours' worst winds are known.

Beside the sum it gives the *arch*: by how much, in ln, the sum at the node can stand above its
mean at four neighbours (±a, ±b), when the wind turns with the move. The ln of a sum arches no
more than the weighted mean of its plumes' (Jensen), so each plume's curvature is enough.
"""

from calculations.dispersion.kernel.compiling import compiled, inlined
from calculations.dispersion.kernel.factors import (
    EDGE,
    EDGE_DROP,
    axis_shape,
    crosswind_divisor,
    distance_factor,
    plume_axes,
    sine_and_cosine,
    speed_factor,
)
from calculations.dispersion.kernel.lanes import (
    LANES,
    Lanes,
    added,
    highest,
    larger,
    load,
    magnitude,
    root,
    smaller,
    spread,
    where,
)
from calculations.dispersion.kernel.layout import PER_UM, PER_XM, Array, Tables, Workspace

_TRAITS = 9
_COLUMNS = 2 * LANES  # that `work.axes` has for a piece: its traits, then its strengths
# The most that -d²ln s1 comes to, times the distance squared: along the wind beyond Xm, and else.
_BEND_BEYOND_XM, _BEND = 1.0, 2.5
_KINK_AT_XM = 0.23  # the step in dln s1/dln t, from 6.37 to 6.38
_S1_AT_THE_DROP = 1.13 / 9.32
_OFF_AXIS = 1.05  # distance over x, for the plumes that matter


@compiled
def lay_across(tables: Tables, work: Workspace, strengths: Array, first: int, count: int) -> None:
    """Copy the pieces' traits and strengths so that sixteen pieces fill a vector."""
    for piece in range(first, (count + LANES - 1) // LANES * LANES):
        if piece >= count:  # the last vector is filled with weightless copies
            work.east[piece], work.north[piece] = work.east[0], work.north[0]
            work.emitter[piece], work.portion[piece] = work.emitter[0], 0.0
        emitter, row, lane = work.emitter[piece], piece - piece % LANES, piece % LANES
        for column in range(_TRAITS + len(strengths)):
            work.axes[row + column // 2, column % 2, lane] = (
                tables.traits[emitter, column]
                if column < _TRAITS
                else strengths[column - _TRAITS, emitter]
            )


@inlined
def _column(work: Workspace, first: int, column: int) -> Lanes:
    return load(work.axes, first * _COLUMNS + column * LANES)


@inlined
def _narrowness(speed: float) -> float:
    return 20.0 * min(speed, 5.0) + 3.0  # the 3 is for s1, since x changes with the angle too


@compiled
def arch_of_any_wind(tables: Tables, work: Workspace, count: int, a: float, b: float) -> float:
    """The arch if the nearest piece and the farthest were all that mattered."""
    nearest = farthest = across = spread(0.0)
    for first in range(0, count, LANES):
        east, north = load(work.east, first), load(work.north, first)
        square = larger(east * east + north * north, 1e-6)
        over = 1.0 / square
        nearest, farthest = larger(nearest, over), larger(farthest, square)
        across = larger(across, (a * a * north * north + b * b * east * east) * over)
    # A step across the wind turns a bearing by step/distance. A variance is at most range²/4.
    parallax = highest(nearest) ** 0.5 - highest(farthest) ** -0.5
    variance = highest(across) * parallax * parallax / 4
    radial = _BEND * (a * a + b * b) * highest(nearest)
    return 0.5 * (_narrowness(tables.top_speed) * variance + radial)


@compiled
def try_wind(
    tables: Tables,
    work: Workspace,
    count: int,
    pollutant: int,
    direction: float,
    speed: float,
    a: float,
    b: float,
) -> tuple[float, float, float]:
    """The sum, its arch, and what the drop at t = 8 could hide from the neighbours in any wind."""
    sine, cosine = sine_and_cosine(spread(direction))
    total = radial = hidden = by_a = by_b = squares = spread(0.0)
    for first in range(0, count, LANES):
        east, north = load(work.east, first), load(work.north, first)
        weight = _column(work, first, _TRAITS + pollutant) * load(work.portion, first)
        per_um, per_xm = _column(work, first, PER_UM), _column(work, first, PER_XM)
        traits = (
            per_um,
            per_xm,
            _column(work, first, 2),
            _column(work, first, 3),
            _column(work, first, 4),
            _column(work, first, 5),
            _column(work, first, 6),
            _column(work, first, 7),
            _column(work, first, 8),
        )
        x, tangent = plume_axes(east, north, sine, cosine)
        k = speed * per_um
        t = x * per_xm * distance_factor(k)[0]
        s1, s1_slope = axis_shape(t, traits)
        height = (
            weight * speed_factor(k)[0] / crosswind_divisor(min(speed, 5.0) * tangent * tangent)
        )
        plume = height * s1
        total += plume

        # How far a move to a neighbour turns the piece's bearing, and stretches its distance.
        square = east * east + north * north
        over = 1.0 / square
        turn_a, turn_b = a * north * over, b * east * over
        turns = turn_a * turn_a + turn_b * turn_b
        stretches = (a * a + b * b) * over - turns
        reach = (a * magnitude(east) + b * magnitude(north) + a * a + b * b) * over
        by_a += plume * turn_a
        by_b += plume * turn_b
        squares += plume * turns
        bend = stretches * where(t > 1.0, _BEND_BEYOND_XM, _BEND)
        kink = _KINK_AT_XM * larger(reach - magnitude(t - 1.0), 0.0)
        drop = where(magnitude(t - EDGE) < EDGE * reach, EDGE_DROP, 0.0)
        radial += plume * (0.5 * (bend + kink) + drop) - 0.5 * height * s1_slope * turns

        # A worst wind follows the drop by changing its speed, unless that is held: at either
        # end of the range, or at um/4, below which p is constant.
        slowest, fastest = 0.5 * per_um, tables.top_speed * per_um
        span = root(square) * per_xm
        held = larger(_at_the_drop(slowest, span, reach), _at_the_drop(fastest, span, reach))
        quarter = larger(smaller(fastest, 0.25), slowest)
        hidden += weight * larger(held, _at_the_drop(quarter, span, reach))
    whole = added(total)
    over_whole = 1 / max(whole, 1e-37)
    variance = (added(squares) - (added(by_a) ** 2 + added(by_b) ** 2) * over_whole) * over_whole
    arch = 0.5 * _narrowness(speed) * variance + max(added(radial), 0.0) * over_whole
    return whole, arch, EDGE_DROP * _S1_AT_THE_DROP * added(hidden) * over_whole


@inlined
def _at_the_drop(k: Lanes, span: Lanes, reach: Lanes) -> Lanes:
    """r, where the drop may pass between the node and a neighbour. `span` is distance over Xm."""
    t = span * distance_factor(k)[0]
    crossed = (t + t * reach > EDGE) & (t - t * reach < _OFF_AXIS * EDGE)
    return where(crossed, speed_factor(k)[0], 0.0)
