"""A plume at any wind speed, as readable float64 formulas (Art. 6.5-6.9, 7.1).

Arrays go in and come out. The kernel repeats r, p, s1 and s2 in float32, and tests hold the
two together.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

FINE_UP_TO = 1.5  # F
LOW_BELOW_M = 10.0
WIDTH_FIXED_FROM_MS = 5.0


def speed_factor(k: ArrayLike) -> Floats:
    """r, for k = u/um (6.30, 6.31)."""
    k = np.asarray(k, float)
    return np.where(k <= 1, 0.67 * k + 1.67 * k**2 - 1.34 * k**3, 3 * k / (2 * k**2 - k + 2))


def distance_factor(k: ArrayLike) -> Floats:
    """p, for k = u/um (6.33-6.35)."""
    k = np.asarray(k, float)
    return np.select([k <= 0.25, k <= 1], [3.0, 8.43 * (1 - k) ** 5 + 1], 0.32 * k + 0.68)


def axis_factor(t: ArrayLike, settling: float, height_m: float) -> Floats:
    """s1, for t = x/(p·Xm) (6.37-6.41)."""
    t = np.asarray(t, float)
    near = _rising(t)
    if height_m < LOW_BELOW_M:
        near = 0.125 * (10 - height_m) + 0.125 * (height_m - 2) * near
    return np.select([t <= 1, t <= 8], [near, 1.13 / (0.13 * t**2 + 1)], _tail(t, settling))


def crosswind_factor(downwind_m: ArrayLike, across_m: ArrayLike, wind_ms: ArrayLike) -> Floats:
    """s2, the fall in concentration away from the plume's axis (6.43-6.45)."""
    ty = np.minimum(wind_ms, WIDTH_FIXED_FROM_MS) * np.divide(across_m, downwind_m) ** 2
    return (1 + 5 * ty + 12.8 * ty**2 + 17 * ty**3 + 45.1 * ty**4) ** -2.0


def envelope_factor(t: ArrayLike, settling: float) -> Floats:
    """s1', the hand estimate of the highest C/Cm over all speeds at t = x/Xm (6.47-6.53)."""
    t = np.asarray(t, float)
    far = np.maximum(t, 24)
    if settling <= FINE_UP_TO:
        beyond_24 = far / (4.75 * far**2 - 140 * far + 1435)
    else:
        beyond_24 = 2.26 / (0.1 * far**2 + 7.41 * far - 160)
    return np.select(
        [t <= 1, t <= 8, t <= 24, t <= 80],
        [_rising(t), 1.1 / (0.1 * t**2 + 1), 2.55 / (0.13 * t**2 + 9), beyond_24],
        _tail(t, settling),
    )


def envelope_speed_factor(t: ArrayLike) -> Floats:
    """f1, the hand estimate of u/um at which s1' is reached (6.55-6.58)."""
    t = np.asarray(t, float)
    middle = (0.75 + 0.25 * t) / (1 + (t / 9) ** 9)
    return np.select([t <= 1, t <= 8, t <= 80], [1.0, middle, 0.25], 1.0)


def along_line_factors(length_m: float, xm: float) -> tuple[float, float]:
    """s3 and s4, for wind along a line (7.4, 7.5)."""
    ratio = length_m / xm
    return (1 + 0.45 * ratio) / (1 + 0.45 * ratio + 0.1 * ratio**2), 1 / (1 + 0.6 * ratio)


def _rising(t: Floats) -> Floats:
    return 3 * t**4 - 8 * t**3 + 6 * t**2


def _tail(t: Floats, settling: float) -> Floats:
    t = np.maximum(t, 8)  # 6.40 has a pole below its range
    if settling <= FINE_UP_TO:
        return t / (3.58 * t**2 - 35.2 * t + 120)
    return 1 / (0.1 * t**2 + 2.47 * t - 17.8)


@dataclass(frozen=True)
class Plume:
    """One emission from one point."""

    cm: float
    xm: float
    um: float
    settling: float
    height_m: float

    def concentration(
        self, downwind_m: ArrayLike, across_m: ArrayLike, wind_ms: ArrayLike
    ) -> Floats:
        """C = r·Cm·s1·s2 in mg/m³, and 0 upwind (6.29, 6.32, 6.36, 6.42)."""
        reached = np.greater(downwind_m, 0)
        x = np.maximum(downwind_m, 1e-9)
        k = np.divide(wind_ms, self.um)
        s1 = axis_factor(x / (distance_factor(k) * self.xm), self.settling, self.height_m)
        return reached * speed_factor(k) * self.cm * s1 * crosswind_factor(x, across_m, wind_ms)
