"""The short way through a new plan: three pages, each of which leads to the next."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from portal.accounts.actions import register_organisation
from portal.accounts.models import Organisation
from portal.plans import actions
from portal.plans.draft import Draft
from portal.plans.forms import FirstFacilityForm
from portal.plans.models import Plan
from portal.plans.route import AREA, STEPS, WORKS
from portal.plans.section_forms import StacksForm
from portal.plans.views.facility import visible_plan
from portal.plans.views.sections import SectionEdit, beside
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def first_facility(request: SignedInRequest) -> HttpResponse:
    """A newcomer's company and its plant, on one page."""
    form = FirstFacilityForm(request.user, posted(request))
    if form.is_valid():
        given = dict(form.cleaned_data)
        name, municipality = given.pop("facility"), given.pop("municipality")
        with refusals_shown_on(form), transaction.atomic():
            operator = register_organisation(request.user, kind=Organisation.Kind.OPERATOR, **given)
            vars(request.user).pop("seats", None)  # cached before there was one
            plan = actions.add_facility(request.user, operator, name, municipality)
            return redirect(WORKS.url_name, plan.pk)
    title = _("Your company and its facility")
    return render_form(request, "forms/page.html", form, title=title, button=_("Save and continue"))


def describe(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    step = (WORKS, AREA)[number - 1]
    edit = SectionEdit(request, visible_plan(request, pk), step.sections[0], also=step.sections[1:])
    form = edit.form()
    if form.is_valid() and edit.save(form, form.edited):
        return redirect(STEPS[number - ("stay" in request.POST)].url_name, pk)
    draft = Draft.of(edit.plan)
    context: dict[str, Any] = {"draft": draft, "step": step, "steps": STEPS}
    for name in step.sections:
        context |= beside(name, draft)
    return edit.page("plans/step.html", form, **context)


def stacks(request: SignedInRequest, pk: int) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), "layout", also=("releases",))
    form = StacksForm(request, edit.plan)
    if form.is_valid() and edit.save(form, form.edited):
        # The page of a run reloads itself, so a warning shown there would be gone in a second.
        if "stay" in request.POST or any(form.doubtful_commas()):
            return redirect("plan-stacks", pk)
        if Draft.of(Plan.objects.get(pk=pk)).can_be_calculated:
            return redirect("plan-calculate", pk, preserve_request=True)
        messages.warning(request, _("The plan cannot be calculated yet."))
        return redirect(f"{edit.plan.get_absolute_url()}#calculate")
    draft = Draft.of(edit.plan)
    context = {"draft": draft, "step": STEPS[-1], "steps": STEPS} | beside("layout", draft)
    return edit.page("plans/stacks.html", form, **context)
