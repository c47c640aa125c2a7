from typing import Any

from django.db.models import QuerySet, Sum
from django.urls import path
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, routers, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from approvals.monitoring.lookups import known_facility
from approvals.reports import actions, oversight, public
from approvals.reports import serializers as shapes
from approvals.reports.content import Entries
from approvals.reports.deadlines import EARLIEST_YEAR, last_ended_year
from approvals.reports.kind import REPORTS, ReportSignatureSerializer
from approvals.reports.models import MunicipalTotal
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.filings.api import FilingViewSet
from portal.web.api import SignedInCall, valid


class AskedYearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField(
        min_value=EARLIEST_YEAR, max_value=9000, required=False, help_text="By default last year."
    )


def _year_in(request: SignedInCall) -> int:
    asked = AskedYearSerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    return asked.validated_data.get("year") or last_ended_year()


@extend_schema_view(
    submit=extend_schema(
        request=ReportSignatureSerializer, responses={201: shapes.ReportSerializer}
    )
)
class Reports(FilingViewSet):
    """Annual reports of what was emitted."""

    kind = REPORTS
    filter_backends = [DjangoFilterBackend]
    filterset_class = oversight.ReportFilter

    def get_serializer_class(self) -> type[serializers.Serializer[Any]]:
        return shapes.ListedReportSerializer if self.action == "list" else shapes.ReportSerializer

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        if self.action == "submit" and response.status_code == 200:
            response.status_code = 201  # as when a plan is submitted
        return super().finalize_response(request, response, *args, **kwargs)

    @extend_schema(request=shapes.NewReportSerializer, responses={201: shapes.ReportSerializer})
    def create(self, request: SignedInCall) -> Response:
        """Start the year's draft, or a correction. A draft that is already open is given back."""
        given = valid(shapes.NewReportSerializer, request)
        facility = known_facility(request.user, given["facility"])
        report = actions.start(request.user, facility, given["year"])
        return Response(self.get_serializer(report).data, status=201)

    @extend_schema(request={"application/json": Entries})
    def partial_update(self, request: SignedInCall, pk: int) -> Response:
        """Enter rows. Other rows and cells stay. A null `t_year` takes a typed figure back."""
        report = actions.require_draft(request.user, self.get_object())
        entries = parse(Entries, request.data)
        if problems := [
            Problem(f"amounts[{row}].t_year", message(_("This is required.")))
            for row, typed in enumerate(entries.amounts)
            if "t_year" not in typed.model_fields_set
        ]:
            raise InputError(problems)
        amended = actions.amend_entries(request.user, report, entries)
        return Response(self.get_serializer(amended).data)

    def destroy(self, request: SignedInCall, pk: int) -> Response:
        """Discard a draft."""
        actions.discard(request.user, self.get_object())
        return Response(status=204)

    @extend_schema(parameters=[AskedYearSerializer], responses=shapes.ReportingYearSerializer)
    @action(detail=False, filter_backends=[])
    def overview(self, request: SignedInCall) -> Response:
        """How a year's reporting stands in the caller's territory."""
        standing = oversight.standing_for(request.user, _year_in(request))
        return Response(shapes.ReportingYearSerializer(standing).data)

    @extend_schema(
        parameters=[AskedYearSerializer], responses=shapes.OwingFacilitySerializer(many=True)
    )
    @action(detail=False, filter_backends=[])
    def owing(self, request: SignedInCall) -> Response:
        """The facilities of the caller's territory that have not reported for a year."""
        page = self.paginate_queryset(oversight.owing(request.user, _year_in(request)))
        return self.get_paginated_response(shapes.OwingFacilitySerializer(page, many=True).data)


class PublicList(generics.ListAPIView[Any]):
    authentication_classes = ()
    permission_classes = ()
    filter_backends = [DjangoFilterBackend]


class Emissions(PublicList):
    """Each facility's tonnes of each substance, from the newest approved version of its report."""

    queryset = public.emissions()
    serializer_class = shapes.PublicEmissionSerializer
    filterset_class = public.EmissionFilter


class EmissionTotals(PublicList):
    """Approved tonnes by year and substance, for the country or for one municipality."""

    queryset = MunicipalTotal.objects.all()
    serializer_class = shapes.EmissionTotalSerializer
    filterset_class = public.TotalFilter

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        rows = super().filter_queryset(queryset).values("year", "code").order_by("-year", "code")
        return rows.annotate(
            emitted=Sum("t_year"),
            permitted=Sum("limit_t_year"),
            count=Sum("facilities"),
            alarms=Sum("exceeding"),
            doubts=Sum("unjudged"),
        )


router = routers.SimpleRouter(use_regex_path=False)
router.register("reports", Reports, basename="api-report")

urlpatterns = [
    *router.urls,
    path("register/emissions/", Emissions.as_view(), name="api-emissions"),
    path("register/emissions/totals/", EmissionTotals.as_view(), name="api-emission-totals"),
]
