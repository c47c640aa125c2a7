"""Marks a signed report once the record no longer holds the plans or stack tests it rests on."""

from collections.abc import Sequence
from typing import Any

from django.db.migrations import Migration
from django.db.models import Count, QuerySet

from approvals.monitoring.models import StackTestEvent
from approvals.reports import totals
from approvals.reports.models import STANDING, Report, State
from approvals.reports.permitted import covers_of
from approvals.workflow.models import Event
from calculations.messages import gettext_noop as _
from calculations.messages import message
from portal.filings.models import BaseEvent
from portal.notices.actions import notify
from portal.plans.people import filers_of

_FIRST_MARKED_BY = ("reports", "0003_outdated")


def is_outdated(report: Report) -> bool:
    return limits_have_changed(report) or tests_have_changed(report)


def limits_have_changed(report: Report) -> bool:
    """Since the signature, as when a change is reported late or a paper permit is recorded.

    A plan's limits are frozen, so only its days can change.
    """
    if report.is_draft:
        return False
    return (
        tuple(covers_of(report.facility_id, report.year).values()) != report.signed_account.covers
    )


def tests_have_changed(report: Report) -> bool:
    """Signed or withdrawn since the signature. A test that was both has changed nothing."""
    since = StackTestEvent.objects.filter(
        filing__facility=report.facility_id,
        filing__measured_on__year=report.year,
        sequence__gt=report.events.filter(action="submit").values("sequence")[:1],
    )
    return since.values("filing").annotate(count=Count("pk")).filter(count=1).exists()


def _signed() -> QuerySet[Report]:
    return Report.objects.exclude(state=State.DRAFT)


def _mark(report: Report, outdated: bool) -> None:
    report.is_outdated = outdated
    report.save(update_fields=["is_outdated"])
    totals.publish(report)


def after_events(sender: type[BaseEvent], events: Sequence[BaseEvent], **_: Any) -> None:
    """The mark is stored, and with the event, so that lists and sums need not work it out."""
    if path := {Event: "submission__facility", StackTestEvent: "filing__facility"}.get(sender):
        new = sender._default_manager.filter(sequence__gte=events[0].sequence)
        for report in _signed().filter(facility__in=new.values(path)):
            if (outdated := is_outdated(report)) != report.is_outdated:
                _mark(report, outdated)
                if outdated and report.state in STANDING:
                    _ask_for_a_correction(report, events[0])


def _ask_for_a_correction(report: Report, event: BaseEvent) -> None:
    headline = message(_("{filing}: the annual report needs a correction"), filing=str(report))
    cause = _(
        "The limits or stack tests on record for that year have changed since this report was "
        "signed. Its comparison no longer holds, and it needs a correction."
    )
    key = f"report-outdated:{report.pk}:{event.sequence}"
    notify(filers_of(report.facility), key, headline, report.get_absolute_url(), [message(cause)])


def after_upgrade(plan: Sequence[tuple[Migration, bool]] = (), **_: Any) -> None:
    """For reports that were signed before the mark existed."""
    if any((e.app_label, e.name) == _FIRST_MARKED_BY and not back for e, back in plan):
        for report in _signed().iterator():
            _mark(report, is_outdated(report))
