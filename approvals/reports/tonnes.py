"""A year's tonnes, from the plans' methods and the year's stack tests.

A method's yearly amount is proportional to its fuel, its material or its hours. So the amount
that was signed is scaled, and a later change to a method cannot reach an older plan.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal, NamedTuple

from approvals.monitoring.models import StackTest
from approvals.reports.activity import FUEL, HOURS, MATERIAL, Driver, Planned, driven_streams
from approvals.reports.content import Entries
from approvals.reports.deadlines import days_in
from approvals.reports.permitted import Key, Period, Permitted
from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working
from portal.core.clock import DAY
from portal.plans.inventory import T_PER_G_S_HOUR, Stream
from portal.plans.limits import as_it_runs

_SCALED = {
    FUEL: (_("The plan's amount, by the fuel burnt"), "B"),
    MATERIAL: (_("The plan's amount, by the material used"), "P"),
    HOURS: (_("The plan's amount, by the hours worked"), "τ"),
}


@dataclass
class Calculated:
    t_year: float | None = 0  # None where the entries do not suffice
    origin: Literal["method", "test"] = "method"
    is_as_planned: bool = True  # nothing that it rests on differs from the plan
    work: Working = field(default_factory=lambda: Working(""))


class _Reading(NamedTuple):
    test: StackTest
    g_s: float
    is_quantified: bool


class Tonnes:
    def __init__(
        self, facility_id: int, permitted: Permitted, planned: Planned, entries: Entries
    ) -> None:
        self.permitted, self.planned = permitted, planned
        self.actual = planned.figures_in(entries)
        self._offered = planned.figures_in(planned.entries)
        self.found: dict[Key, Calculated] = defaultdict(Calculated)
        for period in permitted.filed_periods:
            for stream, driver in driven_streams(period):
                self._add_stream(period, as_it_runs(stream, period.first_day + DAY), driver)
        for key, readings in _readings(facility_id, permitted.year).items():
            self._apply_tests(key, readings)

    def _add_stream(self, period: Period, stream: Stream, driver: Driver) -> None:
        row = self.found[stream.release.source, stream.code]
        actual, planned = self.actual.get(driver), self.planned.figures[driver]
        if row.t_year is None or actual is None or (actual and not planned):
            row.t_year = None
            return
        if actual != self._offered[driver]:
            row.is_as_planned = False
        elif math.isclose(actual, planned, rel_tol=1e-5):
            actual = planned  # the figure was offered rounded, and that must make no excess
        label, symbol = _SCALED[driver.kind]
        values = {
            "Gp": stream.released_t,
            "d": period.days,
            "D": days_in(self.permitted.year),
            symbol: actual,
            f"{symbol}p": planned,
            "η": stream.efficiency_pct,
        }
        row.t_year += row.work.step(
            label,
            f"G = Gp·(d/D)·({symbol}/{symbol}p)·(1 − η/100)",
            values,
            stream.emitted_t * period.share * (actual / planned if planned else 0),
            units.T_YEAR,
            period.plan.number + (f", {stream.outcome.method}" if stream.outcome else ""),
            subject=stream.release.name,
        )

    def _apply_tests(self, key: Key, readings: list[_Reading]) -> None:
        listing = [
            each
            for each in self.permitted.filed_periods
            if key in each.limits and each.limits[key].g_s
        ]
        if listing:
            self._correct(key, readings, listing)
        elif any(each.is_quantified for each in readings):
            self._by_hours(key, readings)

    def _correct(self, key: Key, readings: list[_Reading], listing: list[Period]) -> None:
        """A plant does not run at full load all year, so a test corrects the method's factor."""
        row, factors = self.found[key], []
        if row.t_year is None:
            return
        for test, g_s, _is_quantified in readings:
            period = min(listing, key=lambda each: each.days_from(test.measured_on))
            sources = period.plan.filing.snapshot.plan.layout.sources
            stacks = next((each.count for each in sources if each.number == key[0]), 1)
            unmeasured = max(1, stacks / len(test.content.ducts))
            load, planned = min(test.content.load_pct, 100), period.limits[key].g_s
            factors.append(
                row.work.step(
                    _("The measured rate against the plan's"),
                    "k = M·n·(100/L)/Mp",
                    {"M": g_s, "n": unmeasured, "L": load, "Mp": planned},
                    g_s * unmeasured * 100 / load / planned,
                    clause=test.number,
                )
            )
        factor, row.origin = fmean(factors), "test"
        row.t_year = row.work.step(
            _("Corrected by the mean of the year's stack tests"),
            "G = k·ΣG",
            {"k": factor, "ΣG": row.t_year},
            factor * row.t_year,
            units.T_YEAR,
        )

    def _by_hours(self, key: Key, readings: list[_Reading]) -> None:
        """For a substance that no method gives. Its source runs as long as its busiest release."""
        row = self.found[key] = Calculated(None, "test", is_as_planned=False)
        behind = (n for n, each in self.planned.releases.items() if each.source == key[0])
        hours = max((self.actual[Driver(HOURS, number)] for number in behind), default=None)
        if hours is not None:
            g_s = fmean(each.g_s for each in readings)
            row.t_year = row.work.step(
                _("The mean measured rate, by the hours worked"),
                "G = M·τ·3600/10⁶",
                {"M": g_s, "τ": hours},
                g_s * hours * T_PER_G_S_HOUR,
                units.T_YEAR,
                ", ".join(each.test.number for each in readings),
            )


def _readings(facility_id: int, year: int) -> dict[Key, list[_Reading]]:
    tests = StackTest.objects.standing().filter(facility=facility_id, measured_on__year=year)
    found = defaultdict(list)
    for test in tests.order_by("measured_on", "pk"):
        for total in test.results.totals:
            reading = _Reading(test, total.g_s, total.quantified_g_s > 0)
            found[test.source, total.code].append(reading)
    return found
