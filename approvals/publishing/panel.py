from typing import Any

from django.conf import settings

from approvals.publishing.files import documents_of, holders_of, letters_of
from approvals.publishing.rendering import LETTER_TITLES
from approvals.workflow.models import Action, Submission
from approvals.workflow.transitions import open_actions
from portal.accounts.models import User


def papers_of(submission: Submission, user: User) -> dict[str, Any]:
    """What the panel of a submission's documents shows."""
    documents = documents_of(submission)
    takes_own = bool(settings.SIGNING_TRUST_ROOTS)
    return {
        "is_pending": any(each.is_unfinished for each in documents),
        "errors": [each.error for each in documents if each.error],
        "letters": [(LETTER_TITLES[Action(each.action)], each) for each in letters_of(submission)],
        "holders": holders_of(submission) if submission.document.is_done else [],
        "may_sign_own": takes_own and Action.APPROVE in open_actions(user, submission),
    }
