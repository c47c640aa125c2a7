from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import generics, routers
from rest_framework.decorators import action
from rest_framework.response import Response

from approvals.workflow import filing, reviewing
from approvals.workflow import serializers as shapes
from approvals.workflow.filters import QueueFilter, SubmissionFilter, queue_of
from approvals.workflow.findings import changes_since_previous, neighbours_of, remarks_on
from approvals.workflow.hooks import review_fields
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Submission, TransferOffer
from approvals.workflow.outlook import Outlook
from approvals.workflow.parties import offers_to, submissions_of
from approvals.workflow.rounds import Round
from portal.accounts.access import require, require_regulator
from portal.filings.api import FilingViewSet
from portal.plans import access
from portal.plans.serializers import VersionSerializer
from portal.runs.serializers import DifferenceSerializer
from portal.web.api import ConsentSerializer, SignedInCall, signed_in_view, valid


def _for_listing(rows: QuerySet[Submission]) -> QuerySet[Submission]:
    return rows.select_related("facility__plan").defer("facility__plan__data")


class Submissions(FilingViewSet):
    """Filed plans of the caller's facilities, or of an authority's territory."""

    kind = PLANS
    serializer_class = shapes.SubmissionSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = SubmissionFilter

    def get_queryset(self) -> QuerySet[Submission]:
        rows = submissions_of(self.request.user)
        needs_filing = self.action in ("snapshot", "differences", "review", "restart")
        return _for_listing(rows.filed() if needs_filing else rows).order_by("-pk")

    def get_serializer_class(self) -> type[shapes.SubmissionSerializer]:
        is_list = self.action == "list"
        return shapes.SubmissionSerializer if is_list else shapes.FullSubmissionSerializer

    @extend_schema(responses=dict)
    @action(detail=True)
    def snapshot(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The copy of record, byte for byte."""
        return HttpResponse(self.get_object().filing.snapshot_json, content_type="application/json")

    @extend_schema(responses=DifferenceSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def differences(self, request: SignedInCall, pk: int) -> Response:
        """What changed since the facility's previous submission."""
        found = changes_since_previous(self.get_object())
        return Response(DifferenceSerializer(list(found), many=True).data)

    @extend_schema(responses=shapes.ReviewSerializer)
    @action(detail=True)
    def review(self, request: SignedInCall, pk: int) -> Response:
        """The automatic findings, and the decision that a colleague has prepared."""
        submission = self.get_object()
        seat = access.overseeing_seat(request.user, submission.facility)
        require(seat, _("Only an authority's reviewers can do this."))
        review = {
            "findings": remarks_on(submission),
            "neighbours": neighbours_of(submission),
            **review_fields.context(submission),
            "proposal": reviewing.proposal_for(request.user, submission),
        }
        return Response(shapes.ReviewSerializer(review).data)

    @extend_schema(request=shapes.AssignmentSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def assign(self, request: SignedInCall, pk: int) -> Response:
        """Assign a reviewer by username, or nobody."""
        reviewing.assign(
            request.user, self.get_object(), **valid(shapes.AssignmentSerializer, request)
        )
        return Response(status=204)

    @extend_schema(request=shapes.ProposalSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def propose(self, request: SignedInCall, pk: int) -> Response:
        """Prepare a decision for a signatory."""
        reviewing.propose(
            request.user, self.get_object(), **valid(shapes.ProposalSerializer, request)
        )
        return Response(status=204)

    @extend_schema(responses=shapes.CommentSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def comments(self, request: SignedInCall, pk: int) -> Response:
        """Reviewers' comments and their answers."""
        rows = self.get_object().comments.select_related("author")
        return Response(shapes.CommentSerializer(rows, many=True).data)

    @extend_schema(responses=shapes.OpenCommentSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None, url_path="open-comments")
    def open_comments(self, request: SignedInCall, pk: int) -> Response:
        """The comments that await an answer, with those carried over from earlier submissions."""
        rows = [each.comment for each in Round(self.get_object()).open]
        return Response(shapes.OpenCommentSerializer(rows, many=True).data)

    @extend_schema(request=shapes.NewCommentSerializer, responses={201: shapes.CommentSerializer})
    @comments.mapping.post
    def add_comment(self, request: SignedInCall, pk: int) -> Response:
        """Comment on a section."""
        submission = self.get_object()
        made = reviewing.comment(
            request.user, submission, **valid(shapes.NewCommentSerializer, request)
        )
        return Response(shapes.CommentSerializer(made).data, status=201)

    @extend_schema(request=shapes.AnswerSerializer, responses={201: shapes.CommentSerializer})
    @action(detail=True, methods=["post"], url_path="comments/<int:comment_pk>/answer")
    def answer(self, request: SignedInCall, pk: int, comment_pk: int) -> Response:
        """Answer a reviewer's comment."""
        question = get_object_or_404(self.get_object().comments, pk=comment_pk, answers=None)
        made = reviewing.answer(request.user, question, **valid(shapes.AnswerSerializer, request))
        return Response(shapes.CommentSerializer(made).data, status=201)

    @extend_schema(request=VersionSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def restart(self, request: SignedInCall, pk: int) -> Response:
        """Make this filed plan the working copy again, to start a renewal."""
        reviewing.restart_from(request.user, self.get_object(), **valid(VersionSerializer, request))
        return Response(status=204)


class Queue(generics.ListAPIView[Submission]):
    """What waits for the caller's authority, oldest first."""

    request: SignedInCall
    queryset = Submission.objects.none()
    serializer_class = shapes.SubmissionSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = QueueFilter

    def get_queryset(self) -> QuerySet[Submission]:
        require_regulator(self.request.user)
        return _for_listing(queue_of(self.request.user))


class Offers(generics.ListAPIView[TransferOffer]):
    """Transfers that wait for the caller's organisation."""

    request: SignedInCall
    queryset = TransferOffer.objects.none()
    serializer_class = shapes.OfferSerializer

    def get_queryset(self) -> QuerySet[TransferOffer]:
        return offers_to(self.request.user).order_by("pk")


@extend_schema(request=ConsentSerializer, responses={201: shapes.SubmissionSerializer})
@signed_in_view(["POST"])
def submit(request: SignedInCall, pk: int) -> Response:
    """Sign the plan as it stands, and file it."""
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    filing.require_signatory(request.user, plan.facility)
    submission = filing.submit(request.user, plan, **valid(ConsentSerializer, request))
    return Response(shapes.SubmissionSerializer(submission).data, status=201)


@extend_schema(responses=shapes.ChangeSerializer(many=True))
@signed_in_view(["GET"])
def annulling_changes(request: SignedInCall, pk: int) -> Response:
    """The edits in the working copy that would annul the plan in force, once carried out."""
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    return Response(shapes.ChangeSerializer(Outlook(plan).annulling_changes, many=True).data)


router = routers.SimpleRouter(use_regex_path=False)
router.register("submissions", Submissions, basename="api-submission")

urlpatterns = [
    *router.urls,
    path("queue/", Queue.as_view(), name="api-queue"),
    path("transfers/", Offers.as_view(), name="api-transfers"),
    path("plans/<int:pk>/submit/", submit, name="api-plan-submit"),
    path("plans/<int:pk>/annulling-changes/", annulling_changes, name="api-plan-changes"),
]
