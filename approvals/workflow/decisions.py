"""Carrying out a row of the transition table on a filed plan."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from approvals.workflow import term
from approvals.workflow.announcements import announce
from approvals.workflow.chain import commit_event
from approvals.workflow.models import Action, Event, State, Submission, TransferOffer
from approvals.workflow.transitions import Transition, require_party, transition_for
from calculations.messages import refusal
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, Organisation, User
from portal.core import clock
from portal.core.refusals import WrongState
from portal.documents.actions import order_document, order_signature
from portal.documents.models import Document
from portal.plans.changes import Trigger, annulling_changes
from portal.plans.models import Facility

LETTER_DOCUMENT = "letter"
LETTER_BOX = "authority"
_EARLIEST_YEAR = (
    1900  # a browser's date field takes 26 for the year 26, and nothing undoes a report
)

# What each action must be told, beside the password.
NEEDS: dict[Action, tuple[str, ...]] = {
    Action.APPROVE: (),
    Action.RETURN: ("reason",),
    Action.REJECT: ("reason",),
    Action.WITHDRAW: ("reason",),
    Action.SEEK_ANNULMENT: ("reason",),
    Action.ANNUL: ("reason",),
    Action.REPORT_CHANGE: ("change", "effective_on"),
    Action.OFFER_TRANSFER: ("new_holder", "reason"),
    Action.CANCEL_TRANSFER: (),
    Action.ACCEPT_TRANSFER: (),
}


@dataclass(frozen=True)
class Decision:
    action: Action
    reason: str = ""
    change: Trigger | None = None
    effective_on: date | None = None
    new_holder: Organisation | None = None
    signed_pdf: bytes = b""  # an approval that the person signed with their own certificate


@dataclass(frozen=True)
class _Step:
    """A decision that has been allowed, on a submission whose facility is locked."""

    submission: Submission
    decision: Decision
    transition: Transition
    seat: Membership

    def commit(self, letter: Document | None = None, **details: Any) -> Event:
        action, reason = self.decision.action, self.decision.reason
        return commit_event(self.submission, action, self.seat, reason, letter, **details)


def decide(user: User, submission: Submission, decision: Decision, consent: Consent) -> Submission:
    """Act on the submission as the person saw it. If it has moved on since, refuse."""
    require_party(user, submission, decision.action)
    confirm(user, consent)
    if decision.action == Action.APPROVE:
        transition_for(user, submission, decision.action)
        if not (document := Document.objects.get(pk=submission.document_id)).is_done:
            document.hurry()
            raise WrongState(gettext("The document is still being prepared. Try again shortly."))
    return carry_out(user, submission, decision)


@transaction.atomic
def carry_out(user: User, seen: Submission, decision: Decision) -> Submission:
    """Decide for a person who has already confirmed it."""
    for name in NEEDS[decision.action]:
        if not getattr(decision, name):
            raise refusal(name, gettext_noop("This is required."))
    Facility.objects.select_for_update().get(pk=seen.facility_id)
    submission = Submission.objects.get(pk=seen.pk)
    if submission.version != seen.version:
        raise WrongState(
            gettext("Someone else acted on this plan first. Its state is now: {state}.").format(
                state=submission.state.label
            )
        )
    transition, seat = transition_for(user, submission, decision.action)
    for event in _EFFECTS[decision.action](_Step(submission, decision, transition, seat)):
        announce(event)
    return Submission.objects.get(pk=seen.pk)


def _move_on(step: _Step) -> None:
    submission = step.submission
    submission.stage, submission.stage_since = step.transition.target, clock.now()
    submission.assignee = None
    submission.proposals.all().delete()


def _approve(step: _Step) -> list[Event]:
    submission, box = step.submission, step.submission.held_by
    seen = submission.document.latest()
    events, note = [], ""
    _move_on(step)
    if submission.stage == State.APPROVED:
        events = _start_term(submission, step.seat)
        with translation.override(submission.document.language):
            note = gettext("In force from {first:%d.%m.%Y} to {last:%d.%m.%Y}").format(
                first=submission.valid_from, last=submission.valid_until
            )
    order_signature(submission.document, box, step.seat, note, step.decision.signed_pdf)
    return [step.commit(box=box, document_sha256=seen.sha256 if seen else ""), *events]


def _start_term(submission: Submission, seat: Membership) -> list[Event]:
    today = clock.today()
    others = list(submission.facility.submissions.standing(today))
    submission.renews = next((old for old in others if _is_renewal(submission, old, today)), None)
    if submission.renews and submission.renews.valid_until:
        submission.valid_from = submission.renews.valid_until + clock.DAY
    else:
        submission.valid_from = today
    submission.valid_until = term.last_day(submission.valid_from)
    return [
        commit_event(_ended(old, today, State.SUPERSEDED), Action.SUPERSEDE, seat, by=submission.pk)
        for old in others
        if old != submission.renews
    ]


def _is_renewal(new: Submission, old: Submission, today: date) -> bool:
    """Art. 4.12: the same conditions, approved in the old term's last six months."""
    return (
        old.is_in_force_on(today)
        and old.ends_on is None
        and old.valid_until is not None
        and today >= term.renewal_opens(old.valid_until)
        and not annulling_changes(old.filing.snapshot.plan, new.filing.snapshot.plan)
    )


