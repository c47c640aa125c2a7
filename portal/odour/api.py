from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.response import Response

from calculations.records import parse
from portal.catalogue.models import Municipality
from portal.core.translating import translated
from portal.odour import actions
from portal.odour.assessment import assess
from portal.odour.models import Ruling, rulings_in_force, standards_in
from portal.plans import access
from portal.plans.odour.report import Assessed
from portal.plans.odour.standards import Standards
from portal.web.api import SignedInCall, described_by, signed_in_view


@described_by(Standards)
class StandardsField(serializers.JSONField):
    def to_representation(self, value: Any) -> Any:
        return value.model_dump(mode="json")


class RulingSerializer(serializers.ModelSerializer[Ruling]):
    standards = StandardsField()

    class Meta:
        model = Ruling
        fields = ("municipality", "authority", "made_at", "standards")


class TextField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return translated(value)


class AssessedSerializer(serializers.Serializer[Assessed]):
    medium = serializers.ChoiceField(["outlet", "boundary", "water"])
    place = serializers.CharField(allow_blank=True)
    subject = serializers.CharField(help_text="`index`, or a substance.")
    measurement = serializers.SerializerMethodField()
    statement = TextField(allow_null=True, help_text="Why there is no limit.")
    unit = serializers.CharField(allow_blank=True)
    limit = serializers.FloatField(allow_null=True)
    measured = serializers.FloatField(allow_null=True)
    passes = serializers.BooleanField(allow_null=True)
    cut_pct = serializers.FloatField(allow_null=True)
    height_needed_m = serializers.FloatField(allow_null=True)
    building = serializers.CharField(allow_blank=True)
    outcome = serializers.SerializerMethodField(help_text="As `POST /methods/{name}/` gives it.")

    def get_measurement(self, row: Assessed) -> dict[str, Any] | None:
        return row.measurement.model_dump(mode="json") if row.measurement else None

    def get_outcome(self, row: Assessed) -> dict[str, Any] | None:
        if row.outcome is None:
            return None
        notes = [translated(note) for note in row.outcome.notes]
        return row.outcome.model_dump(mode="json") | {"notes": notes}


class OdourReportSerializer(serializers.Serializer[Any]):
    standards = StandardsField()
    rows = AssessedSerializer(many=True)
    notes = serializers.ListField(child=TextField())


class Rulings(generics.ListAPIView[Ruling]):
    """The odour standards in force, for each municipality that has had any."""

    queryset = Ruling.objects.none()
    serializer_class = RulingSerializer

    def get_queryset(self) -> QuerySet[Ruling]:
        return rulings_in_force()


@extend_schema(methods=["GET"], responses=Standards)
@extend_schema(methods=["PUT"], request={"application/json": Standards}, responses=Standards)
@signed_in_view(["GET", "PUT"])
def municipality_standards(request: SignedInCall, pk: int) -> Response:
    """A municipality's odour standards. An authority replaces them, and lifts them with `{}`."""
    municipality = get_object_or_404(Municipality, pk=pk)
    if request.method == "PUT":
        actions.require_setter(request.user, municipality)
        actions.set_standards(request.user, municipality, parse(Standards, request.data))
    return Response(standards_in(municipality).model_dump(mode="json"))


@extend_schema(responses=OdourReportSerializer)
@signed_in_view(["GET"])
def assessment(request: SignedInCall, pk: int) -> Response:
    """The working copy's advisory odour assessment. Its inputs are the content's `odour`."""
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    report = assess(plan.content, standards_in(plan.facility.municipality))
    return Response(OdourReportSerializer(report).data)


urlpatterns = [
    path("odour-standards/", Rulings.as_view(), name="api-odour-standards"),
    path(
        "municipalities/<int:pk>/odour-standards/",
        municipality_standards,
        name="api-odour-standard",
    ),
    path("plans/<int:pk>/odour/", assessment, name="api-plan-odour"),
]
