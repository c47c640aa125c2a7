from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from calculations.odour.standards import ODORANTS
from portal.catalogue.models import Municipality
from portal.odour import actions
from portal.odour.models import rulings_in_force, standards_in
from portal.plans.odour.standards import Standards
from portal.plans.odour.wording import standards_in_words
from portal.web.commas import warn_of_commas
from portal.web.forms import posted, render_form
from portal.web.pages import SignedInRequest
from portal.web.record_forms import RecordForm


def standards(request: SignedInRequest) -> HttpResponse:
    form = forms.Form(request.GET if "municipality" in request.GET else None)
    form.fields["municipality"] = forms.ModelChoiceField(
        Municipality.objects.all(), label=_("Municipality")
    )
    if form.is_valid():
        return redirect("odour-standard", form.cleaned_data["municipality"].pk)
    rulings = [(each, standards_in_words(each.standards)) for each in rulings_in_force()]
    return render_form(request, "odour/standards.html", form, rulings=rulings)


def municipality_page(request: SignedInRequest, pk: int) -> HttpResponse:
    municipality = get_object_or_404(Municipality, pk=pk)
    form = RecordForm(Standards, posted(request), stored=standards_in(municipality).model_dump())
    if form.is_bound:
        actions.require_setter(request.user, municipality)
    if form.is_valid():
        actions.set_standards(request.user, municipality, form.record)
        messages.success(request, _("Saved."))
        warn_of_commas(request, form)
        return redirect("odour-standards")
    history = municipality.odour_rulings.select_related("authority")[:20]
    return render_form(
        request,
        "odour/municipality.html",
        form,
        municipality=municipality,
        may_set=actions.standard_setter(request.user, municipality),
        rulings=[(each, standards_in_words(each.standards)) for each in history],
        odorants=ODORANTS.values(),
    )
