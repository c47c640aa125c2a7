from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, routers, serializers
from rest_framework.decorators import parser_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from approvals.paper import claims, recording, scans
from approvals.paper.content import PaperEntry
from approvals.paper.models import Claim
from approvals.workflow.asks import ReasonsSerializer
from approvals.workflow.kind import PLANS
from calculations.records import parse
from portal.accounts.models import Organisation
from portal.filings.api import FilingViewSet
from portal.plans.models import Facility
from portal.web.api import (
    ConsentSerializer,
    Reference,
    SignedInCall,
    described_by,
    signed_in_view,
    valid,
)


@described_by(PaperEntry)
class EntryField(serializers.JSONField):
    pass


class NewPaperPermitSerializer(ConsentSerializer):
    entry = EntryField()


class PaperTableSerializer(ConsentSerializer):
    file = serializers.FileField()


class ScanSerializer(ConsentSerializer):
    scan = serializers.FileField()


class RecordedSerializer(serializers.Serializer[Any]):
    plants = serializers.IntegerField(help_text="The number of new facilities.")
    submissions = serializers.SerializerMethodField(help_text="The ids of the new permits.")
    already_there = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())

    def get_submissions(self, recorded: recording.Recorded) -> list[int]:
        return [each.pk for each in recorded.permits]


@extend_schema(request=NewPaperPermitSerializer, responses={201: RecordedSerializer})
@signed_in_view(["POST"])
def new_permit(request: SignedInCall) -> Response:
    """Enter a plant that has no account, with its paper permit if it has one."""
    recording.require_recorder(request.user)
    given = valid(NewPaperPermitSerializer, request)
    entry = parse(PaperEntry, given["entry"])
    recorded = recording.record_one(request.user, entry, given["consent"])
    return Response(RecordedSerializer(recorded).data, status=201)


@extend_schema(request=PaperTableSerializer, responses={201: RecordedSerializer})
@signed_in_view(["POST"])
@parser_classes([MultiPartParser])
def import_permits(request: SignedInCall) -> Response:
    """Enter plants and paper permits from a spreadsheet, all or nothing."""
    recording.require_recorder(request.user)
    recorded = recording.record_table(request.user, **valid(PaperTableSerializer, request))
    return Response(RecordedSerializer(recorded).data, status=201)


@extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
@signed_in_view(["GET"])
def scan(request: SignedInCall, pk: int) -> HttpResponse:
    """The paper permit's newest scan."""
    return scans.scan_file(scans.visible_permit(request.user, pk))


@extend_schema(request=ScanSerializer, responses={204: None})
@signed_in_view(["POST"])
@parser_classes([MultiPartParser])
def attach_scan(request: SignedInCall, pk: int) -> Response:
    """Attach a PDF, PNG or JPEG file of up to 10 MB."""
    permit = scans.visible_permit(request.user, pk)
    PLANS.require_party(request.user, permit, "attach-scan")
    recording.attach_scan(request.user, permit, **valid(ScanSerializer, request))
    return Response(status=204)


class ClaimSerializer(serializers.ModelSerializer[Claim]):
    state = serializers.CharField(help_text="`submitted`, `confirmed`, `refused` or `withdrawn`.")

    class Meta:
        model = Claim
        fields = ("id", "facility", "claimant", "transferred_on", "state")
        validators = ()


class NewClaimSerializer(ReasonsSerializer):
    facility = Reference(queryset=claims.unclaimed())
    claimant = Reference(queryset=Organisation.objects.filter(kind=Organisation.Kind.OPERATOR))
    transferred_on = serializers.DateField(
        required=False, allow_null=True, help_text="Only if another operator is on record."
    )


class Claims(FilingViewSet):
    """Operators' claims to facilities that an authority entered."""

    kind = claims.CLAIMS
    serializer_class = ClaimSerializer

    @extend_schema(request=NewClaimSerializer, responses={201: ClaimSerializer})
    def create(self, request: SignedInCall) -> Response:
        """Claim a facility."""
        claims.require_claimant(request.user)
        claim = claims.claim_facility(request.user, **valid(NewClaimSerializer, request))
        return Response(ClaimSerializer(claim).data, status=201)


class UnclaimedSerializer(serializers.Serializer[Facility]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    operator = serializers.CharField()
    municipality = serializers.CharField()


class UnclaimedQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", allow_blank=True)


@extend_schema(parameters=[UnclaimedQuerySerializer])
class Unclaimed(generics.ListAPIView[Facility]):
    """Facilities with no account that match `q`, or else the caller's identification code."""

    request: SignedInCall
    queryset = Facility.objects.none()
    serializer_class = UnclaimedSerializer

    def get_queryset(self) -> QuerySet[Facility]:
        query = UnclaimedQuerySerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return claims.unclaimed_matching(self.request.user, query.validated_data["q"])


router = routers.SimpleRouter(use_regex_path=False)
router.register("claims", Claims, basename="api-claim")

urlpatterns = [
    *router.urls,
    path("unclaimed-facilities/", Unclaimed.as_view(), name="api-unclaimed"),
    path("paper-permits/", import_permits, name="api-paper-permits"),
    path("paper-permits/new/", new_permit, name="api-paper-permit-add"),
    path("paper-permits/<int:pk>/scan/", scan, name="api-paper-scan"),
    path("paper-permits/<int:pk>/attach-scan/", attach_scan, name="api-paper-attach-scan"),
]
