"""The first page of each kind of user, and the list of all submissions."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from approvals.workflow.exports import submissions_csv
from approvals.workflow.filters import (
    QueueFilter,
    SubmissionFilter,
    annulments_sought_from,
    queue_of,
)
from approvals.workflow.outlook import Outlook
from approvals.workflow.parties import offers_to, submissions_of
from portal.accounts.access import (
    is_regulator,
    operators_to_file_for,
    require_regulator,
    territories_of,
)
from portal.accounts.actions import invitations_to, unconfirmed_organisations
from portal.accounts.models import Role, User
from portal.filings.machine import waiting_for
from portal.plans import access
from portal.plans.forms import FirstFacilityForm
from portal.web.pages import SignedInRequest, page_of


@login_not_required
def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not isinstance(user, User):
        return render(request, "workflow/welcome.html")
    if territories_of(user, Role.REVIEW, Role.SIGN):
        return redirect("queue")
    if is_regulator(user) or (user.is_superuser and not user.seats):
        return redirect("dashboard")
    plans = access.plans_of(user).defer("data").prefetch_related("facility__submissions")
    page = page_of(request, plans.order_by("facility__name", "pk"))
    context = {
        "page": page,
        "outlooks": [Outlook(plan) for plan in page],
        "offers": offers_to(user),
        "invitations": invitations_to(user),
        "may_add": operators_to_file_for(user).exists(),
        "form": None if user.seats else FirstFacilityForm(user),
    }
    return render(request, "workflow/facilities.html", context)


def queue(request: SignedInRequest) -> HttpResponse:
    user = request.user
    require_regulator(user)
    found = QueueFilter(request.GET, queue_of(user), request=request)
    if "export" in request.GET:
        return submissions_csv(found.qs)
    rows = found.qs.select_related("facility__operator", "municipality", "assignee")
    context = {
        "form": found.form,
        "is_filtered": found.is_narrowed,
        "page": page_of(request, rows.prefetch_related("proposals")),
        "annulments": annulments_sought_from(user)[:50],
        "other_filings": waiting_for(user),
        "unconfirmed": unconfirmed_organisations().count(),
    }
    return render(request, "workflow/queue.html", context)


def submissions(request: SignedInRequest) -> HttpResponse:
    found = SubmissionFilter(request.GET, submissions_of(request.user).order_by("-pk"))
    if "export" in request.GET:
        return submissions_csv(found.qs)
    page = page_of(request, found.qs.select_related("facility__operator", "municipality"))
    context = {"form": found.form, "is_filtered": found.is_narrowed, "page": page}
    return render(request, "workflow/submissions.html", context)
