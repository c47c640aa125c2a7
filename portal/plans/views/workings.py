"""Rates that come from a method: the list with their working, and each one's form."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from pydantic import create_model

from calculations.messages import InputError
from calculations.methods import Method, release_methods
from calculations.records import Record
from portal.plans.content.releases import CalculatedRate, Workings
from portal.plans.inventory import FUEL_LIST_INPUTS, burns_fuel, work_out
from portal.plans.views.facility import editable_plan, visible_plan
from portal.plans.views.sections import SectionEdit, suggestions_for
from portal.web.forms import posted, refusals_shown_on
from portal.web.pages import SignedInRequest
from portal.web.record_forms import RecordForm
from portal.web.table_upload import form_with_uploads, uploads_for


def rate_list(request: SignedInRequest, pk: int) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), "workings")
    rates = edit.stored.rates
    form = forms.Form(posted(request))
    if form.is_valid():
        kept = [rate for row, rate in enumerate(rates) if str(row) != request.POST.get("remove")]
        if edit.save(form, lambda: Workings(rates=tuple(kept))):
            return redirect("plan-workings", pk)
    methods = release_methods()
    rows = [(rate, methods.get(rate.method), _outcome(rate, edit)) for rate in rates]
    return edit.page("plans/workings.html", form, rows=rows, methods=methods.values())


def _outcome(rate: CalculatedRate, edit: SectionEdit) -> object:
    try:
        return work_out(rate, edit.plan.content.enterprise.fuels)[1]
    except InputError:
        return None  # the section's checks say why


def edit_rate(request: SignedInRequest, pk: int, row: int | None = None) -> HttpResponse:
    edit = SectionEdit(request, editable_plan(request, pk), "workings")
    rates = list(edit.stored.rates)
    if row is not None and row >= len(rates):
        raise Http404
    name = request.GET.get("method") if row is None else rates[row].method
    if (method := release_methods().get(name or "")) is None:
        raise Http404
    stored: dict[str, Any] = {"code": method.substance_code} | request.GET.dict()
    if row is not None:
        stored = rates[row].model_dump() | rates[row].inputs
    form = _rate_form(request, edit, method, stored)
    if form.is_valid():
        with refusals_shown_on(form):
            rate = _rate_from(form.record.model_dump(mode="json"), method)
            work_out(rate, edit.plan.content.enterprise.fuels)
            rates[slice(len(rates), None) if row is None else slice(row, row + 1)] = [rate]
            if edit.save(form, lambda: Workings.model_construct(rates=tuple(rates))):
                return redirect("plan-workings", pk)
    return edit.page("plans/rate.html", form, method=method)


def _rate_form(
    request: SignedInRequest, edit: SectionEdit, method: Method, stored: dict[str, Any]
) -> RecordForm[Any]:
    """One form for where the rate belongs and for the method's own inputs."""
    fuel = ["fuel", "fuel_share_pct"] if burns_fuel(method) else []
    own = ["release", "code", *fuel, "basis", "fine"]
    fields = {name: CalculatedRate.model_fields[name] for name in own}
    fields |= {
        name: field
        for name, field in method.release_inputs.model_fields.items()
        if not (burns_fuel(method) and name in FUEL_LIST_INPUTS)
    }
    typed: dict[str, Any] = {name: (field.annotation, field) for name, field in fields.items()}
    shape = create_model("RateWithInputs", __base__=Record, **typed)
    fuels = {fuel.name: "" for fuel in edit.plan.content.enterprise.fuels}
    suggestions = {**suggestions_for(edit.plan), "fuel": fuels}
    form = form_with_uploads(
        request, shape, uploads_for(shape), stored=stored, suggestions=suggestions
    )
    if burns_fuel(method):
        form.fields["fuel"].help_text = _("The enterprise's list gives its amount and properties.")
        form.fields["fuel_g_s"].help_text = _("By mass, for gas too: litres a second × density.")
    return form


def _rate_from(values: dict[str, Any], method: Method) -> CalculatedRate:
    own = {name: values.pop(name) for name in CalculatedRate.model_fields if name in values}
    return CalculatedRate(**own, method=method.name, inputs=values)
