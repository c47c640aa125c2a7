"""The working time that a release source takes from its enterprise."""

import math
from copy import deepcopy

from portal.plans.content import PlanContent
from portal.plans.content.enterprise import Enterprise
from portal.plans.unfinished import WAITING_STACKS, Unfinished
from portal.web.record_fields import typed


def working_time(
    enterprise: Enterprise, hours_year: float | None = None
) -> dict[str, float | None]:
    days, hours_day = enterprise.working_days, enterprise.working_hours
    if not days or not hours_day:
        return {"hours_year": hours_year, "hours_day": None}
    if hours_year is None:
        return {"hours_year": days * hours_day, "hours_day": hours_day}
    return {"hours_year": hours_year, "hours_day": min(24, math.ceil(10 * hours_year / days) / 10)}


def with_working_time_carried(before: PlanContent, after: PlanContent) -> PlanContent:
    """Release sources that worked exactly the enterprise's hours go on doing so."""
    old, new = working_time(before.enterprise), working_time(after.enterprise)
    if old == new or None in (old["hours_day"], new["hours_day"]):
        return after
    sources = tuple(
        each.model_copy(update=new) if each.model_dump(include=set(old)) == old else each
        for each in after.releases.sources
    )
    releases = after.releases.model_copy(update={"sources": sources})
    return after.model_copy(update={"releases": releases})


def waiting_for_working_time(before: PlanContent, waiting: Unfinished) -> Unfinished:
    """An unfinished stack that shows the enterprise's hours takes them afresh once it is whole."""
    usual = typed(working_time(before.enterprise)["hours_year"])
    rows = deepcopy(waiting.get(WAITING_STACKS, []))
    for row in rows:
        if row["cells"]["hours_year"] == usual:
            row["cells"]["hours_year"] = ""
    return waiting | {WAITING_STACKS: rows} if rows else waiting
