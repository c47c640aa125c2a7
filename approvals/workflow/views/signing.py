"""The pages on which a person signs: submission, and every later decision."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from approvals.workflow import decisions, filing
from approvals.workflow.forms import WORDING, DecisionForm, SubmitForm
from approvals.workflow.hooks import submission_panels
from approvals.workflow.models import Action
from approvals.workflow.reviewing import proposal_for
from approvals.workflow.transitions import (
    require_party,
    submissions_of,
    submissions_to_act_on,
    transition_for,
)
from portal.core.digests import sha256
from portal.documents.previews import preview_of
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.snapshot import snapshot_of
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def check_and_sign(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    draft = Draft.of(plan)
    snapshot = snapshot_of(draft)
    shown_sha256 = sha256(snapshot.to_json())
    form = SubmitForm(posted(request), initial={"seen_sha256": shown_sha256})
    if form.is_bound:
        filing.require_signatory(request.user, plan.facility)
    if form.is_valid():
        with refusals_shown_on(form):
            seen = form.cleaned_data["seen_sha256"]
            submission = filing.submit(request.user, plan, form.consent, seen)
            messages.success(request, _("The plan is signed and submitted."))
            return redirect(submission)
        form.data = {**form.data.dict(), "seen_sha256": shown_sha256}
    return render_form(
        request,
        "workflow/sign.html",
        form,
        plan=plan,
        draft=draft,
        snapshot=snapshot,
        preview=preview_of(draft, request.user, for_signing=False),
        obstacles=filing.obstacles(draft),
        may_sign=access.operator_signatory(request.user, plan.facility),
    )


def decide(request: SignedInRequest, pk: int, action: Action) -> HttpResponse:
    user = request.user
    submission = get_object_or_404(submissions_to_act_on(user, action), pk=pk)
    require_party(user, submission, action)
    initial: dict[str, object] = {"version": submission.version}
    if (proposal := proposal_for(user, submission)) and proposal.action == action:
        initial["reason"] = proposal.reason
    form = DecisionForm(action, posted(request), initial=initial)
    if not form.is_bound:
        transition_for(user, submission, action)
    elif form.is_valid():
        with refusals_shown_on(form):
            submission.version = form.cleaned_data["version"]
            decisions.decide(user, submission, form.decision, form.consent)
            messages.success(request, _("This has been recorded. A receipt is on its way."))
            return redirect(submission if submissions_of(user).filter(pk=pk).exists() else "home")
    title, statement = WORDING[action]
    return render_form(
        request,
        "workflow/decide.html",
        form,
        submission=submission,
        action=action,
        title=title,
        statement=statement,
        **(submission_panels.context(submission, user) if action == Action.APPROVE else {}),
    )
