from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from approvals.solvents import actions
from approvals.solvents.content import ReportContent, SolventRecords, Terms
from approvals.solvents.kind import SOLVENT_REPORTS
from approvals.solvents.models import Schedule, SolventReport
from calculations.records import parse
from portal.filings.api import FilingViewSet
from portal.web.api import ConsentSerializer, SignedInCall, described_by, signed_in_view, valid


class SolventReportSerializer(serializers.ModelSerializer[SolventReport]):
    state = serializers.CharField(help_text="`submitted`, `accepted` or `returned`.")
    content = serializers.SerializerMethodField()

    class Meta:
        model = SolventReport
        fields = ("id", "facility", "state", "content")

    @described_by(ReportContent)
    def get_content(self, report: SolventReport) -> Any:
        return report.content.model_dump(mode="json")


class SolventReports(FilingViewSet):
    """Periodic solvent reports."""

    kind = SOLVENT_REPORTS
    serializer_class = SolventReportSerializer

    @extend_schema(responses=SolventRecords)
    @action(detail=True)
    def records(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The daily records, byte for byte."""
        return HttpResponse(self.get_object().records_json, content_type="application/json")


class OwedSerializer(serializers.Serializer[Any]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    due_on = serializers.DateField()


class SolventScheduleSerializer(serializers.Serializer[Schedule]):
    terms = serializers.SerializerMethodField()
    owed = OwedSerializer(many=True)

    @described_by(Terms)
    def get_terms(self, schedule: Schedule) -> Any:
        return schedule.terms.model_dump(mode="json")


@extend_schema(methods=["GET"], responses=SolventScheduleSerializer)
@extend_schema(
    methods=["PUT"], request={"application/json": Terms}, responses=SolventScheduleSerializer
)
@extend_schema(methods=["DELETE"], responses={204: None})
@signed_in_view(["GET", "PUT", "DELETE"])
def schedule(request: SignedInCall, pk: int) -> Response:
    """The terms on which the facility reports its solvents, and the reports that it owes."""
    facility = actions.known_facility(request.user, pk)
    if request.method == "DELETE":
        actions.end_schedule(request.user, facility)
        return Response(status=204)
    if request.method == "PUT":
        actions.require_scheduler(request.user, facility)
        actions.set_schedule(request.user, facility, parse(Terms, request.data))
    return Response(SolventScheduleSerializer(get_object_or_404(Schedule, facility=facility)).data)


@described_by(SolventRecords)
class SolventRecordsField(serializers.JSONField):
    pass


class NewSolventReportSerializer(ConsentSerializer):
    records = SolventRecordsField()


@extend_schema(request=NewSolventReportSerializer, responses={201: SolventReportSerializer})
@signed_in_view(["POST"])
def new_report(request: SignedInCall, pk: int) -> Response:
    """Sign and file the daily records of a period that is over."""
    facility = actions.known_facility(request.user, pk)
    actions.require_filer(request.user, facility)
    given = valid(NewSolventReportSerializer, request)
    records = parse(SolventRecords, given["records"])
    report = actions.file_report(request.user, facility, records, given["consent"])
    return Response(SolventReportSerializer(report).data, status=201)


router = routers.SimpleRouter(use_regex_path=False)
router.register("solvent-reports", SolventReports, basename="api-solvent-report")

urlpatterns = [
    *router.urls,
    path("facilities/<int:pk>/solvents/", schedule, name="api-solvents"),
    path("facilities/<int:pk>/solvents/report/", new_report, name="api-solvent-report-add"),
]
