"""The dated facts that events put in the register, and which of them a correction has struck."""

from collections.abc import Iterable
from datetime import date

from approvals.workflow.models import Event, State, Submission
from portal.core.clock import TBILISI

CORRECT, RECORD, TRANSFER, CLAIM = "correct", "record", "accept-transfer", "confirm-claim"
ANNUL, CHANGE = "annul", "report-change"


def struck_in(events: Iterable[Event]) -> set[int]:
    return {number for each in events for number in each.details.get("strikes", ())}


def live(events: Iterable[Event]) -> list[Event]:
    events = list(events)
    struck = struck_in(events)
    return [each for each in events if each.sequence not in struck]


def endings_of(submission: Submission) -> list[Event]:
    """Its annulments and changes that stand."""
    return [each for each in live(submission.events.all()) if each.effective_on]


def coming_change(standing: Iterable[Submission]) -> date | None:
    """The day of a change that was reported ahead. Nothing else annuls a plan from a later day."""
    days = (each.ends_on for each in standing if each.ends_as == State.ANNULLED)
    return min(filter(None, days), default=None)


def superseded_on(old: Submission, new: Submission) -> date:
    """When the new term starts. A plan that would then never have begun ends at the approval."""
    assert old.valid_from is not None
    assert new.valid_from is not None
    if old.valid_from < new.valid_from:
        return new.valid_from
    return new.stage_since.astimezone(TBILISI).date()


def correctable(submission: Submission) -> list[Event]:
    """A paper permit that has been struck is corrected by recording it anew."""
    events = live(submission.events.all())
    if submission.is_on_paper and not any(each.action == RECORD for each in events):
        return []
    return [
        each
        for each in events
        if each.effective_on
        or each.action == RECORD
        or (each.transferred_on and each.records == TRANSFER)
    ]


def line_of_renewals(submission: Submission) -> list[Submission]:
    """A plan, those that it renews and those that renew it: all rest on the same conditions."""
    plans = list(submission.facility.submissions.ever_approved().order_by("pk"))
    first_of: dict[int, int] = {}
    for each in plans:
        first_of[each.pk] = first_of[each.renews_id] if each.renews_id else each.pk
    return [each for each in plans if first_of[each.pk] == first_of[submission.pk]]


def touched_by_ending(submission: Submission) -> list[Submission]:
    """Its approved renewals, and the facility's submission under review."""
    if submission.stage != State.APPROVED:
        return []
    renewals = [each for each in line_of_renewals(submission) if each.pk > submission.pk]
    return [*renewals, *submission.facility.submissions.under_review()]
