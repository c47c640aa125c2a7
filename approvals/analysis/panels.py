"""What this app adds to the workflow's pages and API."""

from typing import Any

from approvals.analysis.filed import filed_result
from approvals.analysis.neighbours import together_for, together_with
from approvals.workflow.models import Submission
from portal.accounts.models import User
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.ground_wording import ground_context
from portal.runs.result_pages import map_context


def of_a_submission(submission: Submission, user: User) -> dict[str, Any]:
    calculated = filed_result(submission)
    context: dict[str, Any] = {"calculated": calculated}
    if access.overseeing_seat(user, submission.facility):
        if calculated.lines:
            context |= map_context(calculated)
        context["ground"] = ground_context(submission.filing.snapshot.ground)
        context["together"] = together_with(submission) if submission.held_by else None
    return context


def before_signing(draft: Draft) -> dict[str, Any]:
    return {"together": together_for(draft)}


def in_the_review(submission: Submission) -> dict[str, Any]:
    return together_with(submission).for_the_api
