from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, routers, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from approvals.analysis import cumulative, filed
from approvals.analysis.cumulative import Together
from approvals.analysis.models import CumulativeMap, Recalculation
from approvals.analysis.neighbours import together_for
from approvals.workflow.models import Submission
from approvals.workflow.parties import submissions_of
from approvals.workflow.serializers import TogetherSerializer
from portal.accounts import access
from portal.catalogue.models import Municipality, Substance
from portal.core.refusals import WrongState
from portal.plans.access import plans_of
from portal.plans.draft import Draft
from portal.runs.reading import Calculated
from portal.runs.result_api import ResultViewSet
from portal.runs.serializers import RunSummarySerializer
from portal.web.api import NamedReference, Reference, SignedInCall, signed_in_view, valid


class RecalculationSerializer(serializers.Serializer[Recalculation]):
    run = RunSummarySerializer()
    disagreements = serializers.SerializerMethodField(
        help_text="Null until the run is done, and empty when it agrees with the filed result."
    )

    @extend_schema_field({"type": ["array", "null"], "items": {"type": "object"}})
    def get_disagreements(self, recalculation: Recalculation) -> list[dict[str, Any]] | None:
        if not recalculation.run.is_done:
            return None
        return [asdict(each) for each in filed.disagreements(recalculation)]


class FiledResults(ResultViewSet):
    queryset = Submission.objects.none()

    def get_queryset(self) -> QuerySet[Submission]:
        return submissions_of(self.request.user).filed()

    def calculated(self) -> Calculated:
        return filed.filed_result(self.get_object())

    @extend_schema(responses=dict)
    @action(detail=True)
    def result(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The filed `tlve-result/1`, byte for byte."""
        return HttpResponse(self.get_object().filing.result_json, content_type="application/json")

    @extend_schema(responses=RecalculationSerializer)
    @action(detail=True)
    def recalculation(self, request: SignedInCall, pk: int) -> Response:
        """The latest recalculation by an authority."""
        submission = self.get_object()
        access.require_regulator(request.user)
        latest = get_object_or_404(Recalculation, submission=submission)
        return Response(RecalculationSerializer(latest).data)

    @extend_schema(request=None, responses={202: RecalculationSerializer})
    @recalculation.mapping.post
    def recalculate(self, request: SignedInCall, pk: int) -> Response:
        """Work the plan out again from its copy of record."""
        started = filed.recalculate(request.user, self.get_object())
        return Response(RecalculationSerializer(started).data, status=202)


class AreaSerializer(serializers.Serializer[Any]):
    substance = NamedReference("code", queryset=Substance.objects.all())
    radius_km = serializers.FloatField(min_value=0.1, max_value=cumulative.MOST_RADIUS_KM)
    municipality = Reference(queryset=Municipality.objects.all(), required=False)
    under_review = Reference(queryset=Submission.objects.all(), required=False)


class CumulativeMapSerializer(serializers.ModelSerializer[CumulativeMap]):
    run = RunSummarySerializer()

    class Meta:
        model = CumulativeMap
        exclude = ["author"]


class WholeMapSerializer(CumulativeMapSerializer):
    may_be_too_low = serializers.SerializerMethodField(
        help_text="A lower TLVC, a lower stack or a higher rate counts now. Draw it again."
    )

    def get_may_be_too_low(self, drawn: CumulativeMap) -> bool:
        return drawn.run.is_done and Together.of_map(drawn).may_be_too_low


class HotspotSerializer(serializers.Serializer[cumulative.Hotspot]):
    submission = serializers.IntegerField(source="submission.pk")
    place = serializers.CharField(help_text="A sensitive place, or empty for the 500 m line.")
    x = serializers.FloatField(source="case.x")
    y = serializers.FloatField(source="case.y")
    concentration = serializers.FloatField(source="case.concentration")
    share = serializers.FloatField(source="case.share", allow_null=True)
    exceeds = serializers.BooleanField()
    parts = serializers.SerializerMethodField(help_text="By submission, a fraction of 1.")

    def get_parts(self, hotspot: cumulative.Hotspot) -> dict[str, float]:
        return {str(submission.pk): part for submission, part in hotspot.parts}


class CumulativeMaps(mixins.ListModelMixin, mixins.RetrieveModelMixin, ResultViewSet):
    """The caller's latest cumulative maps."""

    queryset = CumulativeMap.objects.none()
    serializer_class = CumulativeMapSerializer

    def get_queryset(self) -> QuerySet[CumulativeMap]:
        return cumulative.maps_of(self.request.user)

    def get_serializer_class(self) -> type[CumulativeMapSerializer]:
        return WholeMapSerializer if self.action == "retrieve" else CumulativeMapSerializer

    def calculated(self) -> Together:
        return Together.of_map(self.get_object())

    @extend_schema(request=AreaSerializer, responses={202: CumulativeMapSerializer})
    def create(self, request: SignedInCall) -> Response:
        """Run together the plans in force around a municipality's seat or a plan under review."""
        access.require_regulator(request.user)
        drawn = cumulative.draw_map(request.user, **valid(AreaSerializer, request))
        return Response(CumulativeMapSerializer(drawn).data, status=202)

    @extend_schema(responses=HotspotSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def hotspots(self, request: SignedInCall, pk: int) -> Response:
        """The places with the highest shares, and each plan's part there."""
        return Response([HotspotSerializer(each).data for each in self.calculated().hotspots()])


@extend_schema(responses=TogetherSerializer)
@signed_in_view(["GET"])
def together(request: SignedInCall, pk: int) -> Response:
    """The calculated working copy, together with the approved plans around it."""
    found = together_for(Draft.of(get_object_or_404(plans_of(request.user), pk=pk)))
    if found is None:
        raise WrongState(gettext("The plan has not been calculated as it now stands."))
    return Response(TogetherSerializer(found.for_the_api).data)


router = routers.SimpleRouter(use_regex_path=False)
router.register("submissions", FiledResults, basename="api-submission")
router.register("cumulative-maps", CumulativeMaps, basename="api-cumulative")

urlpatterns = [*router.urls, path("plans/<int:pk>/together/", together, name="api-plan-together")]
