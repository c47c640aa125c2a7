"""The routes of the API that a kind of filing gets from its declaration."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from portal.accounts.access import require_regulator
from portal.documents.answers import PDF_WHEN_READY
from portal.documents.prepared import paper_for_api
from portal.filings.asks import NOTHING
from portal.filings.machine import Kind, waiting_for
from portal.filings.pages import paper_of
from portal.filings.table import Action, Paper, kind_of
from portal.web.api import SignedInCall, signed_in_view, valid


class EventSerializer(serializers.Serializer[Any]):
    sequence = serializers.IntegerField()
    action = serializers.CharField()
    at = serializers.DateTimeField()
    user_name = serializers.CharField()
    organisation = serializers.IntegerField(source="organisation_id", allow_null=True)
    reason = serializers.CharField()
    details = serializers.DictField()
    previous_hash = serializers.CharField()
    hash = serializers.CharField()


class ActionsViewSet(viewsets.GenericViewSet[Any]):
    """Has a route for each action and each paper of its `kind`."""

    request: SignedInCall
    kind: ClassVar[Kind[Any]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "kind" in vars(cls):
            cls.queryset = cls.kind.model.objects.none()  # for the schema
            for route in (*map(_acting, cls.kind.offered), *map(_sending, cls.kind.papers)):
                setattr(cls, route.__name__, route)

    def get_queryset(self) -> QuerySet[Any]:
        return self.kind.visible_to(self.request.user)


class FilingViewSet(ActionsViewSet, viewsets.ReadOnlyModelViewSet[Any]):
    """Also lists the filings, and gives each with its history."""

    lookup_value_converter = "int"

    @extend_schema(responses=EventSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def events(self, request: SignedInCall, pk: int) -> Response:
        """Everything that has been done to it."""
        return Response(EventSerializer(self.get_object().events, many=True).data)


def _route(handler: Callable[..., Any], name: str, method: Any, **schema: Any) -> Any:
    handler.__name__ = name.replace("-", "_")
    routed = action(detail=True, methods=[method], url_path=name.replace("_", "-"))(handler)
    return extend_schema(**schema)(routed)


def _acting(row: Action[Any]) -> Any:
    def act(view: ActionsViewSet, request: SignedInCall, **address: Any) -> Response:
        filing = view.kind.find(request.user, row.name, **address)
        view.kind.require_party(request.user, filing, row.name)
        done = view.kind.decide(
            request.user, filing, row.name, **valid(row.asks.serializer, request)
        )
        return Response(view.get_serializer(done).data)

    asked = None if row.asks is NOTHING else row.asks.serializer
    return _route(act, row.name, "post", request=asked, description=row.statement or row.button)


def _sending(paper: Paper) -> Any:
    def send(view: ActionsViewSet, request: SignedInCall, pk: int) -> HttpResponse:
        return paper_for_api(*paper_of(request.user, view.kind, paper, pk))

    return _route(send, paper.field, "get", responses=PDF_WHEN_READY, description=paper.title)


class WaitingFilingSerializer(serializers.Serializer[Any]):
    kind = serializers.SerializerMethodField()
    id = serializers.IntegerField()
    title = serializers.CharField(source="*")

    def get_kind(self, filing: Any) -> str:
        return kind_of(filing).name


@extend_schema(responses=WaitingFilingSerializer(many=True))
@signed_in_view(["GET"])
def other_filings(request: SignedInCall) -> Response:
    """What waits for the caller's authority beside plans: the first 50 of each kind."""
    require_regulator(request.user)
    return Response(WaitingFilingSerializer(waiting_for(request.user), many=True).data)


urlpatterns = [path("queue/other-filings/", other_filings, name="api-other-filings")]
