from dataclasses import asdict

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import routers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from calculations.records import parse
from portal.core.translating import translated
from portal.plans import access, actions, downloads, exchange, gis_import
from portal.plans import serializers as shapes
from portal.plans.content import PlanContent
from portal.plans.content.narrative import Drawing
from portal.plans.draft import Draft
from portal.plans.gis_reading import MAX_GIS_BYTES
from portal.plans.import_placing import usual_system
from portal.plans.import_preview import changes_by_import
from portal.plans.models import Plan
from portal.plans.pictures import MAX_PICTURE_BYTES, store_picture
from portal.plans.source_import import with_sources
from portal.tables.limits import MAX_FILE_BYTES
from portal.tables.reading import read_table
from portal.tables.source_layout import Layout, detect_layout, is_source_table
from portal.tables.source_variants import variants_named
from portal.tables.sources import read_source_table
from portal.web.api import SignedInCall, signed_in_view, valid
from portal.web.pages import XLSX


def _content_of(plan: Plan) -> Response:
    content = plan.content
    return Response(
        {"version": actions.version_of(content), "content": content.model_dump(mode="json")}
    )


class Plans(viewsets.ReadOnlyModelViewSet[Plan]):
    """The working copies of the facilities that the caller holds or is commissioned for."""

    request: SignedInCall
    queryset = Plan.objects.none()
    serializer_class = shapes.PlanSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Plan]:
        return access.plans_of(self.request.user).defer("data").order_by("pk")

    def _editable(self) -> Plan:
        plan = self.get_object()
        actions.require_preparer(self.request.user, plan)
        return plan

    @extend_schema(request=shapes.NewFacilitySerializer, responses={201: shapes.PlanSerializer})
    def create(self, request: SignedInCall) -> Response:
        """Add a facility, with an empty plan."""
        plan = actions.add_facility(request.user, **valid(shapes.NewFacilitySerializer, request))
        return Response(shapes.PlanSerializer(plan).data, status=201)

    @extend_schema(request=shapes.NameSerializer)
    @action(detail=True, methods=["post"])
    def rename(self, request: SignedInCall, pk: int) -> Response:
        """Rename the facility."""
        actions.rename_facility(
            request.user, self._editable(), **valid(shapes.NameSerializer, request)
        )
        return Response(shapes.PlanSerializer(self.get_object()).data)

    @extend_schema(request=shapes.MunicipalityChoiceSerializer)
    @action(detail=True, methods=["post"])
    def municipality(self, request: SignedInCall, pk: int) -> Response:
        """Correct the municipality of a facility that has filed no plan."""
        plan = self._editable()
        actions.correct_municipality(
            request.user, plan, **valid(shapes.MunicipalityChoiceSerializer, request)
        )
        return Response(shapes.PlanSerializer(self.get_object()).data)

    @extend_schema(request=shapes.MapFileSerializer, responses=shapes.ContentSerializer)
    @action(detail=True, methods=["post"], url_path="import-map", parser_classes=[MultiPartParser])
    def import_map(self, request: SignedInCall, pk: int) -> Response:
        """Take the boundary, sources or sensitive places from a GIS or CAD file."""
        plan, given = self._editable(), valid(shapes.MapFileSerializer, request)
        given["file"] = given["file"].read(MAX_GIS_BYTES + 1)
        return _content_of(gis_import.import_map(request.user, plan, **given))

    @extend_schema(responses=shapes.ContentSerializer)
    @action(detail=True)
    def content(self, request: SignedInCall, pk: int) -> Response:
        """Every section, with the version that a change must name."""
        return _content_of(self.get_object())

    @extend_schema(request=shapes.ContentSerializer, responses=shapes.ContentSerializer)
    @content.mapping.put
    def replace_content(self, request: SignedInCall, pk: int) -> Response:
        """Replace every section. Answers 409 if the plan has changed since that version."""
        plan, given = self._editable(), valid(shapes.ContentSerializer, request)
        content = parse(PlanContent, given["content"])
        return _content_of(actions.replace_content(request.user, plan, content, given["version"]))

    @extend_schema(responses=shapes.FindingSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def checks(self, request: SignedInCall, pk: int) -> Response:
        """The errors and warnings in the plan as it stands."""
        findings = Draft.of(self.get_object()).findings
        return Response(shapes.FindingSerializer(findings, many=True).data)

    @extend_schema(responses=dict)
    @action(detail=True)
    def site(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The plan as `tlve-site/1`."""
        return downloads.site_file(self.get_object())

    @extend_schema(responses=dict)
    @action(detail=True)
    def export(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The whole plan with its pictures, as a file that imports again."""
        return downloads.plan_file(self.get_object())

    @extend_schema(request=shapes.PlanFileSerializer, responses=shapes.ContentSerializer)
    @action(detail=True, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def import_plan(self, request: SignedInCall, pk: int) -> Response:
        """Replace the plan with an exported one."""
        plan, given = self._editable(), valid(shapes.PlanFileSerializer, request)
        file = given["file"].read(exchange.MAX_PLAN_BYTES + 1)
        return _content_of(exchange.import_plan(request.user, plan, file, given["version"]))

    @extend_schema(request=shapes.CopySerializer, responses=shapes.ContentSerializer)
    @action(detail=True, methods=["post"])
    def copy(self, request: SignedInCall, pk: int) -> Response:
        """Replace the plan with a copy of another of the caller's."""
        plan, given = self._editable(), valid(shapes.CopySerializer, request)
        return _content_of(actions.copy_plan(request.user, target=plan, **given))

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def sources(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The source table, in the form of the import template."""
        return downloads.sources_file(self.get_object())

    @extend_schema(request=shapes.SourceImportSerializer, responses=shapes.ImportedSerializer)
    @action(
        detail=True, methods=["post"], url_path="import-sources", parser_classes=[MultiPartParser]
    )
    def import_sources(self, request: SignedInCall, pk: int) -> Response:
        """Add the sources of a table to the plan: all of them, or none."""
        plan, given = self._editable(), valid(shapes.SourceImportSerializer, request)
        options = {name: given.get(name) for name in ("decimal", "encoding", "sheet")}
        table = read_table(
            given["file"].read(MAX_FILE_BYTES + 1), prefer=is_source_table, **options
        )
        if columns := given.get("columns"):
            mapped = tuple(name or None for name in columns)
            layout = Layout(first_row=given.get("first_row", 1) - 1, columns=mapped)
        else:
            layout = detect_layout(table)
        units = tuple(unit or None for unit in given.get("units", ()))
        found = read_source_table(
            table,
            layout.model_copy(update={"units": units}),
            system=given.get("system") or usual_system(plan.content),
            variants=variants_named([given.get("variants", "")]),
        )
        content = with_sources(plan.content, found, given["file"].name, given["replace"])
        if not given["preview"]:
            actions.replace_content(request.user, plan, content, given["version"])
        return Response(
            {
                "sources": found.sources,
                "warnings": [each.render(translated) for each in found.warnings],
                "notes": [each.render(translated) for each in found.notes],
                "changes": [asdict(each) for each in changes_by_import(plan.content, content)],
            }
        )

    @extend_schema(request=shapes.FileSerializer, responses={201: Drawing})
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def drawings(self, request: SignedInCall, pk: int) -> Response:
        """Upload a picture. Put the answer into the content's `drawings` to use it."""
        plan, file = self._editable(), valid(shapes.FileSerializer, request)["file"]
        drawing = store_picture(plan.facility, file.name, file.read(MAX_PICTURE_BYTES + 1), "file")
        return Response(drawing.model_dump(), status=201)

    @extend_schema(responses=shapes.CommissionSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def commissions(self, request: SignedInCall, pk: int) -> Response:
        """The firms that may work on the facility."""
        current = self.get_object().facility.commissions.current()
        return Response(shapes.CommissionSerializer(current, many=True).data)

    @extend_schema(
        request=shapes.CommissionSerializer, responses={201: shapes.CommissionSerializer}
    )
    @commissions.mapping.post
    def commission(self, request: SignedInCall, pk: int) -> Response:
        """Commission a consultancy or a laboratory."""
        facility = self.get_object().facility
        actions.require_commissioner(request.user, facility)
        given = actions.commission(
            request.user, facility, **valid(shapes.CommissionSerializer, request)
        )
        return Response(shapes.CommissionSerializer(given).data, status=201)

    @extend_schema(responses={204: None})
    @action(detail=True, methods=["delete"], url_path="commissions/<int:commission_pk>")
    def end_commission(self, request: SignedInCall, pk: int, commission_pk: int) -> Response:
        """End a commission."""
        current = self.get_object().facility.commissions.current()
        actions.end_commission(request.user, get_object_or_404(current, pk=commission_pk))
        return Response(status=204)


@extend_schema(responses={(200, f"image/{kind}"): OpenApiTypes.BINARY for kind in ("png", "jpeg")})
@signed_in_view(["GET"])
def drawing(request: SignedInCall, pk: int, sha256: str) -> HttpResponse:
    """An uploaded picture."""
    return downloads.picture_file(request.user, pk, sha256)


router = routers.SimpleRouter(use_regex_path=False)
router.register("plans", Plans, basename="api-plan")

urlpatterns = [
    *router.urls,
    path("facilities/<int:pk>/drawings/<slug:sha256>/", drawing, name="api-drawing"),
]
