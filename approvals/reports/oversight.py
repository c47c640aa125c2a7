"""Who owes a report, who is late, and what waits for an authority."""

from dataclasses import dataclass
from datetime import date

import django_filters
from django import forms
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from approvals.reports.account import ALARMS, Verdict
from approvals.reports.deadlines import EARLIEST_YEAR, decision_deadline, filing_deadline
from approvals.reports.models import STANDING, UNDER_REVIEW, Report, State
from approvals.workflow.models import Submission
from portal.accounts.access import require_regulator
from portal.accounts.models import User
from portal.core.clock import today
from portal.plans import access
from portal.plans.models import Facility


def known_to_have_worked(year: int) -> Q:
    """With a plan in force on some day of the year, or with tonnes reported the year before."""
    first, last = date(year, 1, 1), date(year, 12, 31)
    plans = Submission.objects.ever_approved().filter(
        Q(ends_on=None) | Q(ends_on__gt=first) & Q(ends_on__gt=F("valid_from")),
        valid_from__lte=last,
        valid_until__gte=first,
    )
    earlier = Report.objects.filter(year=year - 1, state__in=STANDING).exclude(
        verdict=Verdict.NOTHING
    )
    return Q(pk__in=plans.values("facility")) | Q(pk__in=earlier.values("facility"))


def not_reported(year: int, among: Q) -> QuerySet[Facility]:
    """A returned report leaves the year still owed."""
    standing = Report.objects.filter(facility=OuterRef("pk"), year=year, state__in=STANDING)
    return Facility.objects.filter(among, ~Exists(standing))


def owing(user: User, year: int) -> QuerySet[Facility]:
    require_regulator(user)
    rows = not_reported(year, known_to_have_worked(year) & access.overseen(user))
    return rows.select_related("operator", "municipality").order_by("name", "pk")


@dataclass(frozen=True)
class Standing:
    """One reporting year in an authority's territory."""

    year: int
    owing: int
    waiting: int
    exceeding: int
    approved: int
    outdated: int

    @property
    def file_by(self) -> date:
        return filing_deadline(self.year)

    @property
    def decide_by(self) -> date:
        return decision_deadline(self.year)

    @property
    def late(self) -> int:
        return self.owing if today() > self.file_by else 0

    @property
    def overdue(self) -> int:
        return self.waiting if today() > self.decide_by else 0


def exceeding(reports: QuerySet[Report]) -> QuerySet[Report]:
    """An approved excess stays on the list until its correction is approved."""
    return reports.filter(state__in=STANDING, verdict__in=ALARMS)


def outdated(reports: QuerySet[Report]) -> QuerySet[Report]:
    return reports.filter(state__in=STANDING, is_outdated=True)


def _facilities_in(reports: QuerySet[Report]) -> int:
    return reports.values("facility").order_by().distinct().count()


def standing_for(user: User, year: int) -> Standing:
    reports = Report.objects.filter(access.overseen(user), year=year)
    return Standing(
        year=year,
        owing=owing(user, year).count(),
        exceeding=_facilities_in(exceeding(reports)),
        outdated=_facilities_in(outdated(reports)),
        **reports.aggregate(
            waiting=Count("pk", filter=Q(state__in=UNDER_REVIEW)),
            approved=Count("pk", filter=Q(state=State.APPROVED)),
        ),
    )


class WholeNumberFilter(django_filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None  # the ORM finds nothing for a number that its column cannot hold


def year_filter() -> WholeNumberFilter:
    return WholeNumberFilter(label=_("Year"), min_value=EARLIEST_YEAR, max_value=9000)


class ReportFilter(django_filters.FilterSet):
    facility = WholeNumberFilter("facility__pk")
    year = year_filter()
    state = django_filters.ChoiceFilter(choices=State.choices)
    verdict = django_filters.ChoiceFilter(choices=Verdict.choices, method="with_verdict")

    def with_verdict(self, reports: QuerySet[Report], _name: str, value: str) -> QuerySet[Report]:
        """The database's reading of `Report.present_verdict`."""
        overtaken = Q(is_outdated=True) & ~Q(verdict__in=ALARMS)
        return reports.filter(
            overtaken if value == Verdict.OUTDATED else Q(verdict=value) & ~overtaken
        )
