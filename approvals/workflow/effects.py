"""What each action of Article 4 does to a filed plan, beyond moving it to its next state."""

from dataclasses import replace
from datetime import date

from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from approvals.workflow import reservations, term
from approvals.workflow.asks import possible_holders
from approvals.workflow.models import State, Submission, TransferOffer
from calculations.messages import refusal
from portal.core import clock
from portal.filings.table import Step
from portal.plans.changes import annulling_changes

# A browser's date field takes 26 for the year 26, and nothing undoes a report.
_EARLIEST_YEAR = 1900


def approve(step: Step[Submission]) -> None:
    submission, box = step.filing, step.seat.organisation.territory
    findings = reservations.recorded(submission, step.given)
    seen, note = submission.document.latest(), ""
    if submission.stage == State.APPROVED:
        _start_term(step)
        with translation.override(submission.document.language):
            note = gettext("In force from {first:%d.%m.%Y} to {last:%d.%m.%Y}").format(
                first=submission.valid_from, last=submission.valid_until
            )
    step.sign(submission.document, box, note, step.given.get("signed_pdf", b""))
    step.commit(box=box, document_sha256=seen.sha256 if seen else "", findings=findings)


def _start_term(step: Step[Submission]) -> None:
    submission, today = step.filing, clock.today()
    others = list(submission.facility.submissions.standing(today))
    submission.renews = next((old for old in others if _is_renewal(submission, old, today)), None)
    if submission.renews and submission.renews.valid_until:
        submission.valid_from = submission.renews.valid_until + clock.DAY
    else:
        submission.valid_from = today
    submission.valid_until = term.last_day(submission.valid_from)
    for old in others:
        if old != submission.renews:
            step.cause(old, "supersede", by=submission.pk)


def _is_renewal(new: Submission, old: Submission, today: date) -> bool:
    """Art. 4.12: the same conditions, approved in the old term's last six months."""
    return (
        old.is_in_force_on(today)
        and old.ends_on is None
        and old.valid_until is not None
        and today >= term.renewal_opens(old.valid_until)
        and not annulling_changes(old.filing.snapshot.plan, new.filing.snapshot.plan)
    )


def _end_term(step: Step[Submission], day: date) -> None:
    """Cut the term short. An earlier end that is already on record stands."""
    submission = step.filing
    if submission.ends_on is None or day < submission.ends_on:
        submission.ends_on, submission.ends_as = day, step.transition.target
    if submission.ends_on <= clock.today():
        submission.annulment_sought = False
        TransferOffer.objects.filter(submission=submission).delete()


def supersede(step: Step[Submission]) -> None:
    _end_term(step, clock.today())
    step.commit(by=step.given["by"])


def seek_annulment(step: Step[Submission]) -> None:
    step.filing.annulment_sought = True
    step.commit()


def annul(step: Step[Submission]) -> None:
    on_application, today = step.filing.annulment_sought, clock.today()
    _end_term(step, today)
    step.filing.proposals.all().delete()
    step.commit(on_application=on_application, effective_on=today.isoformat())


def _line_of_renewals(submission: Submission) -> list[Submission]:
    """A plan, those that it renews and those that renew it: all rest on the same conditions."""
    plans = list(submission.facility.submissions.ever_approved().order_by("pk"))
    first_of: dict[int, int] = {}
    for each in plans:
        first_of[each.pk] = first_of[each.renews_id] if each.renews_id else each.pk
    return [each for each in plans if first_of[each.pk] == first_of[submission.pk]]


def report_change(step: Step[Submission]) -> None:
    day: date = step.given["effective_on"]
    if day.year < _EARLIEST_YEAR:
        cause = gettext_noop("The year is {year}. Give all four of its digits.")
        raise refusal("effective_on", cause, year=day.year)
    affected = [
        replace(step, filing=each)
        for each in _line_of_renewals(step.filing)
        if each.state in (State.APPROVED, State.EXPIRED) and day <= (each.valid_until or day)
    ]
    if not affected:
        cause = gettext_noop("The plan expires on {last}, before that day.")
        raise refusal("effective_on", cause, last=str(step.filing.valid_until))
    for each in affected:
        _end_term(each, day)
        each.commit(change=step.given["change"], effective_on=day.isoformat())


def offer_transfer(step: Step[Submission]) -> None:
    holder = step.given["new_holder"]
    if holder.pk == step.filing.facility.operator_id or not possible_holders().contains(holder):
        raise refusal("new_holder", gettext_noop("Choose another confirmed operator."))
    TransferOffer.objects.create(submission=step.filing, new_holder=holder, notice=step.reason)
    step.commit(other_party=holder.pk)


def cancel_transfer(step: Step[Submission]) -> None:
    holder_id = step.filing.offer.new_holder_id
    step.filing.offer.delete()
    step.commit(other_party=holder_id)


def accept_transfer(step: Step[Submission]) -> None:
    facility, offer = step.filing.facility, step.filing.offer
    old_holder_id, facility.operator = facility.operator_id, offer.new_holder
    facility.save(update_fields=["operator"])
    facility.commissions.current().filter(given_by=old_holder_id).update(ended_at=clock.now())
    offer.delete()
    step.filing.annulment_sought = False  # the old holder's application does not bind the new
    step.commit(other_party=old_holder_id)
