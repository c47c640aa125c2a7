"""Forms for the work around a decision."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from approvals.workflow import reviewing
from approvals.workflow.forms import AnswerForm, AssignForm, CommentForm, ProposalForm
from approvals.workflow.models import Submission
from approvals.workflow.views.reading import filed_submission, visible_submission
from portal.plans.actions import require_preparer, version_of
from portal.plans.forms import ReplaceForm
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def _page_before(request: SignedInRequest) -> str:
    """A comment is answered from any page that shows it."""
    address = request.GET.get("next", "")
    is_ours = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return address if is_ours else ""


def _form_page(
    request: SignedInRequest,
    submission: Submission,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    title: str,
    intro: str = "",
) -> HttpResponse:
    if form.is_valid():
        with refusals_shown_on(form):
            act(form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(_page_before(request) or submission)
    context = {"title": title, "intro": intro, "button": _("Save"), "back": submission}
    return render_form(request, "forms/page.html", form, **context)


def assign(request: SignedInRequest, pk: int) -> HttpResponse:
    user, submission = request.user, visible_submission(request, pk)
    territory = reviewing.require_reviewer(user, submission).organisation.territory
    return _form_page(
        request,
        submission,
        AssignForm(territory, posted(request), initial={"assignee": submission.assignee or user}),
        lambda given: reviewing.assign(user, submission, given["assignee"]),
        _("Assign a reviewer"),
    )


def propose(request: SignedInRequest, pk: int) -> HttpResponse:
    user, submission = request.user, visible_submission(request, pk)
    if request.method != "POST":
        reviewing.require_reviewer(user, submission)
    old = reviewing.proposal_for(user, submission)
    initial = {"action": old.action, "reason": old.reason} if old else {}
    return _form_page(
        request,
        submission,
        ProposalForm(submission, posted(request), initial=initial),
        lambda given: reviewing.propose(user, submission, given["action"], given["reason"]),
        _("Prepare a decision"),
        _("Your authority's signatories are told. The operator sees nothing until one signs."),
    )


def comment(request: SignedInRequest, pk: int) -> HttpResponse:
    user, submission = request.user, visible_submission(request, pk)
    if request.method != "POST":
        reviewing.require_reviewer(user, submission)
    return _form_page(
        request,
        submission,
        CommentForm(posted(request), initial={"section": request.GET.get("section")}),
        lambda given: reviewing.comment(user, submission, given["section"], given["text"]),
        _("Add a comment"),
    )


def answer(request: SignedInRequest, pk: int, comment_pk: int) -> HttpResponse:
    submission = visible_submission(request, pk)
    question = get_object_or_404(submission.comments, pk=comment_pk, answers=None)
    reviewing.require_answerer(request.user, submission)
    return _form_page(
        request,
        submission,
        AnswerForm(posted(request)),
        lambda given: reviewing.answer(request.user, question, given["text"]),
        _("Answer the comment"),
        question.text,
    )


def restart(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = filed_submission(request, pk)
    plan = submission.facility.plan
    require_preparer(request.user, plan)
    form = ReplaceForm(posted(request), initial={"version": version_of(plan.content)})
    if form.is_valid():
        with refusals_shown_on(form):
            reviewing.restart_from(request.user, submission, form.cleaned_data["version"])
            return redirect(plan)
    return render_form(
        request,
        "forms/page.html",
        form,
        title=_("Start a new plan from this one"),
        intro=_("For a renewal, the working copy becomes exactly what was filed here."),
        button=_("Replace the working copy"),
        back=submission,
    )
