"""Editing one section of a plan."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from calculations.records import Record
from portal.core.translating import translated
from portal.plans import access, actions, hooks
from portal.plans.checks import Finding
from portal.plans.content import SECTIONS
from portal.plans.differences import Difference, differences
from portal.plans.draft import Draft
from portal.plans.ground_wording import ground_context, suggestions_from_the_map
from portal.plans.known import known_for
from portal.plans.mapping import map_setup, mapped_places, picker_setup
from portal.plans.models import Plan
from portal.plans.section_forms import PatientForm, SectionsForm
from portal.plans.section_forms import suggestions_for as suggestions_for
from portal.plans.unfinished import Unfinished
from portal.plans.views.facility import visible_plan
from portal.web.commas import warn_of_commas
from portal.web.forms import refusals_shown_on, render_form
from portal.web.pages import SignedInRequest

MOST_SOURCES_CHECKED_AT_ONCE = 100
_MOST_RENAMES_TOLD = 10


@dataclass
class SectionEdit:
    """One person's edit of a section, and perhaps `also` of others.

    It never overwrites another person's in silence.
    """

    request: SignedInRequest
    plan: Plan
    name: str
    overwritten: list[Difference] = field(default_factory=list)
    also: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.names = (self.name, *self.also)
        self.stored: Any = getattr(self.plan.content, self.name)
        if self.request.method == "POST":
            actions.require_preparer(self.request.user, self.plan)
            self.version = self.request.POST.get("version", "")

    @cached_property
    def version(self) -> str:
        """Until the form or `page` gives one. A large section is slow to hash."""
        return actions.version_of(self.stored)

    def save(
        self, form: forms.BaseForm, make_section: Callable[[], Record | Mapping[str, Record]]
    ) -> bool:
        """After a conflict the page shows what would be lost, and a second save goes through."""
        with refusals_shown_on(form):
            made, unfinished = make_section(), _unfinished_of(form)
            sections = made if isinstance(made, Mapping) else {self.name: made}
            try:
                followed = actions.save_page(
                    self.request.user, self.plan, sections, unfinished, self.version
                )
            except actions.EditConflict as conflict:
                for name, section in sections.items():
                    theirs = getattr(conflict.plan.content, name)
                    self.overwritten += list(differences(theirs, section))[:100]
                self.overwritten += _overwritten_rows(conflict.plan.unfinished, form)
                self.version = actions.page_version(conflict.plan, self.names, unfinished)
                raise
            self._tell(followed, any(unfinished.values()))
            warn_of_commas(self.request, form)
            return True
        return False

    def _tell(self, followed: list[tuple[str, str]], has_unfinished: bool) -> None:
        if has_unfinished:
            text = _("Saved. Some rows still lack a cell, and the calculation waits for them.")
            messages.warning(self.request, text)
        else:
            messages.success(self.request, _("Saved."))
        if followed:
            told = [f"{old} → {new}" for old, new in followed[:_MOST_RENAMES_TOLD]]
            renames = ", ".join(told + ["…"] * (len(followed) > len(told)))
            text = _("The other tables have followed these changes: {renames}")
            messages.info(self.request, text.format(renames=renames))

    def next_page(self) -> HttpResponse:
        if "stay" in self.request.POST:
            return redirect("plan-section", self.plan.pk, self.name)
        return redirect(self.plan)

    def page(self, template: str, form: forms.BaseForm, **context: Any) -> HttpResponse:
        draft = context.pop("draft", None) or Draft.of(self.plan)
        is_large = len(self.plan.content.layout.sources) > MOST_SOURCES_CHECKED_AT_ONCE
        if self.request.method != "POST":
            self.version = actions.page_version(self.plan, self.names, _unfinished_of(form))
        return render_form(
            self.request,
            template,
            form,
            plan=self.plan,
            draft=draft,
            edit=self,
            section=SECTIONS[self.name],
            findings=[] if is_large else findings_of(draft, *self.names),
            checks_follow=is_large,
            may_prepare=access.may_prepare(self.request.user, self.plan.facility),
            **hooks.section_panels.context(draft, self.names),
            **context,
        )

    def form(self) -> SectionsForm:
        user = self.request.user
        known = [each for name in self.names for each in known_for(user, self.plan, name)]
        return SectionsForm(self.request, self.plan, self.names, known)


def _unfinished_of(form: forms.BaseForm) -> Unfinished:
    return getattr(form, "unfinished", {})


def _overwritten_rows(theirs: Unfinished, form: forms.BaseForm) -> Iterator[Difference]:
    if not isinstance(form, PatientForm):
        return
    for name, place in form.places.items():
        for row in theirs.get(place, ()):
            if row["cells"] not in [each["cells"] for each in form.unfinished[place]]:
                path = (translated(row["table"]), str(row["row"] + 1))
                yield Difference(path, form.tables[name].in_words(row["cells"]), _("absent"))


def findings_of(draft: Draft, *sections: str) -> list[Finding]:
    """None for a section that has not been begun, where all is still to do."""
    begun = [name for name in sections if getattr(draft.content, name) != SECTIONS[name].default]
    if {"layout", "releases"} & set(sections):
        begun.append("stacks")  # a stack that waits in the one table is missing from both
    return [each for each in draft.findings if each.section in begun]


def edit_section(request: SignedInRequest, pk: int, section: str) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), section)
    form = edit.form()
    if form.is_valid() and edit.save(form, form.edited):
        return edit.next_page()
    template = "plans/section.html" if section == "narrative" else f"plans/{section}.html"
    draft = Draft.of(edit.plan)
    return edit.page(template, form, draft=draft, **beside(section, draft))


def edit_drawings(request: SignedInRequest, pk: int) -> HttpResponse:
    return edit_section(request, pk, "drawings")


def section_checks(request: SignedInRequest, pk: int, section: str) -> HttpResponse:
    """A large plan's checks take longer than its page, so they follow it."""
    plan = visible_plan(request, pk)
    draft = Draft.of(plan)
    context = {"plan": plan, "draft": draft, "findings": findings_of(draft, section)}
    return render(request, "plans/section_checks.html", context)


def beside(section: str, draft: Draft) -> dict[str, Any]:
    """What the ground data adds to a section's page."""
    if section == "enterprise":
        town = draft.facility.municipality
        seat = {"name": str(town), "longitude": town.longitude, "latitude": town.latitude}
        return {"picker": picker_setup(draft.frame) | {"town": seat}}
    if section == "background":
        return {"suggested": suggestions_from_the_map(draft)}
    if section not in ("climate", "layout"):
        return {}
    context: dict[str, Any] = {"ground": ground_context(draft.surroundings.used)}
    if section == "layout":
        places = {"places": mapped_places(draft.surroundings)}
        context["map_setup"] = map_setup(draft.content, draft.facility.pk) | places
    return context
