"""What each action of Article 4 does to a filed plan, beyond moving it to its next state."""

from dataclasses import replace
from datetime import date

from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from approvals.workflow import entries, reservations, term
from approvals.workflow.asks import possible_holders
from approvals.workflow.holders import transfers_of
from approvals.workflow.models import State, Submission, TransferOffer
from calculations.messages import refusal
from portal.core import clock
from portal.filings.table import Step
from portal.plans.changes import annulling_changes


def approve(step: Step[Submission]) -> None:
    submission, box = step.filing, step.seat.organisation.territory
    findings = reservations.recorded(submission, step.given)
    seen, note = submission.signed_plan.latest(), ""
    if submission.stage == State.APPROVED:
        _start_term(step)
        with translation.override(submission.signed_plan.language):
            note = gettext("In force from {first:%d.%m.%Y} to {last:%d.%m.%Y}").format(
                first=submission.valid_from, last=submission.valid_until
            )
    step.sign(submission.signed_plan, box, note, step.given.get("signed_pdf", b""))
    step.commit(box=box, document_sha256=seen.sha256 if seen else "", findings=findings)


def _start_term(step: Step[Submission]) -> None:
    submission, today = step.filing, clock.today()
    others = list(submission.facility.submissions.standing(today))
    submission.renews = next((old for old in others if _is_renewal(submission, old, today)), None)
    if submission.renews and submission.renews.valid_until:
        submission.valid_from = submission.renews.valid_until + clock.DAY
    else:
        submission.valid_from = entries.coming_change(others) or today
    submission.valid_until = term.last_day(submission.valid_from)
    for old in others:
        if old.state_on(submission.valid_from) is State.APPROVED:
            step.cause(
                old, "supersede", by=submission.pk, day=entries.superseded_on(old, submission)
            )


def _is_renewal(new: Submission, old: Submission, today: date) -> bool:
    """Art. 4.12: the same conditions, approved in the old term's last six months.

    A paper permit does not say on what conditions it was granted.
    """
    return (
        old.is_in_force_on(today)
        and not old.is_on_paper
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
    _end_term(step, step.given["day"])
    step.commit(by=step.given["by"])


def seek_annulment(step: Step[Submission]) -> None:
    step.filing.annulment_sought = True
    step.commit()


def end_application(step: Step[Submission]) -> None:
    step.filing.annulment_sought = False
    step.filing.proposals.all().delete()
    step.commit()


def annul(step: Step[Submission]) -> None:
    """A renewal falls with the plan, unless the authority says why it keeps it."""
    submission, today = step.filing, clock.today()
    on_application, kept_because = submission.annulment_sought, step.given.get("keep_renewal", "")
    renewals = list(submission.renewals.standing(today))
    if kept_because and not renewals:
        raise refusal("keep_renewal", gettext_noop("This plan has no approved renewal."))
    _end_term(step, today)
    submission.proposals.all().delete()
    step.commit(
        on_application=on_application,
        effective_on=today.isoformat(),
        renewals=[each.number for each in renewals],
        renewal_kept_because=kept_because,
    )
    for renewal in [] if kept_because else renewals:
        step.cause(renewal, "annul", reason=step.reason)


def require_possible_change(submission: Submission, day: date, field: str) -> None:
    if day < submission.submitted_on:
        cause = gettext_noop(
            "The plan describes the facility as it was on {first}, so a change cannot be earlier."
        )
        raise refusal(field, cause, first=str(submission.submitted_on))
    last = max(each.valid_until or day for each in entries.line_of_renewals(submission))
    if day > last:
        cause = gettext_noop("The plan expires on {last}, before that day.")
        raise refusal(field, cause, last=str(last))


def report_change(step: Step[Submission]) -> None:
    day: date = step.given["effective_on"]
    require_possible_change(step.filing, day, "effective_on")
    for plan in entries.line_of_renewals(step.filing):
        if day <= (plan.valid_until or day):
            affected = replace(step, filing=plan)
            _end_term(affected, day)
            affected.commit(change=step.given["change"], effective_on=day.isoformat())


def offer_transfer(step: Step[Submission]) -> None:
    submission, holder, day = step.filing, step.given["new_holder"], step.given.get("effective_on")
    if holder.pk == submission.facility.operator_id or not possible_holders().contains(holder):
        raise refusal("new_holder", gettext_noop("Choose another confirmed operator."))
    first, last = first_day_for_transfer(submission), submission.valid_until
    if day and last and not first <= day <= last:
        cause = gettext_noop("The day must lie from {first} to {last}.")
        raise refusal("effective_on", cause, first=str(first), last=str(last))
    TransferOffer.objects.create(
        submission=submission, new_holder=holder, notice=step.reason, effective_on=day
    )
    step.commit(other_party=holder.pk)


def first_day_for_transfer(submission: Submission) -> date:
    return max([submission.submitted_on, *(each.day for each in transfers_of(submission))])


def cancel_transfer(step: Step[Submission]) -> None:
    holder_id = step.filing.offer.new_holder_id
    step.filing.offer.delete()
    step.commit(other_party=holder_id)


def accept_transfer(step: Step[Submission]) -> None:
    offer = step.filing.offer
    # The transfer before it may have been given a later day since the notice.
    day = max(offer.effective_on or clock.today(), first_day_for_transfer(step.filing))
    seller_id = pass_facility(step.filing, offer.new_holder_id)
    step.commit(other_party=seller_id, transferred_on=day.isoformat())


def confirm_claim(step: Step[Submission]) -> None:
    day: date | None = step.given["transferred_on"]
    holder_id = step.given["holder_id"]
    dated = {"transferred_on": day.isoformat()} if day else {}
    step.commit(other_party=pass_facility(step.filing, holder_id), holder=holder_id, **dated)


def pass_facility(submission: Submission, holder_id: int) -> int:
    """Returns the old holder, whose commissions, notices and applications do not bind the new."""
    facility = submission.facility
    old_holder_id, facility.operator_id = facility.operator_id, holder_id
    facility.save(update_fields=["operator"])
    facility.commissions.current().filter(given_by=old_holder_id).update(ended_at=clock.now())
    TransferOffer.objects.filter(submission__facility=facility).delete()
    facility.submissions.update(annulment_sought=False)
    submission.annulment_sought = False
    return old_holder_id


def attach_scan(step: Step[Submission]) -> None:
    scan = step.given["scan"]
    scan.submission = step.filing
    scan.save()
    step.commit(scan_sha256=scan.sha256)
