import re
from typing import Any

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from portal.documents.plan.tables import Table, tonnes_in_words

register = template.Library()
register.filter("tonnes", tonnes_in_words)

_UNIT = re.compile(r"\b\w{1,4}/\w{1,5}\b")


@register.filter
def units_unbroken(heading: str) -> SafeString:
    """A line may otherwise break after the stroke of g/s."""
    return mark_safe(_UNIT.sub(r'<span class="unit">\g<0></span>', escape(heading)))


@register.simple_tag(takes_context=True)
def parts_of(context: template.Context, table: Table, style: str, is_wide: bool) -> dict[str, Any]:
    """A table's blocks, with strips in place of as many as the document's `strips` will draw."""
    if strips := context.get("strips"):
        return strips.parts_of(table, style == "roomy", bool(is_wide))
    return {"body": [{"block": block} for block in table.body]}
