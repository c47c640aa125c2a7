"""What a plan's page shows of its runs."""

from portal.plans.draft import Draft
from portal.runs.actions import current_run
from portal.runs.models import HEAVY_FIELDS, Run


def runs_of(draft: Draft) -> dict[str, Run | None]:
    done = Run.objects.filter(plan__facility=draft.facility, state=Run.State.DONE)
    latest = done.defer(*HEAVY_FIELDS).order_by("created_at").last()
    return {"current": current_run(draft), "latest": latest}
