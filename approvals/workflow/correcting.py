"""A mistaken entry is struck by a new signed event, which may give the right day in its place."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from approvals.workflow import entries
from approvals.workflow.effects import pass_facility, require_possible_change
from approvals.workflow.holders import transfers_of
from approvals.workflow.models import Event, State, Submission, TransferOffer
from calculations.messages import refusal
from portal.core import clock
from portal.core.refusals import WrongState
from portal.filings.table import Step


def correct(step: Step[Submission]) -> None:
    found = (e for e in entries.correctable(step.filing) if e.sequence == step.given["entry"])
    if (entry := next(found, None)) is None:
        raise refusal("entry", _("Choose an annulment, a change, a transfer or a paper record."))
    day: date | None = step.given.get("right_day")
    if day and entry.records not in (entries.CHANGE, entries.TRANSFER):
        raise refusal("right_day", _("Only a change or a transfer can be given another day."))
    if entry.records == entries.TRANSFER:
        _correct_transfer(step, entry, day)
    elif entry.records == entries.RECORD:
        _strike_paper(step, entry)
    else:
        _correct_ending(step, entry, day)


def _correct_ending(step: Step[Submission], entry: Event, day: date | None) -> None:
    """The same fact is corrected on every renewal that it reached."""
    if day:
        require_possible_change(step.filing, day, "right_day")
    line = entries.line_of_renewals(step.filing)
    for plan in line:
        endings = entries.endings_of(plan)
        struck = [each.sequence for each in endings if _fact(each) == _fact(entry)]
        days = [e.effective_on for e in endings if e.effective_on and e.sequence not in struck]
        anew: dict[str, Any] = {}
        if day and day <= (plan.valid_until or day):
            anew = {"change": entry.details["change"], "effective_on": day.isoformat()}
            days.append(day)
        if struck or anew:
            _settle_end(plan, min(days, default=None))
            replace(step, filing=plan).commit(corrects=entry.records, strikes=struck, **anew)
    _require_one_in_force(step.filing)


def _fact(event: Event) -> tuple[object, ...]:
    return event.records, event.effective_on, event.change


def _settle_end(plan: Submission, annulled_on: date | None) -> None:
    """A plan that was approved meanwhile keeps its term, and so cuts this one short."""
    ends = [(annulled_on, State.ANNULLED)] if annulled_on else []
    for other in plan.facility.submissions.ever_approved():
        is_later = (other.stage_since, other.pk) > (plan.stage_since, plan.pk)
        is_struck = other.is_on_paper and other.last_day_in_force is None
        assert other.valid_from is not None
        if is_later and not is_struck and other.valid_from <= (plan.valid_until or date.max):
            ends.append((entries.superseded_on(plan, other), State.SUPERSEDED))
    plan.ends_on, plan.ends_as = min(ends) if ends else (None, "")
    if plan.state is not State.APPROVED:
        plan.annulment_sought = False
        TransferOffer.objects.filter(submission=plan).delete()


def _require_one_in_force(submission: Submission) -> None:
    plans = submission.facility.submissions.ever_approved().order_by("valid_from")
    last = date.min
    for plan in plans:
        if plan.valid_from and plan.last_day_in_force:
            if plan.valid_from <= last:
                text = gettext("The facility would have two plans in force on {day}.")
                raise WrongState(text.format(day=plan.valid_from))
            last = plan.last_day_in_force


def _strike_paper(step: Step[Submission], entry: Event) -> None:
    permit = step.filing
    permit.ends_on = min(filter(None, (permit.valid_from, clock.today())))
    permit.ends_as, permit.annulment_sought = State.ANNULLED, False
    TransferOffer.objects.filter(submission=permit).delete()
    step.commit(corrects=entry.records, strikes=[entry.sequence])


def _correct_transfer(step: Step[Submission], entry: Event, day: date | None) -> None:
    transfers, facility = transfers_of(step.filing), step.filing.facility
    place = [each.event.sequence for each in transfers].index(entry.sequence)
    seller_id, earlier, later = (
        transfers[place].seller_id,
        transfers[:place],
        transfers[place + 1 :],
    )
    details = {"corrects": entry.records, "strikes": [entry.sequence], "other_party": seller_id}
    if day:
        first = max([step.filing.submitted_on, *(each.day for each in earlier)])
        last = min([clock.today(), *(each.day for each in later)])
        if not first <= day <= last:
            cause = _("The day must lie from {first} to {last}.")
            raise refusal("right_day", cause, first=str(first), last=str(last))
        first_entered = entry.details.get("first_entered", entry.sequence)
        step.commit(**details, transferred_on=day.isoformat(), first_entered=first_entered)
        return
    if later:
        raise refusal("entry", _("The facility has changed hands since. Strike that entry first."))
    if facility.submissions.under_review().exists():
        text = gettext("Another plan of this facility is under review. It must be settled first.")
        raise WrongState(text)
    buyer_id = pass_facility(step.filing, seller_id)
    step.commit(**details | {"other_party": buyer_id, "holder": seller_id})
