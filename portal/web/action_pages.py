"""A page that is one form and one action."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from portal.web.commas import warn_of_commas
from portal.web.forms import refusals_shown_on, render_form


def action_page(
    request: HttpRequest, form: forms.BaseForm, act: Callable[[], Any], **texts: Any
) -> HttpResponse:
    """`act` returns the record or address to go on to. `texts` are those of `forms/page.html`."""
    if form.is_valid():
        with refusals_shown_on(form):
            done = act()
            warn_of_commas(request, form)
            return redirect(done)
    return render_form(request, "forms/page.html", form, **{"button": texts["title"], **texts})
