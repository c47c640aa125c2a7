"""Editing one section of a plan."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from calculations.records import Record
from portal.catalogue.models import Substance
from portal.plans import access, actions
from portal.plans.checks import Finding
from portal.plans.content import SECTIONS
from portal.plans.content.narrative import Drawings
from portal.plans.differences import Difference, differences
from portal.plans.draft import Draft
from portal.plans.ground_wording import ground_context, suggestions_from_the_map
from portal.plans.mapping import map_setup, mapped_places, picker_setup
from portal.plans.models import Plan
from portal.plans.pictures import MAX_PICTURE_BYTES, store_picture
from portal.plans.views.facility import visible_plan
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest
from portal.web.record_fields import label_of
from portal.web.record_forms import RecordForm
from portal.web.record_tables import Suggestions

MOST_SOURCES_CHECKED_AT_ONCE = 100
_PICTURES = ("site_plan", "situational_map")


def suggestions_for(plan: Plan) -> Suggestions:
    return {
        "code": {each.code: each.local_name for each in Substance.objects.all()},
        "source": {each.number: each.name for each in plan.content.layout.sources},
        "release": {str(each.number): each.name for each in plan.content.releases.sources},
    }


@dataclass
class SectionEdit:
    """One person's edit of one section, which never overwrites another's in silence."""

    request: SignedInRequest
    plan: Plan
    name: str
    overwritten: list[Difference] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.stored: Any = getattr(self.plan.content, self.name)
        self.version = actions.version_of(self.stored)
        if self.request.method == "POST":
            actions.require_preparer(self.request.user, self.plan)
            self.version = self.request.POST.get("version", "")

    def save(self, form: forms.BaseForm, make_section: Callable[[], Record]) -> bool:
        """After a conflict the page shows what would be lost, and a second save goes through."""
        with refusals_shown_on(form):
            section = make_section()
            try:
                actions.save_sections(
                    self.request.user, self.plan, {self.name: section}, {self.name: self.version}
                )
            except actions.EditConflict as conflict:
                theirs = getattr(conflict.plan.content, self.name)
                self.overwritten = list(differences(theirs, section))[:100]
                self.version = actions.version_of(theirs)
                raise
            messages.success(self.request, _("Saved."))
            return True
        return False

    def next_page(self) -> HttpResponse:
        if "stay" in self.request.POST:
            return redirect("plan-section", self.plan.pk, self.name)
        return redirect(self.plan)

    def page(self, template: str, form: forms.BaseForm, **context: Any) -> HttpResponse:
        draft = context.pop("draft", None) or Draft.of(self.plan)
        is_large = len(self.plan.content.layout.sources) > MOST_SOURCES_CHECKED_AT_ONCE
        return render_form(
            self.request,
            template,
            form,
            plan=self.plan,
            draft=draft,
            edit=self,
            section=SECTIONS[self.name],
            findings=[] if is_large else findings_of(draft, self.name),
            checks_follow=is_large,
            may_prepare=access.may_prepare(self.request.user, self.plan.facility),
            **context,
        )


def findings_of(draft: Draft, section: str) -> list[Finding]:
    """None for a section that has not been begun, where all is still to do."""
    is_started = getattr(draft.content, section) != SECTIONS[section].default
    return [each for each in draft.findings if each.section == section] if is_started else []


def edit_section(request: SignedInRequest, pk: int, section: str) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), section)
    form = RecordForm(
        type(edit.stored),
        posted(request),
        stored=edit.stored.model_dump(),
        suggestions=suggestions_for(edit.plan) if section in ("background", "releases") else None,
    )
    if form.is_valid() and edit.save(form, lambda: form.record):
        return edit.next_page()
    is_plain = section not in ("enterprise", "climate", "background", "layout", "releases")
    template = "plans/section.html" if is_plain else f"plans/{section}.html"
    draft = Draft.of(edit.plan)
    return edit.page(template, form, draft=draft, **_beside(section, draft))


def section_checks(request: SignedInRequest, pk: int, section: str) -> HttpResponse:
    """A large plan's checks take longer than its page, so they follow it."""
    plan = visible_plan(request, pk)
    context = {"plan": plan, "findings": findings_of(Draft.of(plan), section)}
    return render(request, "plans/section_checks.html", context)


def _beside(section: str, draft: Draft) -> dict[str, Any]:
    """What the ground data adds to a section's page."""
    if section == "enterprise":
        return {"picker": picker_setup(draft.frame)}
    if section == "background":
        return {"suggested": suggestions_from_the_map(draft)}
    if section not in ("climate", "layout"):
        return {}
    context: dict[str, Any] = {"ground": ground_context(draft.surroundings.used)}
    if section == "layout":
        places = {"places": mapped_places(draft.surroundings)}
        context["map_setup"] = map_setup(draft.content, draft.facility.pk) | places
    return context


def edit_drawings(request: SignedInRequest, pk: int) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), "drawings")
    form = RecordForm(Drawings, posted(request), stored=edit.stored.model_dump(), without=_PICTURES)
    form.files = request.FILES
    for name in _PICTURES:
        form.fields[name] = forms.FileField(
            label=label_of(Drawings.model_fields[name]),
            help_text=_("A PNG or JPEG picture of up to 10 MB."),
            required=False,
            widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        )

    def with_pictures() -> Drawings:
        pictures = {name: getattr(edit.stored, name) for name in _PICTURES}
        for name in _PICTURES:
            if isinstance(file := form.cleaned_data[name], UploadedFile):
                content = file.read(MAX_PICTURE_BYTES + 1)
                pictures[name] = store_picture(edit.plan.facility, file.name or "", content, name)
        return form.record.model_copy(update=pictures)

    if form.is_valid() and edit.save(form, with_pictures):
        return edit.next_page()
    return edit.page("plans/drawings.html", form)
