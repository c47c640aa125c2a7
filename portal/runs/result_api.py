"""The API routes that every result has."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic_core import to_jsonable_python
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from calculations.dispersion.result import WorstCase
from portal.runs import serializers as shapes
from portal.runs.reading import Calculated
from portal.runs.result_pages import (
    GEOJSON,
    GEOTIFF,
    KML,
    XML,
    ekolog_file,
    gis_file,
    isolines_file,
)
from portal.runs.source_sheet import source_sheet
from portal.web.api import SignedInCall


def _query(shape: type[serializers.Serializer[Any]], request: SignedInCall) -> dict[str, Any]:
    serializer = shape(data=request.query_params)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class ResultViewSet(viewsets.GenericViewSet[Any]):
    request: SignedInCall
    lookup_value_converter = "int"

    def calculated(self) -> Calculated:
        raise NotImplementedError

    @extend_schema(parameters=[shapes.PointSerializer], responses=WorstCase)
    @action(detail=True)
    def point(self, request: SignedInCall, pk: int) -> Response:
        """The worst wind at a point in local metres, and each source's part in it."""
        case = self.calculated().explain(**_query(shapes.PointSerializer, request))
        return Response(case.model_dump())

    @extend_schema(parameters=[shapes.SourceQuerySerializer], responses=dict)
    @action(detail=True)
    def source(self, request: SignedInCall, pk: int) -> Response:
        """One source taken alone: its `report`, and for a stack its minimum `height`."""
        site, query = self.calculated().site, _query(shapes.SourceQuerySerializer, request)
        sheet = source_sheet(site, query["id"], query.get("code"), query.get("settling"))
        return Response(to_jsonable_python(sheet))

    @extend_schema(parameters=[shapes.CodeSerializer], responses={(200, GEOJSON): dict})
    @action(detail=True)
    def isolines(self, request: SignedInCall, pk: int) -> HttpResponse:
        """Lines of equal share of TLVC, for one substance or group or for all."""
        return isolines_file(self.calculated(), _query(shapes.CodeSerializer, request).get("code"))

    @extend_schema(responses={(200, XML): OpenApiTypes.BINARY})
    @action(detail=True)
    def ekolog(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The sources that were calculated, as Ekolog's XML, in local metres."""
        return ekolog_file(self.calculated())

    @extend_schema(parameters=[shapes.CodeSerializer], responses={(200, GEOJSON): dict})
    @action(detail=True)
    def geojson(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The boundary, sources, isolines and excess."""
        return self._gis_file("map.geojson")

    @extend_schema(parameters=[shapes.CodeSerializer], responses={(200, KML): OpenApiTypes.BINARY})
    @action(detail=True)
    def kml(self, request: SignedInCall, pk: int) -> HttpResponse:
        """The boundary, sources, isolines and excess."""
        return self._gis_file("map.kml")

    @extend_schema(
        parameters=[shapes.CodeSerializer], responses={(200, GEOTIFF): OpenApiTypes.BINARY}
    )
    @action(detail=True)
    def geotiff(self, request: SignedInCall, pk: int) -> HttpResponse:
        """One code's field, by default the worst: the share of TLVC, and the own concentration."""
        return self._gis_file("field.tif")

    def _gis_file(self, name: str) -> HttpResponse:
        return gis_file(
            self.calculated(), name, _query(shapes.CodeSerializer, self.request).get("code")
        )