def _ended(submission: Submission, day: date, state: State) -> Submission:
    """Cut the term short. An earlier end that is already on record stands."""
    if submission.ends_on is None or day < submission.ends_on:
        submission.ends_on, submission.ends_as = day, state
    if submission.ends_on <= clock.today():
        submission.annulment_sought = False
        TransferOffer.objects.filter(submission=submission).delete()
    return submission


def _letter(step: _Step) -> Document:
    letter = order_document(LETTER_DOCUMENT, step.submission.document.language)
    order_signature(letter, LETTER_BOX, step.seat)
    return letter


def _refuse(step: _Step) -> list[Event]:
    _move_on(step)
    return [step.commit(_letter(step))]


def _withdraw(step: _Step) -> list[Event]:
    _move_on(step)
    return [step.commit()]


def _seek_annulment(step: _Step) -> list[Event]:
    step.submission.annulment_sought = True
    return [step.commit()]


def _annul(step: _Step) -> list[Event]:
    on_application, today = step.submission.annulment_sought, clock.today()
    _ended(step.submission, today, State.ANNULLED)
    step.submission.proposals.all().delete()
    letter = _letter(step)
    return [step.commit(letter, on_application=on_application, effective_on=today.isoformat())]


def _line_of_renewals(submission: Submission) -> list[Submission]:
    """A plan, those that it renews and those that renew it: all rest on the same conditions."""
    plans = list(submission.facility.submissions.ever_approved().order_by("pk"))
    first_of: dict[int, int] = {}
    for each in plans:
        first_of[each.pk] = first_of[each.renews_id] if each.renews_id else each.pk
    return [each for each in plans if first_of[each.pk] == first_of[submission.pk]]


def _report_change(step: _Step) -> list[Event]:
    submission, day = step.submission, step.decision.effective_on
    assert day is not None
    if day.year < _EARLIEST_YEAR:
        cause = gettext_noop("The year is {year}. Give all four of its digits.")
        raise refusal("effective_on", cause, year=day.year)
    affected = [
        each
        for each in _line_of_renewals(submission)
        if each.state in (State.APPROVED, State.EXPIRED) and day <= (each.valid_until or day)
    ]
    if not affected:
        raise refusal(
            "effective_on",
            gettext_noop("The plan expires on {last}, before that day."),
            last=str(submission.valid_until),
        )
    return [
        commit_event(
            _ended(each, day, State.ANNULLED),
            Action.REPORT_CHANGE,
            step.seat,
            step.decision.reason,
            change=step.decision.change,
            effective_on=day.isoformat(),
        )
        for each in affected
    ]


def possible_holders() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Organisation.Kind.OPERATOR, confirmed_at__isnull=False)


def _offer_transfer(step: _Step) -> list[Event]:
    holder, facility = step.decision.new_holder, step.submission.facility
    assert holder is not None
    if holder.pk == facility.operator_id or not possible_holders().contains(holder):
        raise refusal("new_holder", gettext_noop("Choose another confirmed operator."))
    TransferOffer.objects.create(
        submission=step.submission, new_holder=holder, notice=step.decision.reason
    )
    return [step.commit(other_party=holder.pk)]


def _cancel_transfer(step: _Step) -> list[Event]:
    holder_id = step.submission.offer.new_holder_id
    step.submission.offer.delete()
    return [step.commit(other_party=holder_id)]


def _accept_transfer(step: _Step) -> list[Event]:
    facility, offer = step.submission.facility, step.submission.offer
    old_holder_id, facility.operator = facility.operator_id, offer.new_holder
    facility.save(update_fields=["operator"])
    facility.commissions.current().filter(given_by=old_holder_id).update(ended_at=clock.now())
    offer.delete()
    step.submission.annulment_sought = False  # the old holder's application does not bind the new
    return [step.commit(other_party=old_holder_id)]


_EFFECTS: dict[Action, Callable[[_Step], list[Event]]] = {
    Action.APPROVE: _approve,
    Action.RETURN: _refuse,
    Action.REJECT: _refuse,
    Action.WITHDRAW: _withdraw,
    Action.SEEK_ANNULMENT: _seek_annulment,
    Action.ANNUL: _annul,
    Action.REPORT_CHANGE: _report_change,
    Action.OFFER_TRANSFER: _offer_transfer,
    Action.CANCEL_TRANSFER: _cancel_transfer,
    Action.ACCEPT_TRANSFER: _accept_transfer,
}
