"""Importing a source table: upload, preview with a correctable mapping, then all or nothing."""

from typing import Any

from django.contrib import messages
from django.core.cache import cache
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from calculations.messages import InputError
from portal.core.digests import sha256
from portal.core.translating import translated
from portal.plans import actions
from portal.plans.forms import MappingForm, ReadingForm, TableFileForm
from portal.plans.models import Plan
from portal.plans.source_import import with_sources
from portal.plans.views.facility import editable_plan
from portal.tables.limits import MAX_FILE_BYTES
from portal.tables.reading import read_table
from portal.tables.source_layout import Layout, detect_layout, is_source_table
from portal.tables.sources import read_source_table
from portal.tables.table import Table
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest

KEPT_SECONDS = 4 * 3600
PREVIEW_ROWS = 12


def _key(request: SignedInRequest, plan: Plan) -> str:
    """One waiting file for each person and plan."""
    return f"import:{request.user.pk}:{plan.pk}"


def upload(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    form = TableFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["file"]
        cache.set(_key(request, plan), (file.name, file.read(MAX_FILE_BYTES + 1)), KEPT_SECONDS)
        return redirect("plan-import-preview", pk)
    context = {"title": _("Import sources"), "button": _("Preview"), "back": plan}
    return render_form(request, "plans/import.html", form, **context)


def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    name, content = cache.get(_key(request, plan), ("", None))
    if content is None or request.POST.get("file_sha256") not in (None, sha256(content)):
        messages.warning(request, _("That file is no longer here. Upload it again."))
        return redirect("plan-import", pk)
    context: dict[str, Any] = {"plan": plan, "file_name": name, "file_sha256": sha256(content)}
    reading = context["reading"] = ReadingForm(request.GET)
    table = _read(content, reading)
    if table is None:
        return render_form(request, "plans/import_preview.html", reading, **context)

    guessed = MappingForm.data_for(_guess(table)) | {"version": actions.version_of(plan.content)}
    form = context["mapping"] = MappingForm(table, posted(request) or guessed)
    start = 0
    if form.is_valid():
        start = max(0, form.layout.first_row - 4)
        with refusals_shown_on(form):
            found = context["found"] = read_source_table(table, form.layout)
            context["warnings"] = [each.render(translated) for each in found.warnings]
            changed = with_sources(plan.content, found, name, form.cleaned_data["replace"])
            if "import" in request.POST:
                actions.replace_content(request.user, plan, changed, form.cleaned_data["version"])
                cache.delete(_key(request, plan))
                messages.success(
                    request, _("Sources imported: {count}.").format(count=len(found.sources))
                )
                return redirect(plan)
    context["rows"] = [
        (row + 1, [table.text(row, column) for column in range(table.width)])
        for row in range(start, min(len(table.rows), start + PREVIEW_ROWS))
    ]
    return render_form(request, "plans/import_preview.html", form, **context)


def _read(content: bytes, reading: ReadingForm) -> Table | None:
    if reading.is_valid():
        with refusals_shown_on(reading):
            options = {name: value or None for name, value in reading.cleaned_data.items()}
            return read_table(content, prefer=is_source_table, **options)
    return None


def _guess(table: Table) -> Layout:
    try:
        return detect_layout(table)
    except InputError:  # the person can still map the columns by hand
        return Layout(first_row=0, columns=(None,) * table.width)
