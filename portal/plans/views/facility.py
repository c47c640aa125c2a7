"""A facility: adding it, its task list, and those commissioned to work on it."""

from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from portal.accounts.access import operators_to_file_for, require
from portal.plans import access, actions
from portal.plans.checks import Finding, Severity
from portal.plans.content import SECTIONS
from portal.plans.draft import Draft
from portal.plans.forms import CommissionForm, FacilityForm, RenameForm
from portal.plans.hooks import plan_panels
from portal.plans.models import Plan
from portal.plans.route import next_step
from portal.plans.stack_table import Stacks
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def visible_plan(request: SignedInRequest, pk: int) -> Plan:
    return get_object_or_404(access.plans_of(request.user), pk=pk)


def editable_plan(request: SignedInRequest, pk: int) -> Plan:
    plan = visible_plan(request, pk)
    actions.require_preparer(request.user, plan)
    return plan


def add_facility(request: SignedInRequest) -> HttpResponse:
    require(
        operators_to_file_for(request.user).exists(),
        _("Only an operator's own people can add its facilities."),
    )
    form = FacilityForm(request.user, posted(request))
    if form.is_valid():
        return redirect(actions.add_facility(request.user, **form.cleaned_data))
    title = _("Add a facility")
    return render_form(request, "forms/page.html", form, title=title, button=title)


@dataclass(frozen=True)
class Task:
    name: str
    title: str | None
    basis: str | None
    is_started: bool
    findings: list[Finding]

    @property
    def errors(self) -> int:
        return sum(finding.is_error for finding in self.findings)


def _task_of(finding: Finding) -> str:
    return "layout" if finding.section == "stacks" else finding.section


def task_list(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    draft = Draft.of(plan)
    tasks = [
        Task(
            name,
            field.title,
            field.description,
            is_started=getattr(plan.content, name) != field.default,
            findings=[each for each in draft.findings if _task_of(each) == name],
        )
        for name, field in SECTIONS.items()
    ]
    context = {
        "plan": plan,
        "draft": draft,
        "tasks": tasks,
        "next_step": next_step(draft),
        "is_simple": not Stacks(plan.content).detailed,
        "findings": [
            finding
            for task in tasks
            for finding in task.findings
            if task.is_started and finding.severity is not Severity.STOP  # those stand by Calculate
        ],
        "commissions": plan.facility.commissions.current().select_related("organisation"),
        "may_prepare": access.may_prepare(request.user, plan.facility),
        "may_commission": access.may_commission(request.user, plan.facility),
        **plan_panels.context(draft),
    }
    return render(request, "plans/plan.html", context)


def rename(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = editable_plan(request, pk)
    form = RenameForm(posted(request), initial={"name": plan.facility.name})
    if form.is_valid():
        actions.rename_facility(request.user, plan, **form.cleaned_data)
        return redirect(plan)
    context = {"title": _("Rename the facility"), "button": _("Save"), "back": plan}
    return render_form(request, "forms/page.html", form, **context)


def commission(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    actions.require_commissioner(request.user, plan.facility)
    form = CommissionForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            actions.commission(request.user, plan.facility, **form.cleaned_data)
            return redirect(plan)
    return render_form(
        request,
        "forms/page.html",
        form,
        title=_("Commission a firm"),
        intro=_("A consultancy can edit this plan but never sign it. A laboratory can file tests."),
        button=_("Save"),
        back=plan,
    )


@require_POST
def end_commission(request: SignedInRequest, pk: int, commission_pk: int) -> HttpResponse:
    plan = visible_plan(request, pk)
    given = get_object_or_404(plan.facility.commissions.current(), pk=commission_pk)
    actions.end_commission(request.user, given)
    return redirect(plan)
