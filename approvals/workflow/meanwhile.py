"""What befell a facility's approved plans, as it bears on the plan that is under review."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from approvals.workflow import entries
from approvals.workflow.models import UNDER_REVIEW, Event, State, Submission
from portal.core.clock import today
from portal.plans.changes import annulling_changes


def endings_meanwhile(submission: Submission) -> Iterator[tuple[Event, str]]:
    """Each annulment or change that was entered during the review or still lies ahead, in words."""
    is_being_approved = submission.stage == State.APPROVED and submission.valid_from is None
    if submission.stage not in UNDER_REVIEW and not is_being_approved:
        return
    submitted, told = submission.events.earliest("sequence").sequence, set()
    plans = submission.facility.submissions.ever_approved().order_by("pk")
    starts_on = entries.coming_change(plans.standing(today()))
    for plan in plans:
        for event in entries.endings_of(plan):
            fact = (event.effective_on, event.change)
            is_ahead = starts_on is not None and event.effective_on == starts_on
            if (event.sequence > submitted or is_ahead) and fact not in told:
                told.add(fact)
                yield event, _in_words(submission, plan, event, is_ahead=is_ahead)


def _in_words(submission: Submission, plan: Submission, event: Event, *, is_ahead: bool) -> str:
    if event.change is None:
        return _("{plan} was annulled during this review.").format(plan=plan.number)
    text = _(
        "A change at the facility from {day} annuls {plan}: {change}. "
        "This plan must describe the facility after it."
    )
    sentences = [text.format(day=event.effective_on, plan=plan.number, change=event.change.label)]
    if not plan.is_on_paper and not annulling_changes(
        plan.filing.snapshot.plan, submission.filing.snapshot.plan
    ):
        sentences.append(_("It shows no such change."))
    if is_ahead:
        sentences.append(_("If it is approved before that day, its term starts on that day."))
    return " ".join(sentences)
