"""Template tags and filters that every template has."""

from django import template

from portal.core.figures import figure, share
from portal.core.translating import translated
from portal.web.forms import complaints_of
from portal.web.record_tables import anchor_of

register = template.Library()

register.filter("anchor", anchor_of)
register.filter("complaints", complaints_of)
register.filter("figure", figure)
register.filter("share", share)
register.filter("translated", translated)
