"""Checks on a plan that need to know what has been approved."""

from collections.abc import Iterator

from approvals.workflow.models import Submission
from calculations.dispersion.doubt import Caution
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.core.clock import today
from portal.plans.checks.finding import Severity, check, doubted
from portal.plans.derived import Derived

ALREADY_PERMITTED = "construction-with-plan-in-force"


@check(ALREADY_PERMITTED, Severity.WARNING)
def already_permitted(draft: Derived) -> Iterator[Problem]:
    if draft.content.enterprise.status != "construction":
        return
    earlier = Submission.objects.ever_approved().filter(facility=draft.facility.pk)
    if plan := earlier.filter(valid_from__lte=today()).order_by("valid_from").last():
        yield doubted(
            "enterprise.status",
            _(
                "The facility is marked as under construction, which counts only a fifth of the "
                "background. But it has been allowed to emit under plan {number}. Is it operating?"
            ),
            Caution(site={"status": "operating"}),
            number=plan.number,
        )
