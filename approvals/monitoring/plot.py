"""Where a series' marks fall in its picture. The template draws them as SVG."""

import math
from datetime import date
from typing import NamedTuple

from approvals.monitoring.models import Comparison
from approvals.monitoring.series import Series

LEFT, RIGHT, TOP, BOTTOM = 62, 388, 22, 170
_LEAST_MARGIN_DAYS = 20


class Tick(NamedTuple):
    at: int
    value: float | date


class Segment(NamedTuple):
    x1: int
    x2: int
    y: int
    g_s: float


class Mark(NamedTuple):
    x: int
    y: int
    low: int  # the ends of its uncertainty
    high: int
    row: Comparison


class Plot:
    left, right, top, bottom = LEFT, RIGHT, TOP, BOTTOM

    def __init__(self, series: Series) -> None:
        self.series = series
        days = [row.test.measured_on.toordinal() for row in series.measurements]
        margin = max(_LEAST_MARGIN_DAYS, (max(days) - min(days)) // 8)
        self._days = sorted(set(days))
        self._first, self._last = min(days) - margin, max(days) + margin
        self._limits = [
            span
            for span in series.limits
            if span.first_day.toordinal() <= self._last and span.last_day.toordinal() >= self._first
        ]
        tops = [row.g_s * (1 + _spread(row)) for row in series.measurements]
        highest = 1.05 * max(*tops, *(span.g_s for span in self._limits), 1e-12)
        self._step = _round_step(highest / 4)
        self._steps = math.ceil(highest / self._step)

    def _x(self, ordinal: int) -> int:
        along = (ordinal - self._first) / (self._last - self._first)
        return round(LEFT + (RIGHT - LEFT) * min(1, max(0, along)))

    def _y(self, g_s: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * g_s / (self._step * self._steps))

    @property
    def rates(self) -> list[Tick]:
        return [Tick(self._y(n * self._step), n * self._step) for n in range(self._steps + 1)]

    @property
    def days(self) -> list[Tick]:
        """The days of measurement, as far as their labels have room."""
        ticks: list[Tick] = []
        for day in reversed(self._days):
            if not ticks or ticks[-1].at - self._x(day) >= 80:
                ticks.append(Tick(self._x(day), date.fromordinal(day)))
        return ticks

    @property
    def segments(self) -> list[Segment]:
        return [
            Segment(self._x(first.toordinal()), self._x(last.toordinal()), self._y(g_s), g_s)
            for first, last, g_s in self._limits
        ]

    @property
    def marks(self) -> list[Mark]:
        return [
            Mark(
                self._x(row.test.measured_on.toordinal()),
                self._y(row.g_s),
                self._y(row.g_s * (1 - _spread(row))),
                self._y(row.g_s * (1 + _spread(row))),
                row,
            )
            for row in self.series.measurements
        ]


def _spread(row: Comparison) -> float:
    return (row.uncertainty_pct or 0) / 100


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
