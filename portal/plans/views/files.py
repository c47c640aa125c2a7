"""A plan's files going in and out."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from portal.plans import actions, downloads, exchange
from portal.plans.forms import CopyForm, PlanFileForm
from portal.plans.views.facility import editable_plan, visible_plan
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def export_plan(request: SignedInRequest, pk: int) -> HttpResponse:
    return downloads.plan_file(visible_plan(request, pk))


def export_site(request: SignedInRequest, pk: int) -> HttpResponse:
    return downloads.site_file(visible_plan(request, pk))


def export_sources(request: SignedInRequest, pk: int) -> HttpResponse:
    return downloads.sources_file(visible_plan(request, pk))


def import_plan(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    initial = {"version": actions.version_of(plan.content)}
    form = PlanFileForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            content = form.cleaned_data["file"].read(exchange.MAX_PLAN_BYTES + 1)
            exchange.import_plan(request.user, plan, content, form.cleaned_data["version"])
            messages.success(request, _("Saved."))
            return redirect(plan)
    title = _("Import a whole plan")
    return render_form(request, "forms/page.html", form, title=title, button=title, back=plan)


def copy_plan(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    initial = {"version": actions.version_of(plan.content)}
    form = CopyForm(request.user, plan, posted(request), initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            given = form.cleaned_data
            actions.copy_plan(request.user, given["source"], plan, given["version"])
            messages.success(request, _("Saved."))
            return redirect(plan)
    title = _("Copy another facility's plan")
    return render_form(request, "forms/page.html", form, title=title, button=title, back=plan)


def drawing(request: SignedInRequest, pk: int, sha256: str) -> HttpResponse:
    return downloads.picture_file(request.user, pk, sha256)
