"""What a plan's page shows of its runs."""

from portal.plans.draft import Draft
from portal.runs.actions import current_run
from portal.runs.models import HEAVY_FIELDS, Run


def runs_of(draft: Draft) -> dict[str, Run | bool | None]:
    done = Run.objects.filter(plan__facility=draft.facility, state=Run.State.DONE)
    latest = done.defer(*HEAVY_FIELDS).order_by("created_at").last()
    current = current_run(draft)
    # A result may be large, so it is read only where the plan has a doubt.
    is_doubted = bool(
        current and current.complies and draft.site.doubts and current.result.rests_on_a_doubt
    )
    return {"current": current, "latest": latest, "rests_on_a_doubt": is_doubted}
