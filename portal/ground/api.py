"""Public, like the data itself."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.ground import lookups
from portal.ground.drawing import base_map


class BoxSerializer(serializers.Serializer[Any]):
    west = serializers.FloatField(min_value=-180, max_value=180)
    south = serializers.FloatField(min_value=-90, max_value=90)
    east = serializers.FloatField(min_value=-180, max_value=180)
    north = serializers.FloatField(min_value=-90, max_value=90)

    def validate(self, attrs: dict[str, float]) -> dict[str, float]:
        if not (attrs["west"] < attrs["east"] and attrs["south"] < attrs["north"]):
            raise serializers.ValidationError("West must be below east, and south below north.")
        return attrs


class SearchSerializer(serializers.Serializer[Any]):
    q = serializers.CharField(max_length=200)


class FoundNameSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    near = serializers.CharField(allow_blank=True, help_text="The settlement that it lies in.")
    longitude = serializers.FloatField()
    latitude = serializers.FloatField()


class _Public(generics.GenericAPIView[Any]):
    authentication_classes = ()
    permission_classes = ()
    pagination_class = None

    def asked(self) -> dict[str, Any]:
        query = self.get_serializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return query.validated_data


class BaseMap(_Public):
    serializer_class = BoxSerializer

    @extend_schema(parameters=[BoxSerializer], responses=dict)
    def get(self, request: Request) -> Response:
        """Buildings, roads, water and names in a box of degrees. A wide box gives less detail."""
        box = self.asked()
        found = base_map((box["west"], box["south"], box["east"], box["north"]))
        return Response(found or {"credit": "", "areas": [], "lines": [], "labels": []})


class Names(_Public):
    serializer_class = SearchSerializer

    @extend_schema(parameters=[SearchSerializer], responses=FoundNameSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Settlements, streets and landmarks by name. With no map loaded, the municipal seats."""
        return Response([asdict(each) for each in lookups.find_by_name(self.asked()["q"])])


urlpatterns = [
    path("ground/map/", BaseMap.as_view(), name="api-ground-map"),
    path("ground/names/", Names.as_view(), name="api-ground-names"),
]
