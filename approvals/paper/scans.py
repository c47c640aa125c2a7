"""A paper permit's scan. It may bear names and signatures, so it is not public."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from approvals.workflow.models import Submission
from approvals.workflow.parties import submissions_of
from portal.accounts.models import User
from portal.web.pages import download


def visible_permit(user: User, pk: int) -> Submission:
    return get_object_or_404(submissions_of(user).on_paper(), pk=pk)


def scan_file(permit: Submission) -> HttpResponse:
    if (scan := permit.scans.order_by("pk").last()) is None:
        raise Http404
    name = f"{permit.number}.{scan.media_type.partition('/')[2]}"
    return download(scan.read(), name, scan.media_type)
