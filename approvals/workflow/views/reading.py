"""A submission as its operator and its reviewers read it."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from approvals.workflow import reviewing
from approvals.workflow.briefing import MAX_DIFFERENCES as MAX_DIFFERENCES
from approvals.workflow.briefing import briefing_on
from approvals.workflow.kind import PLANS
from approvals.workflow.models import State, Submission
from approvals.workflow.parties import agency, ministry, submissions_of
from portal.filings.pages import filing_context
from portal.plans import access
from portal.plans.reading import readable, readable_sections
from portal.web.pages import SignedInRequest, download


def visible_submission(request: SignedInRequest, pk: int) -> Submission:
    rows = submissions_of(request.user).select_related("facility__operator", "municipality")
    return get_object_or_404(rows, pk=pk)


def filed_submission(request: SignedInRequest, pk: int) -> Submission:
    """For pages that need the copy of record, which a paper permit lacks."""
    submission = visible_submission(request, pk)
    if submission.is_on_paper:
        raise Http404
    return submission


def _paper_page(request: SignedInRequest, submission: Submission) -> HttpResponse:
    context = {
        "submission": submission,
        "record": readable(submission.paper.content),
        "has_scan": submission.scans.exists(),
        "may_attach": ministry(request.user, submission) or agency(request.user, submission),
        "may_prepare": access.may_prepare(request.user, submission.facility),
        "letters": submission.events.exclude(letter=None),
        **filing_context(request.user, PLANS, submission),
    }
    return render(request, "paper/permit.html", context)


def submission_page(request: SignedInRequest, pk: int) -> HttpResponse:
    user, submission = request.user, visible_submission(request, pk)
    if submission.is_on_paper:
        return _paper_page(request, submission)
    is_latest = not submission.facility.submissions.filter(pk__gt=submission.pk).exists()
    proposal = reviewing.proposal_for(user, submission)
    context = {
        "submission": submission,
        "is_awaited": submission.held_by or (submission.stage == State.RETURNED and is_latest),
        "may_review": reviewing.reviewing_seat(user, submission),
        "may_prepare": access.may_prepare(user, submission.facility),
        "proposal": proposal,
        "proposed": proposal and PLANS[proposal.action].button,
        **filing_context(user, PLANS, submission),
        **briefing_on(submission, user),
    }
    return render(request, "workflow/submission.html", context)


def filed_content(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = filed_submission(request, pk)
    snapshot = submission.filing.snapshot
    sections = readable_sections(snapshot.plan, snapshot.names.in_field)
    return render(
        request, "workflow/content.html", {"submission": submission, "sections": sections}
    )


def snapshot_file(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = filed_submission(request, pk)
    return download(
        submission.filing.snapshot_json, f"{submission.number}.json", "application/json"
    )
