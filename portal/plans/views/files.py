"""A plan's files going in and out."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from portal import access
from portal.plans import actions, exchange
from portal.plans.draft import Draft
from portal.plans.forms import CopyForm, PlanFileForm
from portal.plans.source_import import source_rows
from portal.plans.views.facility import editable_plan, visible_plan
from portal.tables.writing import write_workbook
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import XLSX, SignedInRequest, download

JSON = "application/json"


def export_plan(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    return download(exchange.export_plan(plan), f"{plan}.json", JSON)


def export_site(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    site = Draft.of(plan).site.model_dump_json(indent=1, exclude_none=True)
    return download(site, f"{plan}.site.json", JSON)


def export_sources(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    workbook = write_workbook({_("Emission sources"): source_rows(Draft.of(plan))})
    return download(workbook, f"{plan}.xlsx", XLSX)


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
    upload = get_object_or_404(access.uploads_of(request.user), facility=pk, sha256=sha256)
    name = f"drawing.{upload.media_type.removeprefix('image/')}"
    return download(upload.read(), name, upload.media_type, inline=True)
