"""What the workflow leaves to the apps above it."""

from approvals.workflow.models import Submission
from portal.accounts.models import User
from portal.core.hooks import Panels

submission_panels: Panels[[Submission, User]] = Panels()
