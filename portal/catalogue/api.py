"""Reference data, and the calculation methods that a plan can use."""

from typing import Any

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.methods import all_methods
from portal.catalogue.models import Municipality, Substance, SummationGroup
from portal.core.translating import translated


def _listing(model: Any, fields: str) -> Any:
    meta = type("Meta", (), {"model": model, "fields": fields.split()})
    shape = type(f"{model.__name__}Serializer", (serializers.ModelSerializer,), {"Meta": meta})
    return generics.ListAPIView.as_view(queryset=model.objects.all(), serializer_class=shape)


class MethodSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    origin = serializers.CharField()
    inputs = serializers.DictField(help_text="A JSON Schema, with each input's unit and range.")
    results = serializers.DictField(help_text="A JSON Schema.")
    rate = serializers.CharField(allow_null=True, help_text="`before_trapping` suits a plan.")


class OutcomeSerializer(serializers.Serializer[Any]):
    method = serializers.CharField()
    inputs = serializers.DictField()
    results = serializers.DictField()
    working = serializers.ListField(child=serializers.DictField())
    notes = serializers.ListField(child=serializers.CharField())
    indicative = serializers.BooleanField()


@extend_schema(responses=MethodSerializer(many=True))
@api_view(["GET"])
def methods(request: Request) -> Response:
    """The same methods as `tlve method` offers."""
    return Response([method.description(translated) for method in all_methods().values()])


@extend_schema(request=dict, responses=OutcomeSerializer)
@api_view(["POST"])
def run_method(request: Request, name: str) -> Response:
    """Work a method out. The body holds its inputs."""
    if name not in all_methods():
        raise Http404
    inputs: Any = request.data.dict() if hasattr(request.data, "dict") else request.data
    outcome = all_methods()[name].run(inputs)
    notes = [translated(note) for note in outcome.notes]
    return Response(outcome.model_dump(mode="json") | {"notes": notes})


_SUBSTANCE = "code name name_ka tlvc_single tlvc_daily hazard_class particulate confirmed"

urlpatterns = [
    path("substances/", _listing(Substance, _SUBSTANCE), name="api-substances"),
    path("groups/", _listing(SummationGroup, "code members limit confirmed"), name="api-groups"),
    path(
        "municipalities/",
        _listing(Municipality, "id name name_ka region"),
        name="api-municipalities",
    ),
    path("methods/", methods, name="api-methods"),
    path("methods/<slug:name>/", run_method, name="api-method"),
]
