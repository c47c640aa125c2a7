"""A year's tonnes, from the plans' methods.

A method's yearly amount is proportional to its fuel, its material or its hours. So the amount
that was signed is scaled, and a later change to a method cannot reach an older plan.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from approvals.reports.activity import FUEL, HOURS, MATERIAL, Driver, Planned
from approvals.reports.content import Entries
from approvals.reports.deadlines import days_in
from approvals.reports.permitted import Key, Period, Permitted
from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working
from portal.core.clock import DAY
from portal.plans.inventory import Stream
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
    by_period: dict[date, float] = field(default_factory=dict)  # by the period's first day
    work: Working = field(default_factory=lambda: Working(""))


class Tonnes:
    def __init__(self, permitted: Permitted, planned: Planned, entries: Entries) -> None:
        self.permitted, self.planned = permitted, planned
        self.actual = planned.figures_in(entries)
        self._offered = planned.figures_in(planned.entries)
        self._mean_load = {fuel: self._load_of(each) for fuel, each in planned.burners.items()}
        self.found: dict[Key, Calculated] = defaultdict(Calculated)
        for period in permitted.filed_periods:
            for stream, driver in planned.driven_streams(period):
                self._add_stream(period, as_it_runs(stream, period.first_day + DAY), driver)

    def _load_of(self, burners: dict[int | None, float]) -> float | None:
        """Their hours over their planned hours, each weighted by the fuel that it was to burn."""
        hours = {Driver(HOURS, number): tonnes for number, tonnes in burners.items()}
        if not hours.keys() <= self.actual.keys():
            return None
        loads = (tonnes * self.actual[each] / self._offered[each] for each, tonnes in hours.items())
        return sum(loads) / (sum(hours.values()) or 1)

    def _shift(self, period: Period, stream: Stream, driver: Driver) -> float | None:
        """A burner's share of a fuel over its planned share. The fuel goes where the hours are."""
        burners = self.planned.burners.get(driver, {})
        if len(burners) <= 1 and None not in burners:
            return 1
        if not (mean := self._mean_load[driver]):
            return None if mean is None else 1  # fuel that is reported was burnt somewhere
        hours = Driver(HOURS, self.planned.numbering.of(period, stream.release))
        actual, planned = self.actual[hours], self._offered[hours]
        if math.isclose(actual / planned, mean):
            return 1
        return self.found[stream.release.source, stream.code].work.step(
            _("Its share of the fuel, by its hours against those of all that burn it"),
            "s = (τ/τp)/mean(τ/τp)",
            {"τ": actual, "τp": planned, "mean(τ/τp)": mean},
            actual / planned / mean,
            subject=stream.release.name,
        )

    def _add_stream(self, period: Period, stream: Stream, driver: Driver) -> None:
        row = self.found[stream.release.source, stream.code]
        actual, planned = self.actual.get(driver), self.planned.figures[driver]
        shift = self._shift(period, stream, driver)
        if row.t_year is None or actual is None or shift is None or (actual and not planned):
            row.t_year = None
            return
        if actual != self._offered[driver]:
            row.is_as_planned = False
        elif math.isclose(actual, planned, rel_tol=1e-5):
            actual = planned  # the figure was offered rounded, and that must make no excess
        row.is_as_planned &= shift == 1
        label, symbol = _SCALED[driver.kind]
        shifted = {} if shift == 1 else {"s": shift}
        values = {
            "Gp": stream.released_t,
            "d": period.days,
            "D": days_in(self.permitted.year),
            symbol: actual,
            f"{symbol}p": planned,
            **shifted,
            "η": stream.efficiency_pct,
        }
        tonnes = row.work.step(
            label,
            f"G = Gp·(d/D)·({symbol}/{symbol}p){'·s' if shifted else ''}·(1 − η/100)",
            values,
            stream.emitted_t * period.share * shift * (actual / planned if planned else 0),
            units.T_YEAR,
            period.plan.number + (f", {stream.outcome.method}" if stream.outcome else ""),
            subject=stream.release.name,
        )
        row.t_year += tonnes
        row.by_period[period.first_day] = row.by_period.get(period.first_day, 0) + tonnes
