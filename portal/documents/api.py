from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response
from rest_framework.views import APIView

from portal.core.refusals import WrongState
from portal.documents import working_copy
from portal.documents.answers import (
    PDF_WHEN_READY,
    PendingSerializer,
    pending,
    when_ready,
)
from portal.documents.previews import current_preview, order_preview
from portal.plans import access
from portal.plans.draft import Draft
from portal.web.api import SignedInCall, signed_in_view
from portal.web.pages import XLSX


class WorkingCopyPdf(APIView):
    """`preview/` is watermarked. `signing-copy/` is for signing with one's own certificate."""

    for_signing = False

    @extend_schema(responses=PDF_WHEN_READY)
    def get(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The PDF of the plan as it stands. 409 if none has been ordered, or if it failed."""
        plan = get_object_or_404(access.plans_of(request.user), pk=pk)
        preview = current_preview(Draft.of(plan), for_signing=self.for_signing)
        if preview is None:
            raise WrongState(_("The plan as it now stands has no PDF yet. Prepare it again."))
        return when_ready(preview, lambda: working_copy.preview_file(preview))

    @extend_schema(request=None, responses={202: PendingSerializer})
    def post(self, request: SignedInCall, pk: int) -> Response:
        """Order the PDF of the plan as it stands. A repeat costs nothing."""
        plan = get_object_or_404(access.plans_of(request.user), pk=pk)
        return pending(order_preview(plan, for_signing=self.for_signing))


@extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
@signed_in_view(["GET"])
def annexes(request: SignedInCall, pk: int) -> HttpResponse:
    """Annexes 1 to 10 of the plan as it stands, as an Excel workbook."""
    return working_copy.annex_file(get_object_or_404(access.plans_of(request.user), pk=pk))


urlpatterns = [
    path("plans/<int:pk>/preview/", WorkingCopyPdf.as_view(), name="api-plan-preview"),
    path(
        "plans/<int:pk>/signing-copy/",
        WorkingCopyPdf.as_view(for_signing=True),
        name="api-plan-signing-copy",
    ),
    path("plans/<int:pk>/annexes/", annexes, name="api-plan-annexes"),
]
