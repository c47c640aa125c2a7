"""What the register leaves to the apps above it."""

from approvals.register.nearby import Nearby
from approvals.workflow.models import Submission
from portal.core.hooks import Hook, Panels

entry_panels: Panels[[Submission]] = Panels()
near_panels: Panels[[Nearby]] = Panels()
exceeded_together: Hook[[Submission], set[str]] = Hook("tell what a plan and its neighbours exceed")
