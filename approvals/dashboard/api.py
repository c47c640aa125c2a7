from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.response import Response

from approvals.analysis.models import Reassessment
from approvals.analysis.reassessing import differing
from approvals.dashboard.lists import FacilityFilter, ImpactForm, impacts
from approvals.dashboard.overview import Overview, overseen_facilities, overview_for
from portal.accounts import access
from portal.plans.models import Facility
from portal.web.api import SignedInCall, signed_in_view


class FacilitySerializer(serializers.ModelSerializer[Facility]):
    covered = serializers.BooleanField(help_text="A plan is in force today.")

    class Meta:
        model = Facility
        fields = ("id", "name", "operator", "municipality", "operating", "covered")


class ImpactSerializer(serializers.Serializer[Any]):
    submission = serializers.IntegerField(source="limit.submission_id")
    share_as_filed = serializers.FloatField(source="limit.share", allow_null=True)
    share = serializers.FloatField(allow_null=True)
    would_exceed = serializers.BooleanField()


class ReassessmentSerializer(serializers.ModelSerializer[Reassessment]):
    facility = serializers.CharField(source="submission.name")
    error = serializers.CharField(help_text="Why today's rules cannot judge it, if they cannot.")

    class Meta:
        model = Reassessment
        fields = ("submission", "facility", "complies", "code", "share", "limit", "error")


class Reassessments(generics.ListAPIView[Reassessment]):
    """Live plans whose verdict would differ under today's engine, rules and catalogue."""

    request: SignedInCall
    queryset = Reassessment.objects.none()
    serializer_class = ReassessmentSerializer

    def get_queryset(self) -> QuerySet[Reassessment]:
        access.require_regulator(self.request.user)
        return differing(self.request.user)


@extend_schema(responses=Overview)
@signed_in_view(["GET"])
def dashboard(request: SignedInCall) -> Response:
    """The figures of the caller's territory."""
    return Response(overview_for(request.user).model_dump(mode="json"))


class Facilities(generics.ListAPIView[Facility]):
    """Every facility in the caller's territory."""

    request: SignedInCall
    queryset = Facility.objects.none()
    serializer_class = FacilitySerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = FacilityFilter

    def get_queryset(self) -> QuerySet[Facility]:
        access.require_regulator(self.request.user)
        return overseen_facilities(self.request.user).order_by("name", "pk")


@extend_schema(
    parameters=[OpenApiParameter("substance", required=True), OpenApiParameter("tlvc", float)],
    responses=ImpactSerializer(many=True),
)
@signed_in_view(["GET"])
def catalogue_impact(request: SignedInCall) -> Response:
    """Live plans that were judged by another TLVC than the present, or a proposed, one."""
    access.require_regulator(request.user)
    form = ImpactForm(request.query_params)
    if not form.is_valid():
        return Response(form.errors, status=400)
    return Response(ImpactSerializer(impacts(request.user, **form.cleaned_data), many=True).data)


urlpatterns = [
    path("dashboard/", dashboard, name="api-dashboard"),
    path("facilities/", Facilities.as_view(), name="api-facilities"),
    path("reassessments/", Reassessments.as_view(), name="api-reassessments"),
    path("catalogue-impact/", catalogue_impact, name="api-catalogue-impact"),
]
