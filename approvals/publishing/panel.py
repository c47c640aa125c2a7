from typing import Any

from django.conf import settings

from approvals.publishing.files import documents_of, holders_of, letters_of
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Submission
from portal.accounts.models import User


def papers_of(submission: Submission, user: User) -> dict[str, Any]:
    """What the panel of a submission's documents shows."""
    documents = documents_of(submission)
    takes_own = bool(settings.SIGNING_TRUST_ROOTS)
    return {
        "is_pending": any(each.is_unfinished for each in documents),
        "errors": [each.error for each in documents if each.error],
        "letters": [(PLANS[each.action].letter, each) for each in letters_of(submission)],
        "holders": holders_of(submission) if submission.signed_plan.is_done else [],
        "may_sign_own": takes_own and PLANS["approve"] in PLANS.open_actions(user, submission),
    }
