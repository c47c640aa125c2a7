"""Any method on a page of its own, for the questions that are not a plan's rate."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.formats import date_format
from pydantic.fields import FieldInfo

from calculations.methods import Method, Outcome, all_methods
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.plans.reading import Readable, readable
from portal.web.commas import warn_of_commas
from portal.web.forms import refusals_shown_on, render_form
from portal.web.record_fields import shown
from portal.web.table_upload import form_with_uploads, uploads_for


def method_list(request: HttpRequest) -> HttpResponse:
    by_origin = defaultdict(list)
    for method in all_methods().values():
        by_origin[method.origin].append(method)
    return render(request, "plans/methods.html", {"by_origin": dict(by_origin)})


def work_out(request: HttpRequest, name: str) -> HttpResponse:
    """Nothing is stored."""
    if (method := all_methods().get(name)) is None:
        raise Http404
    form = form_with_uploads(request, method.inputs, uploads_for(method.inputs))
    answer: dict[str, Any] = {}
    if form.is_valid():
        with refusals_shown_on(form):
            outcome = method.run(form.record.model_dump(mode="json"))
            answer = {"outcome": outcome, "record": _results(method, outcome)}
            warn_of_commas(request, form)
    return render_form(request, "plans/method.html", form, method=method, **answer)


def _results(method: Method, outcome: Outcome) -> Readable:
    return readable(method.results.model_validate(outcome.results), word=_rounded)


def _rounded(value: object, field: FieldInfo) -> str:
    if isinstance(value, float):
        return figure(value)
    if isinstance(value, date):
        return date_format(value)
    return EMPTY if value is None else translated(shown(value, field))
