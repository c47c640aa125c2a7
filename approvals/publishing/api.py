from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import include, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import api_view, parser_classes, permission_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from approvals.publishing import files
from approvals.publishing import serializers as shapes
from approvals.publishing.verification import judge_file
from approvals.publishing.views import PEM
from approvals.register.entries import public_plans
from approvals.workflow import filing
from approvals.workflow.kind import PLANS
from approvals.workflow.serializers import SubmissionSerializer
from portal.documents.answers import PDF_WHEN_READY, when_ready
from portal.documents.signing.authority import roots_pem
from portal.plans import access
from portal.web.api import SignedInCall, signed_in_view, valid
from portal.web.pages import download


@extend_schema(responses=PDF_WHEN_READY)
@signed_in_view(["GET"])
def document(request: SignedInCall, pk: int) -> HttpResponse:
    """The plan with every signature so far. If its preparation failed, 409 says why."""
    submission = files.filed_submission(request.user, pk)
    return when_ready(submission.signed_plan, lambda: files.plan_file(submission))


@extend_schema(request=None, responses={202: None})
@signed_in_view(["POST"])
def retry(request: SignedInCall, pk: int) -> Response:
    """Queue again the plan and the letters whose preparation failed."""
    files.retry_failed(files.readable_submission(request.user, pk))
    return Response(status=202)


@extend_schema(responses=PDF_WHEN_READY)
@signed_in_view(["GET"])
def counterpart(request: SignedInCall, pk: int, number: int) -> HttpResponse:
    """A counterpart for printing: 1 is the operator's, and the last the ministry's."""
    submission = files.filed_submission(request.user, pk)
    return when_ready(submission.signed_plan, lambda: files.counterpart_file(submission, number))


@extend_schema(responses=shapes.LetterSerializer(many=True))
@signed_in_view(["GET"])
def letters(request: SignedInCall, pk: int) -> Response:
    """The decisions that have a signed letter."""
    events = files.letters_of(files.readable_submission(request.user, pk))
    return Response(shapes.LetterSerializer(events, many=True).data)


@extend_schema(responses=PDF_WHEN_READY)
@signed_in_view(["GET"])
def letter(request: SignedInCall, pk: int, sequence: int) -> HttpResponse:
    """The signed letter of a return, a rejection or an annulment."""
    found = files.letter_of(files.readable_submission(request.user, pk), sequence)
    return when_ready(found, lambda: files.letter_file(found))


@extend_schema(request=shapes.SignedUploadSerializer, responses={201: SubmissionSerializer})
@signed_in_view(["POST"])
@parser_classes([MultiPartParser])
def submit_signed(request: SignedInCall, pk: int) -> Response:
    """File the plan's copy for signing, signed with the caller's own certificate."""
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    filing.require_signatory(request.user, plan.facility)
    given = valid(shapes.SignedUploadSerializer, request)
    signed_pdf = given["signed_pdf"].read()
    submission = filing.submit(request.user, plan, given["consent"], signed_pdf=signed_pdf)
    return Response(SubmissionSerializer(submission).data, status=201)


@extend_schema(request=shapes.SignedApprovalSerializer, responses=SubmissionSerializer)
@signed_in_view(["POST"])
@parser_classes([MultiPartParser])
def approve_signed(request: SignedInCall, pk: int) -> Response:
    """Approve with the document signed with the caller's own certificate."""
    submission = files.readable_submission(request.user, pk)
    PLANS.require_party(request.user, submission, "approve")
    given = valid(shapes.SignedApprovalSerializer, request)
    given["signed_pdf"] = given["signed_pdf"].read()
    decided = PLANS.decide(request.user, submission, "approve", **given)
    return Response(SubmissionSerializer(decided).data)


@extend_schema(responses=shapes.VerifiedPlanSerializer)
@api_view(["GET"])
@permission_classes([AllowAny])
def verify_plan(request: Request, reference: UUID) -> Response:
    """Public: where the approved plan with this QR code stands today."""
    plan = get_object_or_404(public_plans(), reference=reference)
    return Response(shapes.VerifiedPlanSerializer(plan).data)


@extend_schema(request=shapes.FileToVerifySerializer, responses=shapes.JudgementSerializer)
@api_view(["POST"])
@permission_classes([AllowAny])
@parser_classes([MultiPartParser])
def verify_file(request: Request) -> Response:
    """Public: whether a PDF is the copy of record, an earlier stage of it, or altered."""
    content = valid(shapes.FileToVerifySerializer, request)["file"].read()
    return Response(shapes.JudgementSerializer(judge_file(content)).data)


@extend_schema(responses={(200, PEM): OpenApiTypes.STR})
@api_view(["GET"])
@permission_classes([AllowAny])
def roots(request: Request) -> HttpResponse:
    """Public: the root certificates, for `tlve verify --roots`."""
    return download(roots_pem(), "tlve-roots.pem", PEM)


_of_a_submission = [
    path("document/", document, name="api-submission-document"),
    path("document/retry/", retry, name="api-submission-document-retry"),
    path("counterparts/<int:number>/", counterpart, name="api-submission-counterpart"),
    path("letters/", letters, name="api-submission-letters"),
    path("letters/<int:sequence>/", letter, name="api-submission-letter"),
    path("approve-signed/", approve_signed, name="api-submission-approve-signed"),
]

urlpatterns = [
    path("submissions/<int:pk>/", include(_of_a_submission)),
    path("plans/<int:pk>/submit-signed/", submit_signed, name="api-plan-submit-signed"),
    path("verify/", verify_file, name="api-verify"),
    path("verify/roots/", roots, name="api-verify-roots"),
    path("verify/<uuid:reference>/", verify_plan, name="api-verify-plan"),
]
