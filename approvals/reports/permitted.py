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


def covers_of(facility_id: int, year: int) -> dict[Submission, Cover]:
    plans, covers = Submission.objects.filter(facility=facility_id).ever_approved(), {}
    first, last = date(year, 1, 1), date(year, 12, 31)
    for plan in plans.filter(valid_from__lte=last, valid_until__gte=first).order_by("valid_from"):
        start = max(first, plan.valid_from or first)
        end = min(last, plan.valid_until or last, plan.last_day_in_force or date.min)
        if start <= end:
            days = (end - start).days + 1
            covers[plan] = Cover(plan=plan.number, first_day=start, last_day=end, days=days)
    return covers


class Permitted:
    def __init__(self, facility_id: int, year: int) -> None:
        covers = covers_of(facility_id, year)
        self.year, self.covers = year, list(covers.values())
        self.periods: list[Period] = []
        for plan, cover in covers.items():
            granted = plan.granted
            spans = granted.periods(cover.first_day, cover.last_day)
            self.periods += [Period(plan, granted, *span) for span in spans]

    @property
    def days(self) -> int:
        return sum(each.days for each in self.periods)

    @property
    def paper_days(self) -> int:
        return sum(each.days for each in self.periods if each.plan.is_on_paper)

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
    def pooled(self) -> dict[str, float]:
        """The tonnes that a paper permit gave only to the whole facility, for any source to use."""
        tonnes: dict[str, float] = defaultdict(float)
        for period in self.periods:
            by_source = {code for _source, code in period.limits}
            for limit in period.granted.totals:
                if limit.code not in by_source:
                    tonnes[limit.code] += limit.t_year * period.share
        return dict(tonnes)

    def limit_at(self, source: str, code: str) -> float | None:
        if code in self.pooled and not source:
            return self.totals[code]
        own = self.by_source.get((source, code))
        return None if own is None else own + self.pooled.get(code, 0)

    def above_own_limit(self, key: Key, t_year: float) -> float:
        """What a source needs of the pooled tonnes."""
        return max(0, t_year - self.by_source.get(key, 0))
