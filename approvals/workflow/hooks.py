"""What the workflow leaves to the apps above it."""

from approvals.workflow.models import Submission
from portal.accounts.models import User
from portal.core.hooks import Hook, Panels
from portal.plans.draft import Draft

submission_panels: Panels[[Submission, User]] = Panels()
signing_panels: Panels[[Draft]] = Panels()
review_fields: Panels[[Submission]] = Panels()
after_filing: Hook[[Submission], object] = Hook("calculate a plan with its neighbours")
