"""Reminders of the two deadlines. No list of who is late depends on them."""

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from approvals.reports.deadlines import decision_deadline, filing_deadline, last_ended_year
from approvals.reports.models import UNDER_REVIEW, Report
from approvals.reports.oversight import known_to_have_worked, not_reported
from calculations.messages import message
from portal.accounts.models import Territory
from portal.accounts.people import regulators_in
from portal.celery import every
from portal.core.clock import today
from portal.notices.actions import notify
from portal.notices.models import Notice
from portal.plans.people import filers_of

_DAYS_AHEAD = (3, 14, 45)  # 45 days before 15 February is New Year's Day
_DAYS_AHEAD_OF_DECISION = 7
_TELL_OF_LATENESS_FOR = 45


@every(3600)
def remind_of_annual_reports() -> None:
    """After a pause in the scheduler only the latest reminder is due."""
    year = last_ended_year()
    _remind_operators(year)
    if (
        -_TELL_OF_LATENESS_FOR
        <= (decision_deadline(year) - today()).days
        <= _DAYS_AHEAD_OF_DECISION
    ):
        _remind_authorities(year)


def _remind_operators(year: int) -> None:
    left, among = (filing_deadline(year) - today()).days, known_to_have_worked(year)
    if left < -_TELL_OF_LATENESS_FOR:
        return
    if left < 0:
        stage, text = "late", _("{facility}: the report for {year} was due by {day}")
    else:
        # A plant with no plan owes one too, though the portal cannot tell that it has worked.
        among |= Q(operating=True)
        stage = str(min(days for days in _DAYS_AHEAD if left <= days))
        text = _("{facility}: the report for {year} is due by {day}")
    prefix = f"report:{year}:{stage}:"
    told = set(Notice.objects.filter(key__startswith=prefix).values_list("key", flat=True))
    with_accounts = not_reported(year, among).exclude(operator__memberships=None)
    for facility in with_accounts:
        if (key := f"{prefix}{facility.pk}") not in told:
            with transaction.atomic():
                notify(
                    filers_of(facility),
                    key,
                    message(
                        text, facility=facility.name, year=year, day=str(filing_deadline(year))
                    ),
                    reverse("facility-reports", args=[facility.pk]),
                )


@transaction.atomic
def _remind_authorities(year: int) -> None:
    waiting = Report.objects.filter(year=year, state__in=UNDER_REVIEW).order_by()
    regions = set(waiting.values_list("state", "municipality__region").distinct())
    territories = {r if state == "with_region" else Territory.NATIONAL for state, r in regions}
    text = _("Reports for {year} await your decision, which is due by {day}")
    notify(
        regulators_in(*territories),
        f"report-decisions:{year}",
        message(text, year=year, day=str(decision_deadline(year))),
        f"{reverse('report-overview')}?year={year}&show=waiting",
    )
