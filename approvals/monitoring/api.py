from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, routers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from approvals.monitoring import actions, commissions, lookups
from approvals.monitoring import serializers as shapes
from approvals.monitoring.basis import use_as_basis
from approvals.monitoring.content import StackTestContent
from approvals.monitoring.kind import STACK_TESTS
from approvals.monitoring.models import StackTest
from approvals.monitoring.series import series_of
from approvals.monitoring.spreadsheet import empty_workbook, readings_in
from calculations.records import parse
from portal.documents.prepared import paper_for_api
from portal.filings.api import FilingViewSet
from portal.plans import access
from portal.plans.actions import require_preparer
from portal.plans.content.releases import CalculatedRate
from portal.plans.models import Commission
from portal.plans.serializers import CommissionSerializer, FileSerializer
from portal.tables import read_table
from portal.tables.limits import MAX_FILE_BYTES
from portal.web.api import SignedInCall, signed_in_view, valid
from portal.web.pages import XLSX, download


def _shown(test: StackTest, status: int = 200) -> Response:
    return Response(shapes.FullStackTestSerializer(test).data, status=status)


class StackTests(FilingViewSet):
    """A laboratory's own tests, and the signed tests of the facilities that the caller may read."""

    kind = STACK_TESTS
    filter_backends = [DjangoFilterBackend]
    filterset_class = lookups.StackTestFilter

    def get_queryset(self) -> QuerySet[StackTest]:
        return lookups.stack_tests_of(self.request.user).for_lists()

    def get_serializer_class(self) -> Any:
        is_list = self.action == "list"
        return shapes.StackTestSerializer if is_list else shapes.FullStackTestSerializer

    @extend_schema(
        request=shapes.NewStackTestSerializer, responses={201: shapes.FullStackTestSerializer}
    )
    def create(self, request: SignedInCall) -> Response:
        """Start a draft under one of the laboratory's commissions."""
        given = valid(shapes.NewStackTestSerializer, request)
        open_to = access.laboratory_commissions(request.user)
        commission = get_object_or_404(open_to, pk=given["commission"])
        actions.require_preparer(request.user, commission.organisation_id)
        content = parse(StackTestContent, given["content"])
        return _shown(actions.start(request.user, commission, content), 201)

    @extend_schema(request=shapes.RevisedStackTestSerializer)
    def update(self, request: SignedInCall, pk: int) -> Response:
        """Replace a draft's content. Answers 409 if it has changed since that version."""
        test = self.get_object()
        actions.require_preparer(request.user, test.laboratory_id)
        given = valid(shapes.RevisedStackTestSerializer, request)
        content = parse(StackTestContent, given["content"])
        return _shown(actions.revise(request.user, test, content, given["version"]))

    def destroy(self, request: SignedInCall, pk: int) -> Response:
        """Discard a draft."""
        actions.discard(request.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=FileSerializer, responses=shapes.ReadingsSerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def readings(self, request: SignedInCall) -> Response:
        """Read a spreadsheet of readings. Put the answer into a test's content to use it."""
        file = valid(FileSerializer, request)["file"]
        tables = readings_in(read_table(file.read(MAX_FILE_BYTES + 1)))
        return Response({name: [row.model_dump() for row in rows] for name, rows in tables.items()})

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY}, filters=False)
    @action(detail=False, url_path="readings-template")
    def readings_template(self, request: SignedInCall) -> HttpResponse:
        """An empty spreadsheet of readings."""
        return download(empty_workbook(), "readings.xlsx", XLSX)

    def results_protocol(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The released name of `test_protocol`."""
        return paper_for_api(*lookups.protocol_of(request.user, pk, "test"))

    @extend_schema(request=shapes.BasisSerializer, responses=CalculatedRate)
    @action(detail=True, methods=["post"])
    def use(self, request: SignedInCall, pk: int) -> Response:
        """Make the test the basis of a rate in the facility's working copy."""
        test = self.get_object()
        require_preparer(request.user, test.facility.plan)
        rate = use_as_basis(request.user, test, **valid(shapes.BasisSerializer, request))
        return Response(rate.model_dump(mode="json"))


class LaboratoryCommissions(generics.ListAPIView[Commission]):
    """Where the caller's laboratories may measure now."""

    request: SignedInCall
    queryset = Commission.objects.none()
    serializer_class = shapes.LaboratoryCommissionSerializer

    def get_queryset(self) -> QuerySet[Commission]:
        current = access.laboratory_commissions(self.request.user)
        return current.select_related("facility").order_by("pk")


@extend_schema(responses=shapes.MonitoringSerializer)
@signed_in_view(["GET"])
def monitoring(request: SignedInCall, pk: int) -> Response:
    """A facility's measurements with the limits that held, and its commissioned laboratories."""
    facility = lookups.known_facility(request.user, pk)
    found = {"series": series_of(facility), "laboratories": commissions.laboratories_at(facility)}
    return Response(shapes.MonitoringSerializer(found).data)


@extend_schema(request=CommissionSerializer, responses={201: CommissionSerializer})
@signed_in_view(["POST"])
def commission_control(request: SignedInCall, pk: int) -> Response:
    """An authority commissions a laboratory for control tests."""
    facility = lookups.known_facility(request.user, pk)
    commissions.require_controller(request.user, facility)
    chosen = valid(CommissionSerializer, request)
    given = commissions.commission_control(request.user, facility, **chosen)
    return Response(CommissionSerializer(given).data, status=201)


@extend_schema(responses={204: None})
@signed_in_view(["DELETE"])
def end_control(request: SignedInCall, pk: int, commission_pk: int) -> Response:
    """End a commission for control tests."""
    current = commissions.laboratories_at(lookups.known_facility(request.user, pk))
    commissions.end_control(request.user, get_object_or_404(current, pk=commission_pk))
    return Response(status=204)


router = routers.SimpleRouter(use_regex_path=False)
router.register("stack-tests", StackTests, basename="api-stack-test")
urlpatterns = [
    *router.urls,
    path("laboratory-commissions/", LaboratoryCommissions.as_view(), name="api-lab-commissions"),
    path("facilities/<int:pk>/monitoring/", monitoring, name="api-monitoring"),
    path("facilities/<int:pk>/controls/", commission_control, name="api-controls"),
    path("facilities/<int:pk>/controls/<int:commission_pk>/", end_control, name="api-control"),
]
