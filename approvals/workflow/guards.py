"""What may stand in an action's way. Each gives its obstacle in words, or nothing."""

from django.utils.translation import gettext as _

from approvals.workflow.entries import correctable
from approvals.workflow.models import Submission
from portal.core.clock import today


def no_transfer_waits(submission: Submission) -> str | None:
    if submission.facility.submissions.standing(today()).exclude(offer=None).exists():
        return _("A transfer is already waiting for its answer.")
    return None


def a_transfer_waits(submission: Submission) -> str | None:
    return None if hasattr(submission, "offer") else _("No transfer is waiting.")


def annulment_is_not_sought(submission: Submission) -> str | None:
    return _("Annulment has already been applied for.") if submission.annulment_sought else None


def no_other_plan_is_under_review(submission: Submission) -> str | None:
    if submission.facility.submissions.under_review().exists():
        return _("Another plan of this facility is under review. It must be settled first.")
    return None


def annulment_is_sought(submission: Submission) -> str | None:
    return None if submission.annulment_sought else _("No application for annulment is waiting.")


def the_transfers_day_has_come(submission: Submission) -> str | None:
    day = submission.offer.effective_on
    if day and day > today():
        return _("The transfer is dated {day}. Accept it on that day or later.").format(day=day)
    return None


def has_an_entry_to_correct(submission: Submission) -> str | None:
    return None if correctable(submission) else _("This plan has no entry that can be corrected.")


def is_on_paper(submission: Submission) -> str | None:
    return None if submission.is_on_paper else _("This plan was not granted on paper.")
