"""Importing a source table: upload, preview with a correctable mapping, then all or nothing.

Without a plan's `pk`, the import adds a facility and makes its draft.
"""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.core.cache import cache
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.messages import InputError, refusal
from portal.accounts.access import operators_to_file_for, require
from portal.core.digests import sha256
from portal.core.translating import translated
from portal.plans import actions, corrections
from portal.plans.content import PlanContent
from portal.plans.forms import FacilityForm, MappingForm, ReadingForm, TableFileForm
from portal.plans.import_placing import usual_system
from portal.plans.import_preview import changes_by_import, column_views, map_layers, overwrites
from portal.plans.mapping import map_setup
from portal.plans.models import Plan
from portal.plans.source_import import clashes, refuse_clashes, with_sources
from portal.plans.views.facility import editable_plan
from portal.tables.limits import MAX_FILE_BYTES
from portal.tables.positions import SystemNeeded, is_like_utm
from portal.tables.reading import read_table
from portal.tables.source_layout import Layout, detect_layout, is_source_table
from portal.tables.source_variants import variants_named
from portal.tables.sources import SourceTable, read_source_table
from portal.tables.table import Table
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest

KEPT_SECONDS = 4 * 3600
PREVIEW_ROWS = 12


@dataclass(frozen=True)
class _Target:
    """The plan that is imported into, or the place of one that is yet to be made."""

    request: SignedInRequest
    plan: Plan | None

    @classmethod
    def of(cls, request: SignedInRequest, pk: int | None) -> "_Target":
        if pk is not None:
            return cls(request, editable_plan(request, pk))
        require(
            operators_to_file_for(request.user).exists(),
            _("Only an operator's own people can add its facilities."),
        )
        return cls(request, None)

    @property
    def content(self) -> PlanContent:
        return self.plan.content if self.plan else PlanContent()

    @property
    def cache_key(self) -> str:
        """One waiting file for each person and plan."""
        return f"import:{self.request.user.pk}:{self.plan.pk if self.plan else 'new'}"

    def url(self, page: str) -> str:
        if self.plan:
            return reverse(f"plan-{page}", args=[self.plan.pk])
        return reverse(f"facility-{page}")


def upload(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    target = _Target.of(request, pk)
    form = TableFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["file"]
        cache.set(target.cache_key, (file.name, file.read(MAX_FILE_BYTES + 1)), KEPT_SECONDS)
        return redirect(target.url("import-preview"))
    context = {"title": _("Import sources"), "button": _("Preview"), "back": target.plan}
    return render_form(request, "plans/import.html", form, **context)


def preview(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    target = _Target.of(request, pk)
    name, content = cache.get(target.cache_key, ("", None))
    if content is None or request.POST.get("file_sha256") not in (None, sha256(content)):
        messages.warning(request, _("That file is no longer here. Upload it again."))
        return redirect(target.url("import"))
    context: dict[str, Any] = {
        "plan": target.plan,
        "file_name": name,
        "file_sha256": sha256(content),
        "upload_url": target.url("import"),
        "reading": (reading := ReadingForm(request.GET)),
    }
    table = _read(content, reading)
    if table is None:
        return render_form(request, "plans/import_preview.html", reading, **context)

    detected = _guess(table)
    known = (
        None if "afresh" in request.GET else corrections.corrected(request.user, table, detected)
    )
    guessed = MappingForm.data_for(known or detected) | {
        "version": actions.version_of(target.content),
        "system": usual_system(target.content),
    }
    form = context["mapping"] = MappingForm(table, posted(request) or guessed)
    facility = context["facility"] = None if target.plan else _facility_form(request, name)
    layout = form.layout if form.is_valid() else known or detected
    if form.is_valid():
        with refusals_shown_on(form):
            found = _sources(table, form)
            context |= _remarks(found)
            # Where the table could only replace the plan's sources, show what that would do.
            replace = form.cleaned_data["replace"]
            must_replace = not replace and bool(clashes(target.content, found))
            changed = with_sources(target.content, found, name, replace or must_replace)
            context |= _outcome(target, changed) | {"must_replace": must_replace}
            if "import" in request.POST and (facility is None or facility.is_valid()):
                if must_replace:
                    refuse_clashes(target.content, found)
                _require_preview(target, found, changed)
                with transaction.atomic():
                    plan = _saved(target, facility, changed, form.cleaned_data["version"])
                    corrections.remember(request.user, plan.facility, table, detected, layout)
                cache.delete(target.cache_key)
                done = _("Sources imported: {count}.").format(count=len(found.sources))
                messages.success(request, done)
                return redirect(plan)
    context |= _cells(table, layout, form) | {"is_corrected": known == layout}
    shown = facility if facility and facility.errors and not form.errors else form
    return render_form(request, "plans/import_preview.html", shown, **context)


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


def _facility_form(request: SignedInRequest, file_name: str) -> FacilityForm:
    """It complains only once the person asks for the import."""
    if "import" in request.POST:
        return FacilityForm(request.user, request.POST)
    typed = request.POST.dict() or {"name": PurePath(file_name).stem[:200]}
    return FacilityForm(request.user, initial=typed)


def _sources(table: Table, form: MappingForm) -> SourceTable:
    system = form.cleaned_data["system"] or None
    variants = variants_named([form.cleaned_data["variants"]])
    try:
        found = read_source_table(table, form.layout, system=system, variants=variants)
    except SystemNeeded as error:
        cause = gettext_noop("The coordinates look like degrees ({place}). Choose their system.")
        raise refusal("system", cause, place=error.problems[0].place) from None
    if system is None and is_like_utm((found.sources[0]["x"], found.sources[0]["y"])):
        raise refusal("system", gettext_noop("The coordinates look like UTM. Choose their zone."))
    return found


def _remarks(found: SourceTable) -> dict[str, Any]:
    return {
        "found": found,
        "warnings": [each.render(translated) for each in found.warnings],
        "notes": [each.render(translated) for each in found.notes],
    }


def _outcome(target: _Target, changed: PlanContent) -> dict[str, Any]:
    return {
        "overwrites": overwrites(target.content),
        "differences": changes_by_import(target.content, changed),
        "previewed": actions.version_of(changed),
        "map_setup": map_setup(changed, target.plan.facility_id if target.plan else 0),
        "map_layers": map_layers(changed),
    }


def _require_preview(target: _Target, found: SourceTable, changed: PlanContent) -> None:
    """A last correction may bring changes or warnings that the person has not seen."""
    was_shown = target.request.POST.get("previewed") == actions.version_of(changed)
    if not was_shown and (overwrites(target.content) or found.warnings):
        cause = gettext_noop("Nothing has changed yet. See what would change, then import again.")
        raise refusal("", cause)


def _saved(
    target: _Target, facility: FacilityForm | None, content: PlanContent, version: str
) -> Plan:
    user = target.request.user
    plan = actions.add_facility(user, **facility.cleaned_data) if facility else target.plan
    assert plan
    return actions.replace_content(user, plan, content, version)


def _cells(table: Table, layout: Layout, form: MappingForm) -> dict[str, Any]:
    start = max(0, layout.first_row - 4)
    return {
        "columns": column_views(table, layout, form),
        "has_variants": "variant" in layout.columns,
        "rows": [
            (row + 1, [table.text(row, column) for column in range(table.width)])
            for row in range(start, min(len(table.rows), start + PREVIEW_ROWS))
        ],
    }
