"""One outlet: its regime, and its Cm, Xm and um (Art. 6.1-6.4, 6.10, 7.1)."""

import math
from dataclasses import dataclass
from math import cbrt, sqrt
from typing import Self

from calculations.dispersion.site import Climate, Source

LOWEST_HEIGHT_M = 2.0
LOWEST_WIND_MS = 0.5
COLD_BELOW_C = 0.5
COLD_FROM_F = 100.0
SLOW_BELOW = 0.5
FAST_ABOVE = 2.0


def rectangular_diameter(length_m: float, width_m: float) -> float:
    """The round outlet that stands in for a rectangular one (6.60)."""
    return 2 * length_m * width_m / (length_m + width_m)


def lantern_diameter(length_m: float, flow_m3s: float, speed_ms: float) -> float:
    """The round outlet that stands in for a roof lantern (7.3)."""
    return 2 * length_m * flow_m3s / (length_m**2 * speed_ms + flow_m3s)


def coefficient_m(f: float) -> float:
    """m (6.3, 6.4)."""
    if f >= COLD_FROM_F:
        return 1.47 / cbrt(f)
    return 1 / (0.67 + 0.1 * sqrt(f) + 0.34 * cbrt(f))


def coefficient_n(v: float) -> float:
    """n, from vm or v'm (6.5-6.7)."""
    if v >= FAST_ABOVE:
        return 1.0
    return 0.532 * v**2 - 2.13 * v + 3.13 if v >= SLOW_BELOW else 4.4 * v


def strength(climate: Climate, g_s: float, settling: float) -> float:
    """K = A·M·F·η, the numerator that 6.1, 6.12 and 6.13 share."""
    return climate.stratification * g_s * settling * climate.relief


@dataclass(frozen=True)
class Outlet:
    """A round outlet. Properties bear the law's symbols; `v_prime` is v'm."""

    height_m: float
    diameter_m: float
    speed_ms: float
    excess_c: float  # ΔT
    xm_factor: float = 1

    @classmethod
    def of(cls, source: Source, climate: Climate) -> Self:
        """The outlet through which a source acts.

        N like stacks act as one of them that carries the total M: put V = N·V₁ (8.3) into 8.2
        and 8.4, and N cancels. So `count` does not enter.
        """
        speed_ms = source.speed_ms or 0.0
        if source.outlet_length_m and source.outlet_width_m:
            diameter_m = rectangular_diameter(source.outlet_length_m, source.outlet_width_m)
        elif source.flow_m3s:
            diameter_m = lantern_diameter(source.length_m, source.flow_m3s, speed_ms)
        else:
            diameter_m = source.diameter_m or 0.0
        excess_c = 0.0
        if diameter_m and source.temperature_c is not None:
            # Rounded, or 16.4 - 15.9 would fall short of 0.5 and change the regime.
            excess_c = round(source.temperature_c - climate.air_temperature_c, 9)
        return cls(
            max(source.height_m, LOWEST_HEIGHT_M), diameter_m, speed_ms, excess_c, climate.xm_factor
        )

    @property
    def flow_m3s(self) -> float:
        """V (6.2, 6.61)."""
        return math.pi * self.diameter_m**2 * self.speed_ms / 4

    @property
    def is_warm(self) -> bool:
        return self.excess_c >= COLD_BELOW_C

    @property
    def f(self) -> float:
        """f (6.8), which grows without bound as ΔT vanishes."""
        if not self.is_warm:
            return math.inf
        return 1000 * self.speed_ms**2 * self.diameter_m / (self.height_m**2 * self.excess_c)

    @property
    def vm(self) -> float:
        """vm (6.9)."""
        return 0.65 * cbrt(self.flow_m3s * max(self.excess_c, 0) / self.height_m)

    @property
    def v_prime(self) -> float:
        """v'm (6.10)."""
        return 1.3 * self.speed_ms * self.diameter_m / self.height_m

    @property
    def fe(self) -> float:
        """fe (6.11)."""
        return 800 * self.v_prime**3

    @property
    def is_hot(self) -> bool:
        return self.f < COLD_FROM_F

    @property
    def v(self) -> float:
        """Whichever of vm and v'm governs this regime."""
        return self.vm if self.is_hot else self.v_prime

    @property
    def m(self) -> float:
        """m, with fe in place of f when fe < f < 100 (6.3, 6.4)."""
        return coefficient_m(min(self.f, self.fe) if self.is_hot else self.f)

    @property
    def n(self) -> float:
        return coefficient_n(self.v)

    @property
    def m_prime(self) -> float:
        """m' of a slow outlet (6.14, 6.15)."""
        return 2.86 * self.m if self.is_hot else 0.9

    @property
    def d(self) -> float:
        """d (6.17-6.22)."""
        v = self.v
        if not self.is_hot:
            return 5.7 if v < SLOW_BELOW else 11.4 * v if v <= FAST_ABOVE else 16 * sqrt(v)
        if v < SLOW_BELOW:
            return 2.48 * (1 + 0.28 * cbrt(self.fe))
        return (4.95 * v if v <= FAST_ABOVE else 7 * sqrt(v)) * (1 + 0.28 * cbrt(self.f))

    @property
    def um(self) -> float:
        """um, the dangerous wind speed in m/s (6.23-6.28)."""
        v = self.v
        if v <= FAST_ABOVE:
            return max(v, LOWEST_WIND_MS)
        return v * (1 + 0.12 * sqrt(self.f)) if self.is_hot else 2.2 * v

    def cm(self, k: float) -> float:
        """Cm in mg/m³ for K = A·M·F·η (6.1, 6.12, 6.13)."""
        h = self.height_m
        if self.v < SLOW_BELOW:
            return k * self.m_prime / h ** (7 / 3)
        if self.is_hot:
            return k * self.m * self.n / (h**2 * cbrt(self.flow_m3s * self.excess_c))
        return k * self.n * self.diameter_m / (8 * self.flow_m3s * h ** (4 / 3))

    def xm(self, settling: float) -> float:
        """Xm, the distance of Cm in metres (6.16)."""
        return (5 - settling) / 4 * self.d * self.height_m * self.xm_factor
