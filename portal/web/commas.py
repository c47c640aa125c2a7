"""A form reads `1,200` as 1.2, though an English spreadsheet pastes 1200 that way."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from portal.web.record_fields import read_number, typed
from portal.web.record_forms import RecordForm

_MOST_TOLD = 3


def warn_of_commas(request: HttpRequest, form: forms.BaseForm) -> None:
    """Call it once the form is taken: a house may have moved, or an excess vanished."""
    text = _("{place}: {given} was read as {number}. If you meant {thousands}, correct it.")
    doubts = list(form.doubtful_commas()) if isinstance(form, RecordForm) else []
    for place, given in doubts[:_MOST_TOLD]:
        number, thousands = typed(read_number(given)), given.replace(",", "")
        values = {"place": place, "given": given, "number": number, "thousands": thousands}
        messages.warning(request, text.format(**values))
    if rest := doubts[_MOST_TOLD:]:
        text = _("{count} more figures raise the same doubt.")
        messages.warning(request, text.format(count=len(rest)))
