"""The three steps that a new plan is led through."""

from typing import NamedTuple

from calculations.messages import gettext_noop as _
from portal.plans.draft import Draft


class Step(NamedTuple):
    url_name: str
    title: str
    sections: tuple[str, ...]


WORKS = Step("plan-works", _("The enterprise"), ("enterprise", "narrative"))
AREA = Step("plan-area", _("The area"), ("climate", "background", "drawings"))
STACKS = Step("plan-stacks", _("Stacks and what they emit"), ("stacks", "layout", "releases"))
STEPS = (WORKS, AREA, STACKS)


def next_step(draft: Draft) -> Step | None:
    """The first that still lacks something."""
    lacking = {
        each.section for each in draft.errors if each.name.startswith(("missing", "unfinished"))
    }
    return next((step for step in STEPS if lacking.intersection(step.sections)), None)
