"""What the kernel's speed is measured against: a plain NumPy sweep, and the core's own peak."""

import numba
import numpy as np

from calculations.dispersion.kernel.lanes import highest, spread
from tests.benchmarks.dispersion_reference import maximum


def numpy_sweep(site, points, nodes_at_once):
    """The highest sum over 360 directions × 12 speeds, for gases from point sources.

    It is fair to NumPy: whatever depends on the direction alone, or on the speed alone, is
    worked out once, and polynomials are in Horner's form.
    """
    sources = site["sources"]
    cm, xm, um = np.array([maximum(s, s["emissions"][0], site["climate"]) for s in sources]).T
    x, y, height = np.array([(s["x"], s["y"], s["height_m"]) for s in sources]).T
    rise = 0.125 * (np.clip(height, 2, 10) - 2)
    speeds = np.geomspace(0.5, site["climate"]["wind_5pct_ms"], 12)
    k = speeds[:, None] / um
    peaks = cm * np.where(k <= 1, 0.67 * k + 1.67 * k**2 - 1.34 * k**3, 3 * k / (2 * k**2 - k + 2))
    p = np.where(k <= 0.25, 3, np.where(k <= 1, 8.43 * (1 - k) ** 5 + 1, 0.32 * k + 0.68))
    scales, floor = 1 / (p * xm), 1 - rise
    best = np.zeros(len(points))
    for start in range(0, len(points), nodes_at_once):
        nodes = slice(start, start + nodes_at_once)
        east, north = points[nodes, :1] - x, points[nodes, 1:] - y
        for direction in np.radians(np.arange(360)):
            downwind = east * np.sin(direction) + north * np.cos(direction)
            reached, downwind = downwind > 0, np.maximum(downwind, 1e-3)
            slant = ((east * np.cos(direction) - north * np.sin(direction)) / downwind) ** 2
            for speed, peak, scale in zip(speeds, peaks, scales, strict=True):
                t, ty = downwind * scale, min(speed, 5) * slant
                near = floor + rise * t * t * (6 + t * (3 * t - 8))
                far = np.where(t <= 8, 1.13 / (0.13 * t * t + 1), t / (120 + t * (3.58 * t - 35.2)))
                divisor = (1 + ty * (5 + ty * (12.8 + ty * (17 + 45.1 * ty)))) ** 2
                total = (reached * np.where(t <= 1, near, far) / divisor) @ peak
                np.maximum(best[nodes], total, out=best[nodes])
    return best


MULTIPLY_ADDS_A_ROUND = 10


@numba.njit
def multiply_add(rounds, factor):
    """Ten independent chains of vector multiply-adds, enough to keep every such unit busy."""
    a, b, c, d, e = spread(0.0), spread(1.0), spread(2.0), spread(3.0), spread(4.0)
    f, g, h, i, j = spread(5.0), spread(6.0), spread(7.0), spread(8.0), spread(9.0)
    k = spread(factor)
    for _ in range(rounds):
        a, b, c, d, e = a * k + k, b * k + k, c * k + k, d * k + k, e * k + k
        f, g, h, i, j = f * k + k, g * k + k, h * k + k, i * k + k, j * k + k
    return highest(a + b + c + d + e + f + g + h + i + j)
