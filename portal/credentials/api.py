from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, routers
from rest_framework.decorators import action, api_view, authentication_classes, permission_classes
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.models import Role
from portal.credentials import access, applying, keeping
from portal.credentials import serializers as shapes
from portal.credentials.kinds import APPLICATIONS, CREDENTIALS
from portal.credentials.lookups import credential_numbered
from portal.credentials.models import Application, Credential, Designation
from portal.credentials.papers import paper_file
from portal.documents.answers import PDF
from portal.filings.api import ActionsViewSet, FilingViewSet
from portal.web.api import SignedInCall, signed_in_view, valid

_FILES = {(200, kind): OpenApiTypes.BINARY for kind in (PDF, "image/png", "image/jpeg")}


def _shown(application: Application, status: int = 200) -> Response:
    current = Application.objects.get(pk=application.pk)
    return Response(shapes.ApplicationSerializer(current).data, status=status)


def _with_files(shape: Any) -> Any:
    return {"multipart/form-data": shape}


class Applications(FilingViewSet):
    """The caller's own applications for credentials; for the keeper and the ministry, all."""

    kind = APPLICATIONS
    serializer_class = shapes.ApplicationSerializer

    def get_queryset(self) -> QuerySet[Application]:
        rows = access.applications_of(self.request.user).select_related("credential")
        return rows.prefetch_related("papers", "entries")

    @extend_schema(
        request=_with_files(shapes.FirstApplicationSerializer),
        responses={201: shapes.ApplicationSerializer},
    )
    def create(self, request: SignedInCall) -> Response:
        """Apply for a new credential."""
        given = valid(shapes.FirstApplicationSerializer, request)
        return _shown(applying.apply_for_issue(request.user, **given), 201)

    @extend_schema(request=_with_files(shapes.DocumentsSerializer))
    @action(detail=True, methods=["post"])
    def documents(self, request: SignedInCall, pk: int) -> Response:
        """Add documents."""
        application = self.get_object()
        applying.require_holder(request.user, application)
        applying.attach(request.user, application, **valid(shapes.DocumentsSerializer, request))
        return _shown(application)

    @extend_schema(responses=_FILES)
    @action(detail=True, url_path="documents/<int:paper_pk>")
    def document(self, request: SignedInCall, pk: int, paper_pk: int) -> HttpResponse:
        """One of the documents."""
        return paper_file(get_object_or_404(self.get_object().papers, pk=paper_pk))

    @extend_schema(request=shapes.EntrySerializer)
    @action(detail=True, methods=["post"])
    def record(self, request: SignedInCall, pk: int) -> Response:
        """Record an examination, a smell test or the fee."""
        application = self.get_object()
        keeping.require_keeper(request.user, application, Role.REVIEW, Role.SIGN)
        keeping.record(request.user, application, **valid(shapes.EntrySerializer, request))
        return _shown(application)


class Credentials(generics.ListAPIView[Credential]):
    """The caller's own credentials; for the keeper and the ministry, all."""

    request: SignedInCall
    queryset = Credential.objects.none()
    serializer_class = shapes.CredentialSerializer

    def get_queryset(self) -> QuerySet[Credential]:
        return access.credentials_of(self.request.user).prefetch_related("applications")


@extend_schema(parameters=[shapes.DaySerializer], responses=shapes.CredentialSerializer)
@api_view(["GET"])
@authentication_classes([])
@permission_classes([])
def look_up(request: Request, number: str) -> Response:
    """Public: a credential by its number, with its status on a day."""
    credential, day = credential_numbered(number), shapes.DaySerializer(data=request.query_params)
    day.is_valid(raise_exception=True)
    return Response(shapes.CredentialSerializer(credential, context=day.validated_data).data)


@extend_schema(
    request=_with_files(shapes.LaterApplicationSerializer),
    responses={201: shapes.ApplicationSerializer},
)
@signed_in_view(["POST"])
def apply_about(request: SignedInCall, number: str) -> Response:
    """Apply to renew, reissue or amend a credential."""
    credential = credential_numbered(number)
    applying.require_holder(request.user, credential)
    given = valid(shapes.LaterApplicationSerializer, request)
    return _shown(applying.apply_about(request.user, credential, **given), 201)


class CredentialActions(ActionsViewSet):
    kind = CREDENTIALS
    serializer_class = shapes.CredentialSerializer
    lookup_url_kwarg, lookup_value_converter = "number", "slug"


@extend_schema(methods=["GET"], responses=shapes.KeeperSerializer)
@extend_schema(
    methods=["PUT"], request=shapes.DesignationSerializer, responses=shapes.KeeperSerializer
)
@signed_in_view(["GET", "PUT"])
def keeper(request: SignedInCall) -> Response:
    """Who keeps the register. The ministry can designate an organisation, or take it back."""
    if request.method == "PUT":
        keeping.require_ministry(request.user)
        keeping.designate(request.user, **valid(shapes.DesignationSerializer, request))
    last_day = Designation.objects.current().values_list("last_day", flat=True).first()
    return Response({"name": str(access.register_keeper()), "last_day": last_day})


router = routers.SimpleRouter(use_regex_path=False)
router.register("applications", Applications, basename="api-application")
router.register("credentials", CredentialActions, basename="api-credential")
urlpatterns = [
    *router.urls,
    path("credentials/", Credentials.as_view(), name="api-credentials"),
    path("credentials/<slug:number>/", look_up, name="api-credential"),
    path("credentials/<slug:number>/applications/", apply_about, name="api-credential-apply"),
    path("register-keeper/", keeper, name="api-register-keeper"),
]
