from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from approvals.publishing import files
from approvals.publishing.forms import NumberForm, SignedApprovalForm, SignedSubmitForm, VerifyForm
from approvals.publishing.panel import papers_of
from approvals.publishing.verification import judge_file, record_sha256
from approvals.register.entries import public_plans, status_on
from approvals.workflow import filing
from approvals.workflow.holders import holder_of
from approvals.workflow.kind import PLANS
from approvals.workflow.reservations import ask_about
from approvals.workflow.searching import with_number
from portal.core.clock import today
from portal.documents.previews import preview_of
from portal.documents.signing.authority import roots_pem
from portal.plans import access
from portal.plans.draft import Draft
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import PAGE_SIZE, SignedInRequest, download

PEM = "application/x-pem-file"


@require_safe
def panel(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = files.filed_submission(request.user, pk)
    for document in files.documents_of(submission):
        document.hurry()
    context = {"submission": submission, "papers": papers_of(submission, request.user)}
    return render(request, "publishing/submission_panel.html", context)


@require_safe
def signed_plan(request: SignedInRequest, pk: int) -> HttpResponse:
    return files.plan_file(files.filed_submission(request.user, pk))


@require_safe
def counterpart(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    return files.counterpart_file(files.filed_submission(request.user, pk), number)


@require_safe
def letter(request: SignedInRequest, pk: int, sequence: int) -> HttpResponse:
    submission = files.readable_submission(request.user, pk)
    return files.letter_file(files.letter_of(submission, sequence))


@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = files.readable_submission(request.user, pk)
    files.retry_failed(submission)
    return redirect(submission)


def submit_signed(request: SignedInRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    filing.require_signatory(request.user, plan.facility)
    form, draft = SignedSubmitForm(posted(request), request.FILES or None), Draft.of(plan)
    form.state_what_is_signed(draft)
    if form.is_valid():
        with refusals_shown_on(form):
            signed_pdf = form.cleaned_data["signed_pdf"].read()
            submission = filing.submit(request.user, plan, form.consent, signed_pdf=signed_pdf)
            messages.success(request, _("The plan is signed and submitted."))
            return redirect(submission)
    context: dict[str, object] = {
        "plan": plan,
        "draft": draft,
        "obstacles": filing.obstacles(draft, in_names=True),
    }
    context["preview"] = preview_of(draft, request.user, for_signing=True)
    return render_form(request, "publishing/submit_signed.html", form, **context)


def approve_signed(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = files.readable_submission(request.user, pk)
    PLANS.transition_for(request.user, submission, "approve")
    form = SignedApprovalForm(posted(request), request.FILES or None)
    ask_about(form, submission)
    if form.is_valid():
        with refusals_shown_on(form):
            given = form.cleaned_data | {"signed_pdf": form.cleaned_data["signed_pdf"].read()}
            del given["password"]
            PLANS.decide(request.user, submission, "approve", form.consent, **given)
            messages.success(request, _("This has been recorded. A receipt is on its way."))
            return redirect(submission)
    context = {
        "statement": PLANS["approve"].statement,
        **PLANS.action_context(request.user, submission, "approve"),
    }
    return render_form(request, "publishing/approve_signed.html", form, **context)


@login_not_required
def verify(request: HttpRequest, reference: UUID | None = None) -> HttpResponse:
    """A plan that was never approved gets the same page as one that does not exist."""
    asked = NumberForm(request.GET if "number" in request.GET and not reference else None)
    found = list(public_plans().filter(reference=reference)) if reference else []
    if asked.is_valid():  # two authorities may have given their paper permits the same number
        found = list(public_plans().filter(with_number(asked.cleaned_data["number"]))[:PAGE_SIZE])
    plan = found[0] if len(found) == 1 else None
    is_missing = (reference is not None or asked.is_valid()) and not found
    form, judgement = VerifyForm(posted(request), request.FILES or None), None
    if form.is_valid():
        judgement = judge_file(form.cleaned_data["file"].read(), plan)
        plan = judgement.submission
    response = render_form(
        request,
        "publishing/verify.html",
        form,
        asked=asked,
        namesakes=found if len(found) > 1 else [],
        judgement=judgement,
        is_missing=is_missing and judgement is None,
        submission=plan,
        holder=plan and holder_of(plan, today()),
        status=plan and status_on(plan, today()),
        record_sha256=plan and record_sha256(plan),
        today=today(),
    )
    if is_missing and not form.is_bound:
        response.status_code = 404
    return response


@login_not_required
@require_safe
def roots(request: HttpRequest) -> HttpResponse:
    return download(roots_pem(), "tlve-roots.pem", PEM)
