"""What the year's stack tests make of the calculated tonnes."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from approvals.monitoring.models import StackTest
from approvals.reports.activity import HOURS, Driver
from approvals.reports.permitted import Key, Period
from approvals.reports.tonnes import Calculated, Tonnes
from calculations import units
from calculations.messages import gettext_noop as _
from portal.plans.inventory import T_PER_G_S_HOUR

_BY_YEAR = _("Corrected by the mean of the year's stack tests")
_BY_PERIOD = _("Corrected by the mean of its period's stack tests")
_UNTESTED = _("A period with no stack test, which those of other days can only raise")


class _Reading(NamedTuple):
    test: StackTest
    g_s: float
    is_quantified: bool


class Measured:
    def __init__(self, facility_id: int, tonnes: Tonnes) -> None:
        self.permitted, self.planned = tonnes.permitted, tonnes.planned
        self.actual, self.found = tonnes.actual, tonnes.found
        for key, readings in _readings(facility_id, self.permitted.year).items():
            self._apply_tests(key, readings)

    def _apply_tests(self, key: Key, readings: list[_Reading]) -> None:
        listing = [
            each
            for each in self.permitted.filed_periods
            if key in each.limits and each.limits[key].g_s
        ]
        found_on = [each.test.measured_on for each in readings if each.is_quantified]
        unlisting = [each for each in self.permitted.filed_periods if each not in listing]
        if not listing:
            if found_on:
                self._by_hours(key, readings)
        elif any(not each.days_from(day) for each in unlisting for day in found_on):
            self.found[key].t_year = None  # it was emitted on days for which no method gives it
        elif self.found[key].t_year is not None:
            self._correct(key, readings, listing)

    def _correct(self, key: Key, readings: list[_Reading], listing: list[Period]) -> None:
        """A plant does not run at full load all year, so a test corrects the method's factor.

        A test speaks for the period in which it was made. It can only raise another's tonnes.
        """
        row, factors = self.found[key], []
        for reading in readings:
            day = reading.test.measured_on
            nearest = min(listing, key=lambda each: each.days_from(day))
            factors.append((nearest, day, self._factor(key, reading, nearest)))
        row.origin, tested = "test", _BY_PERIOD if len(listing) > 1 else _BY_YEAR
        for period in listing:
            own = [k for _nearest, day, k in factors if not period.days_from(day)]
            others = [k for nearest, _day, k in factors if nearest is period or not own]
            factor = max(fmean(own or [1]), fmean(others))
            tonnes = row.by_period.get(period.first_day, 0)
            row.by_period[period.first_day] = row.work.step(
                tested if own else _UNTESTED,
                "G = k·ΣG",
                {"k": factor, "ΣG": tonnes},
                factor * tonnes,
                units.T_YEAR,
                subject=f"{period.first_day} – {period.last_day}",
            )
        row.t_year = sum(row.by_period.values())

    def _factor(self, key: Key, reading: _Reading, period: Period) -> float:
        test, sources = reading.test, period.plan.filing.snapshot.plan.layout.sources
        stacks = next((each.count for each in sources if each.number == key[0]), 1)
        unmeasured = max(1, stacks / len(test.content.ducts))
        load, planned = min(test.content.load_pct, 100), period.limits[key].g_s
        return self.found[key].work.step(
            _("The measured rate against the plan's"),
            "k = M·n·(100/L)/Mp",
            {"M": reading.g_s, "n": unmeasured, "L": load, "Mp": planned},
            reading.g_s * unmeasured * 100 / load / planned,
            clause=test.number,
        )

    def _by_hours(self, key: Key, readings: list[_Reading]) -> None:
        """For a substance that no method gives. Its source runs as long as its busiest release."""
        row = self.found[key] = Calculated(None, "test", is_as_planned=False)
        behind = {
            Driver(HOURS, self.planned.numbering.of(period, release))
            for period in self.permitted.filed_periods
            for release in period.plan.filing.snapshot.plan.releases.sources
            if release.source == key[0]
        }
        if behind and behind <= self.actual.keys():
            hours = max(self.actual[each] for each in behind)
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
