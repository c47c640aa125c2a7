from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, routers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from portal.plans import access
from portal.plans.actions import require_preparer
from portal.plans.models import Plan
from portal.runs import actions, what_if
from portal.runs import serializers as shapes
from portal.runs.changes import Adjustable, Changes
from portal.runs.comparing import compare
from portal.runs.models import CutSearch, Run
from portal.runs.reading import Calculated
from portal.runs.result_api import ResultViewSet
from portal.web.api import SignedInCall, valid

_ACCEPTED = {202: shapes.RunSummarySerializer}


class PlanRuns(viewsets.GenericViewSet[Plan]):
    request: SignedInCall
    queryset = Plan.objects.none()
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Plan]:
        return access.plans_of(self.request.user)

    @extend_schema(request=None, responses=_ACCEPTED)
    @action(detail=True, methods=["post"])
    def calculate(self, request: SignedInCall, pk: int) -> Response:
        """Calculate the plan as it stands. A repeat gives the same run, or retries a failure."""
        run = actions.calculate(request.user, self.get_object())
        return Response(shapes.RunSummarySerializer(run).data, status=202)

    @extend_schema(responses=shapes.RunSummarySerializer(many=True))
    @action(detail=True)
    def runs(self, request: SignedInCall, pk: int) -> Response:
        """The plan's latest runs, newest first."""
        rows = actions.runs_of(request.user).filter(plan=self.get_object()).order_by("-created_at")
        page = shapes.RunSummarySerializer(self.paginate_queryset(rows), many=True)  # type: ignore[arg-type]
        return self.get_paginated_response(page.data)


class Runs(mixins.RetrieveModelMixin, ResultViewSet):
    """A calculation of a working copy."""

    queryset = Run.objects.none()
    serializer_class = shapes.RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return actions.runs_of(self.request.user)

    def calculated(self) -> Calculated:
        return Calculated.of(self.get_object())

    @extend_schema(request=None, responses=shapes.RunSummarySerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: SignedInCall, pk: int) -> Response:
        """Stop the run. It then reads as failed, and says who cancelled it."""
        actions.cancel(request.user, self.get_object())
        return Response(shapes.RunSummarySerializer(self.get_object()).data)

    @extend_schema(responses=shapes.RunComparisonSerializer)
    @action(detail=True, url_path="compare/<int:other_pk>")
    def comparison(self, request: SignedInCall, pk: int, other_pk: int) -> Response:
        """What changed from the other run to this one."""
        other = get_object_or_404(self.get_queryset(), pk=other_pk)
        return Response(shapes.RunComparisonSerializer(compare(other, self.get_object())).data)

    @extend_schema(request=shapes.CutChoicesSerializer, responses={202: shapes.CutSearchSerializer})
    @action(detail=True, methods=["post"])
    def cuts(self, request: SignedInCall, pk: int) -> Response:
        """Search for the least cuts that comply. This replaces the run's earlier search."""
        run = self.get_object()
        require_preparer(request.user, actions.plan_of(run))
        choices = valid(shapes.CutChoicesSerializer, request)
        search = actions.search_cuts(request.user, run, **choices)
        return Response(shapes.CutSearchSerializer(search).data, status=202)

    @extend_schema(methods=["GET"], responses=Adjustable)
    @extend_schema(methods=["POST"], request=what_if.Question, responses=what_if.Answer)
    @action(detail=True, methods=["get", "post"], url_path="what-if")
    def what_if_verdict(self, request: SignedInCall, pk: int) -> Response:
        """GET lists what can be changed. POST judges the plan with changes, and saves nothing."""
        run = self.get_object()
        if request.method != "POST":
            return Response(what_if.adjustable(run).model_dump())
        return Response(what_if.verdict(request, run, request.data).model_dump())

    @extend_schema(request=what_if.Question, responses=what_if.FieldMap)
    @action(detail=True, methods=["post"], url_path="what-if/map")
    def what_if_map(self, request: SignedInCall, pk: int) -> Response:
        """Finer isolines for the plan with changes. Nothing is saved."""
        return Response(what_if.field_map(request, self.get_object(), request.data).model_dump())

    @extend_schema(request=Changes, responses=_ACCEPTED)
    @action(detail=True, methods=["post"], url_path="what-if/keep")
    def what_if_keep(self, request: SignedInCall, pk: int) -> Response:
        """Make the changes in the working copy, and calculate it again."""
        run = what_if.keep(request.user, self.get_object(), request.data)
        return Response(shapes.RunSummarySerializer(run).data, status=202)


class CutSearches(mixins.RetrieveModelMixin, viewsets.GenericViewSet[CutSearch]):
    """A search for cuts, and what it found."""

    request: SignedInCall
    queryset = CutSearch.objects.none()
    serializer_class = shapes.CutSearchSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[CutSearch]:
        return CutSearch.objects.filter(run__in=actions.runs_of(self.request.user))

    @extend_schema(request=shapes.WaySerializer, responses=_ACCEPTED)
    @action(detail=True, methods=["post"])
    def apply(self, request: SignedInCall, pk: int) -> Response:
        """Put one way's planned devices or heights into the working copy, and calculate it."""
        search = self.get_object()
        require_preparer(request.user, actions.plan_of(search.run))
        run = actions.apply_cuts(request.user, search, **valid(shapes.WaySerializer, request))
        return Response(shapes.RunSummarySerializer(run).data, status=202)


router = routers.SimpleRouter(use_regex_path=False)
router.register("plans", PlanRuns, basename="api-plan")
router.register("runs", Runs, basename="api-run")
router.register("cuts", CutSearches, basename="api-cuts")

urlpatterns = router.urls
