"""What a facility's plans permitted in a year, each limit counting by its days."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from approvals.reports.account import Cover
from approvals.reports.deadlines import days_in
from approvals.workflow.models import Submission
from portal.plans.limits import PlanLimits, SourceLimit

Key = tuple[str, str]  # an emission source and a substance


@dataclass(frozen=True)
class Period:
    """Days of one year under one plan, within which no limit steps down."""

    plan: Submission
    granted: PlanLimits
    first_day: date
    last_day: date

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def share(self) -> float:
        return self.days / days_in(self.first_day.year)

    @cached_property
    def limits(self) -> dict[Key, SourceLimit]:
        """A temporary rate stands in for its limit while it holds."""
        rows = (*self.granted.by_source, *self.granted.temporary_on(self.first_day))
        return {(each.source, each.code): each for each in rows}

    def days_from(self, day: date) -> int:
        return max((self.first_day - day).days, (day - self.last_day).days, 0)


class Permitted:
    def __init__(self, facility_id: int, year: int) -> None:
        self.year = year
        self.periods: list[Period] = []
        self.covers: list[Cover] = []
        plans = Submission.objects.filter(facility=facility_id).ever_approved()
        first, last = date(year, 1, 1), date(year, 12, 31)
        for plan in plans.filter(valid_from__lte=last, valid_until__gte=first).order_by(
            "valid_from"
        ):
            start = max(first, plan.valid_from or first)
            end = min(last, plan.valid_until or last, plan.last_day_in_force or date.min)
            if start <= end:
                self._add(plan, start, end)

    def _add(self, plan: Submission, start: date, end: date) -> None:
        granted, days = plan.granted, (end - start).days + 1
        self.periods += [Period(plan, granted, *span) for span in granted.periods(start, end)]
        self.covers.append(Cover(plan=plan.number, first_day=start, last_day=end, days=days))

    @property
    def days(self) -> int:
        return sum(each.days for each in self.periods)

    @property
    def filed_periods(self) -> list[Period]:
        """Those whose plan has methods. A paper permit has only limits."""
        return [each for each in self.periods if not each.plan.is_on_paper]

    @cached_property
    def by_source(self) -> dict[Key, float]:
        tonnes: dict[Key, float] = defaultdict(float)
        for period in self.periods:
            for key, limit in period.limits.items():
                tonnes[key] += limit.t_year * period.share
        return dict(tonnes)

    @cached_property
    def totals(self) -> dict[str, float]:
        tonnes: dict[str, float] = defaultdict(float)
        for period in self.periods:
            for limit in period.granted.totals_on(period.first_day):
                tonnes[limit.code] += limit.t_year * period.share
        return dict(tonnes)

    @cached_property
    def pooled(self) -> set[str]:
        """The substances that a paper permit limited only for the whole facility."""
        codes: set[str] = set()
        for period in self.periods:
            codes |= {e.code for e in period.granted.totals} - {code for _, code in period.limits}
        return codes

    def limit_at(self, source: str, code: str) -> float | None:
        if code in self.pooled:
            return None if source else self.totals[code]
        return self.by_source.get((source, code))
