"""Where a facility stands: its municipality, and shapes from a GIS or CAD file."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.catalogue.models import Municipality
from portal.core.translating import translated
from portal.plans import actions, gis_import
from portal.plans.content.enterprise import WORLD_SYSTEMS
from portal.plans.draft import Draft
from portal.plans.gis_reading import MAX_GIS_BYTES
from portal.plans.views.facility import editable_plan
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def _systems() -> list[tuple[str, str]]:
    named = [(key, translated(label)) for key, label in WORLD_SYSTEMS.items()]
    return [("", _("As the file says")), ("local", _("Local metres")), *named]


class MapFileForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy("KML, KMZ, GeoJSON, GeoPackage, DXF, or a Shapefile in a ZIP."),
    )
    target = forms.ChoiceField(
        label=gettext_lazy("What it holds"),
        choices=lambda: [(key, translated(label)) for key, label in gis_import.TARGETS.items()],
        widget=forms.RadioSelect,
    )
    system = forms.ChoiceField(
        label=gettext_lazy("Coordinates are given in"), choices=_systems, required=False
    )
    layer = forms.CharField(
        label=gettext_lazy("Layer"),
        help_text=gettext_lazy("Leave empty to take every layer."),
        max_length=200,
        required=False,
    )
    version = forms.CharField(widget=forms.HiddenInput)


class MunicipalityForm(forms.Form):
    municipality = forms.ModelChoiceField(
        Municipality.objects.all(), label=gettext_lazy("Municipality")
    )


def import_map(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    initial = {"version": actions.version_of(plan.content), "target": "boundary"}
    form = MapFileForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            given = form.cleaned_data | {"file": form.cleaned_data["file"].read(MAX_GIS_BYTES + 1)}
            gis_import.import_map(request.user, plan, **given)
            messages.success(request, _("Saved."))
            return redirect("plan-section", plan.pk, "layout")
    context = {"title": _("Import from a GIS or CAD file"), "button": _("Import"), "back": plan}
    return render_form(request, "forms/page.html", form, **context)


def municipality(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    where = Draft.of(plan).whereabouts
    likely = (where.municipality if where else None) or plan.facility.municipality
    form = MunicipalityForm(posted(request), initial={"municipality": likely})
    if form.is_valid():
        with refusals_shown_on(form):
            actions.correct_municipality(request.user, plan, **form.cleaned_data)
            return redirect(plan)
    context = {"title": _("Correct the municipality"), "button": _("Save"), "back": plan}
    return render_form(request, "forms/page.html", form, **context)
