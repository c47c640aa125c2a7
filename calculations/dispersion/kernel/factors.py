"""The formulas of `plume.py` again, for sixteen winds at once and with their slopes."""

import math
from typing import Any

from calculations.dispersion.kernel.compiling import inlined
from calculations.dispersion.kernel.lanes import Lanes, larger, smaller, where
from calculations.dispersion.kernel.layout import (
    BOTTOM_0,
    BOTTOM_1,
    BOTTOM_2,
    FLOOR,
    RISE,
    TOP_0,
    TOP_1,
    Array,
)

# s1 drops at t = 8. A little short of it, so that a wind found on the high side in float32 is
# on the high side for anyone who checks it in float64.
EDGE = 7.9999
EDGE_DROP = 0.0235  # 6.38 over 6.39 at t = 8, less 1; for 6.40 it is smaller
UPWIND_M = 1e-9  # stands in for x ≤ 0, where the cap on tan φ then leaves s2 below 1e-18
MAX_TANGENT = 15.0


@inlined
def speed_factor(k: Lanes) -> tuple[Lanes, Lanes]:
    """r and dr/dln k (6.30, 6.31)."""
    below = k <= 1.0
    over = 1.0 / ((2.0 * k - 1.0) * k + 2.0)
    r = k * where(below, (1.67 - 1.34 * k) * k + 0.67, 3.0 * over)
    r_slope = where(below, k * ((3.34 - 4.02 * k) * k + 0.67), r * over * (2.0 - 2.0 * k * k))
    return r, r_slope


@inlined
def distance_factor(k: Lanes) -> tuple[Lanes, Lanes]:
    """1/p and dln p/dln k (6.33-6.35)."""
    below, rest = k <= 1.0, 1.0 - k
    rest_4 = (rest * rest) * (rest * rest)
    calm = k <= 0.25
    per_p = 1.0 / where(calm, 3.0, where(below, 8.43 * rest * rest_4 + 1.0, 0.32 * k + 0.68))
    return per_p, where(calm, 0.0, where(below, -42.15 * rest_4, 0.32) * k * per_p)


@inlined
def axis_factor(t: Lanes, traits: Array, emitter: int) -> tuple[Lanes, Lanes]:
    return axis_shape(t, traits[emitter])


@inlined
def axis_shape(t: Lanes, traits: Any) -> tuple[Lanes, Lanes]:
    """s1 and ds1/dln t (6.37-6.41), from one emitter's traits or from a vector of each."""
    near, far = t <= 1.0, t > EDGE
    square, rest = t * t, 1.0 - t
    raised = square * traits[RISE]
    rising = ((3.0 * t - 8.0) * t + 6.0) * raised + traits[FLOOR]
    # Both falling branches are fractions, so they can share one division.
    a = traits[BOTTOM_2] * t
    b = traits[BOTTOM_1] + a
    over = 1.0 / where(far, b * t + traits[BOTTOM_0], 0.13 * square + 1.0)
    falling = where(far, traits[TOP_1] * t + traits[TOP_0], 1.13) * over
    lean = where(far, traits[TOP_1] - falling * (a + b), -0.26 * t * falling)
    slope = where(near, 12.0 * raised * (rest * rest), lean * (t * over))
    return where(near, rising, falling), slope


@inlined
def crosswind_divisor(ty: Lanes) -> Lanes:
    """1/s2 (6.43)."""
    base = (((45.1 * ty + 17.0) * ty + 12.8) * ty + 5.0) * ty + 1.0
    return base * base


@inlined
def plume_axes(east: float, north: float, sine: Lanes, cosine: Lanes) -> tuple[Lanes, Lanes]:
    """x, and tan φ = y/x, which is positive when turning the wind clockwise helps."""
    x = larger(east * sine + north * cosine, UPWIND_M)
    y = east * cosine - north * sine
    return x, where(x > UPWIND_M, larger(smaller(y / x, MAX_TANGENT), -MAX_TANGENT), MAX_TANGENT)


@inlined
def narrowness(speed: Lanes) -> Lanes:
    """1/σ² of a plume across directions: s2 is within 0.004 of exp(-10·min(u, 5)·tan²φ)."""
    return 20.0 * smaller(speed, 5.0)


@inlined
def sine_and_cosine(direction: Lanes) -> tuple[Lanes, Lanes]:
    """For -π to 3π, from the Taylor series of half the angle."""
    half = 0.5 * where(direction > math.pi, direction - 2 * math.pi, direction)
    z = half * half
    sine = 1 / 120 + z * (-1 / 5040 + z * (1 / 362880 + z * (-1 / 39916800)))
    sine = half * (1.0 + z * (-1 / 6 + z * sine))
    cosine = -1 / 720 + z * (1 / 40320 + z * (-1 / 3628800 + z * (1 / 479001600)))
    cosine = 1.0 + z * (-1 / 2 + z * (1 / 24 + z * cosine))
    return 2.0 * sine * cosine, (cosine - sine) * (cosine + sine)


@inlined
def speed_at(level: Lanes, top_speed: float) -> Lanes:
    """0.5·exp(level), for speeds up to 50 m/s."""
    z = 0.125 * level
    series = 1 / 24 + z * (1 / 120 + z * (1 / 720 + z * (1 / 5040 + z * (1 / 40320))))
    power = 1.0 + z * (1.0 + z * (1 / 2 + z * (1 / 6 + z * series)))
    power = power * power
    power = power * power
    return smaller(0.5 * power * power, top_speed)
