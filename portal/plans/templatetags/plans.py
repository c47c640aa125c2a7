"""Where a check's finding is mended, and names beside keys."""

from django import template
from django.urls import reverse

from calculations.findings import Finding
from calculations.messages import Message
from portal.catalogue.naming import SubstanceNames
from portal.core.translating import translated
from portal.plans.content import PlanContent
from portal.plans.derived import Derived
from portal.plans.naming import PlanNames
from portal.plans.stack_table import Stacks
from portal.web.names import with_name
from portal.web.record_tables import MOST_ROWS_AS_INPUTS, anchor_of

register = template.Library()


@register.simple_tag
def address_of(finding: Finding, plan_pk: int, content: PlanContent) -> str:
    """A simple plant's stacks are mended in their one table."""
    place = finding.place_in_section if finding.section == "stacks" else None
    is_small = len(content.layout.sources) <= MOST_ROWS_AS_INPUTS
    # An unfinished row is counted among the typed rows, which only its own page has.
    if place is None and is_small and finding.name != "unfinished-row":
        place = Stacks(content).place_of(finding.place)
    if place:
        return f"{reverse('plan-stacks', args=[plan_pk])}#{anchor_of(place)}"
    page = reverse("plan-section", args=[plan_pk, finding.section])
    return f"{page}#{anchor_of(finding.place_in_section)}"


register.filter("named", with_name)
register.simple_tag(lambda: SubstanceNames(), name="substance_names")


@register.filter
def in_names(text: Message, names: PlanNames) -> str:
    return translated(names.in_message(text))


@register.filter
def release_in(number: int, draft: Derived) -> str:
    return draft.names.release(number)
