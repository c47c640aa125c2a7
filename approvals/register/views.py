from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from approvals.register import hooks
from approvals.register.entries import RegisterFilter, history_of, public_plans, status_on
from approvals.register.nearby import MOST_RADIUS_KM, USUAL_RADIUS_KM, permitted_near
from approvals.register.plain_words import in_plain_words
from approvals.workflow.exports import submissions_csv
from approvals.workflow.granting import granted_by
from approvals.workflow.holders import Holders, holder_of
from calculations.dispersion.site_checks import GEORGIA_DEGREES
from portal.catalogue.extract import extract_for
from portal.core.clock import today
from portal.plans.mapping import picker_setup
from portal.runs.statements import ground_statements, temporary_statements
from portal.web.forms import NumberField, render_form
from portal.web.pages import page_of

WEST, SOUTH, EAST, NORTH = GEORGIA_DEGREES


@login_not_required
def register(request: HttpRequest) -> HttpResponse:
    found = RegisterFilter(request.GET, public_plans())
    if "export" in request.GET and found.is_valid():
        return submissions_csv(found.qs, found.day)
    page = page_of(request, found.qs if found.is_valid() else [])
    holders = Holders([each.facility_id for each in page])
    rows = [(each, status_on(each, found.day), holders.of(each, found.day)) for each in page]
    context = {"page": page, "rows": rows, "day": found.day, "is_filtered": found.is_narrowed}
    return render_form(request, "register/register.html", found.form, **context)


@login_not_required
def entry(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(public_plans(), pk=pk)
    granted = submission.granted
    temporary, excess = [], []
    if submission.is_on_paper:
        catalogue = extract_for(each.code for each in granted.totals)
        by_source = [(catalogue.name_of(each.code), each) for each in granted.by_source]
    else:
        snapshot, result = submission.filing.snapshot, submission.filing.result
        catalogue, by_source = snapshot.catalogue, granted_by(snapshot).by_source
        rates = snapshot.names.in_rates(granted.temporary_on(today()))
        temporary = temporary_statements(rates, result, catalogue)
        excess = ground_statements(result, catalogue)  # the names of places are not public
    others = public_plans().filter(facility=submission.facility_id).exclude(pk=pk)
    context = {
        "submission": submission,
        "holder": holder_of(submission, today()),
        "status": status_on(submission, today()),
        "plain": in_plain_words(submission),
        "catalogue": catalogue,
        "limits": [(catalogue.name_of(each.code), each) for each in submission.limits.all()],
        "by_source": by_source,
        "by_year": [(catalogue.name_of(each.code), each) for each in submission.limits_by_year],
        "temporary": temporary,
        "excess": excess,
        "history": history_of(submission),
        "others": [(each, status_on(each, today())) for each in others.order_by("-pk")],
    }
    return render(request, "register/entry.html", context | hooks.entry_panels.context(submission))


class NearForm(forms.Form):
    longitude = NumberField(label=_("Longitude"), min_value=WEST, max_value=EAST)
    latitude = NumberField(label=_("Latitude"), min_value=SOUTH, max_value=NORTH)
    radius_km = NumberField(
        label=_("Within, km"),
        min_value=0.1,
        max_value=MOST_RADIUS_KM,
        required=False,
        initial=USUAL_RADIUS_KM,
        widget=forms.TextInput({"placeholder": USUAL_RADIUS_KM}),
    )


@login_not_required
def near(request: HttpRequest) -> HttpResponse:
    form = NearForm(request.GET or None)
    nearby = permitted_near(**form.cleaned_data) if form.is_valid() else None
    picker = picker_setup(None)
    if nearby:
        picker["at"] = (form.cleaned_data["longitude"], form.cleaned_data["latitude"])
        picker["marks"] = [
            {
                "name": plan.name,
                "longitude": plan.longitude,
                "latitude": plan.latitude,
                "url": reverse("register-entry", args=[plan.pk]),
            }
            for plan in (each.submission for each in nearby.plans)
        ]
    panels = hooks.near_panels.context(nearby) if nearby else {}
    return render_form(request, "register/near.html", form, nearby=nearby, picker=picker, **panels)
