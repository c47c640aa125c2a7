"""The page on which the operator signs. Those of later decisions come from the table."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from approvals.workflow import filing
from approvals.workflow.feedback import Feedback
from approvals.workflow.forms import SubmitForm
from approvals.workflow.hooks import signing_panels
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
    form.state_what_is_signed(draft)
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
        feedback=Feedback(draft),
        may_prepare=access.may_prepare(request.user, plan.facility),
        obstacles=filing.obstacles(draft, in_names=True),
        may_sign=access.operator_signatory(request.user, plan.facility),
        **signing_panels.context(draft),
    )
