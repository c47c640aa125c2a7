"""What the submission's page and the page for approving both show."""

from itertools import islice
from typing import Any

from approvals.workflow.findings import changes_since_previous, neighbours_of, ranked_remarks
from approvals.workflow.granting import granted_by
from approvals.workflow.hooks import submission_panels
from approvals.workflow.models import Submission
from approvals.workflow.rounds import Round, is_sent_again_unchanged, round_before
from portal.accounts.models import User
from portal.plans import access
from portal.runs.statements import temporary_statements

MAX_DIFFERENCES = 300


def briefing_on(submission: Submission, user: User) -> dict[str, Any]:
    snapshot, result = submission.filing.snapshot, submission.filing.result
    names, before = snapshot.names, round_before(submission)
    changes = islice(changes_since_previous(submission), MAX_DIFFERENCES + 1)
    context = {
        "snapshot": snapshot,
        "granted": granted_by(snapshot),
        "temporary": temporary_statements(
            names.in_rates(snapshot.granted.temporary), result, snapshot.catalogue
        ),
        "differences": [names.in_difference(each) for each in changes],
        "most_differences": MAX_DIFFERENCES,
        "round": Round(submission),
        "earlier_refusal": before and before.refusal,
        "is_unchanged": bool(submission.held_by) and is_sent_again_unchanged(submission),
        **submission_panels.context(submission, user),
    }
    if access.overseeing_seat(user, submission.facility):
        context |= {"remarks": ranked_remarks(submission), "neighbours": neighbours_of(submission)}
    return context
