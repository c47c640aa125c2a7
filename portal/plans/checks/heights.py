"""Heights that the plan counts on, and the stacks do not have yet."""

from collections.abc import Iterator

from calculations.dispersion.doubt import Caution
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, check, doubted
from portal.plans.derived import Derived

UNBUILT_STACK = "unbuilt-stack"


@check(UNBUILT_STACK, Severity.WARNING)
def unbuilt_stack(draft: Derived) -> Iterator[Problem]:
    """One doubt for all, since each may comply at today's height while together they do not."""
    today_m = {
        row: source.height_today_m
        for row, source in enumerate(draft.content.layout.sources)
        if source.height_today_m is not None and source.height_today_m < source.height_m
    }
    if not today_m:
        return
    stacks = [(draft.content.layout.sources[row], metres) for row, metres in today_m.items()]
    yield doubted(
        f"layout.sources[{min(today_m)}].height_today_m",
        _("The plan counts on stacks that are still to be raised, in metres: {stacks}."),
        Caution(sources={each.number: {"height_m": metres} for each, metres in stacks}),
        stacks="; ".join(
            f"{draft.names.source(each.number)} {metres:g} → {each.height_m:g}"
            for each, metres in stacks
        ),
    )
