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
    sources = draft.content.layout.sources
    if not (stacks := [each for each in sources if each.is_to_be_raised]):
        return
    yield doubted(
        f"layout.sources[{sources.index(stacks[0])}].height_today_m",
        _("The plan counts on stacks that are still to be raised, in metres: {stacks}."),
        Caution(sources={each.number: {"height_m": each.height_today_m} for each in stacks}),
        stacks="; ".join(
            f"{draft.names.source(each.number)} {each.height_today_m:g} → {each.height_m:g}"
            for each in stacks
        ),
    )
