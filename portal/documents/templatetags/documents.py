import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from portal.documents.plan.tables import tonnes_in_words

register = template.Library()
register.filter("tonnes", tonnes_in_words)

_UNIT = re.compile(r"\b\w{1,4}/\w{1,5}\b")


@register.filter
def units_unbroken(heading: str) -> SafeString:
    """A line may otherwise break after the stroke of g/s."""
    return mark_safe(_UNIT.sub(r'<span class="unit">\g<0></span>', escape(heading)))
