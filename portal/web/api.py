"""What the API's routes share: refusals, the password, and the schema's common answers."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, views
from rest_framework.decorators import api_view
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.messages import InputError
from portal.core.consent import Consent
from portal.core.refusals import TooManyTries, UploadRefused, WrongState
from portal.core.translating import translated

if TYPE_CHECKING:
    from django.contrib.auth.models import _User as User  # django-stubs: AUTH_USER_MODEL

FieldT = TypeVar("FieldT", bound=Callable[..., Any])

_REFUSALS = {
    "400": "Bad input or a wrong password. Each key names a field and lists its faults.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The person's role does not allow this.",
    "404": "There is no such record, or it belongs to another organisation.",
    "409": "This cannot be done in the record's present state.",
    "413": "The request is too large.",
    "415": "The body is of a media type that this route does not take.",
    "429": "Too many tries or requests.",
}


class SignedInCall(Request):
    """For annotations: a request that has passed token authentication."""

    user: "User"


def signed_in_view(methods: list[str]) -> Callable[[Callable[..., Any]], Any]:
    """`api_view`, whose own types do not admit a `SignedInCall`."""
    return api_view(methods)


def described_by(record_type: Any) -> Callable[[FieldT], FieldT]:
    """Give a field a record's schema, which drf-spectacular takes although its types do not."""
    return extend_schema_field(record_type)


def answer_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        faults: dict[str, list[str]] = {}
        for problem in error.problems:
            key = problem.place or "non_field_errors"
            faults.setdefault(key, []).append(translated(problem.cause))
        return Response(faults, status=400)
    if isinstance(error, WrongState | TooManyTries | UploadRefused):
        return Response({"detail": str(error)}, status=error.status)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": str(error)}, status=413)
    return views.exception_handler(error, context)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """A program expects JSON even from an address that no route matches."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": str(NotFound.default_detail)}, status=404)
    return page_not_found(request, exception)


def valid(serializer_type: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    serializer = serializer_type(data=request.data, partial=request.method == "PATCH")
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class Reference(serializers.PrimaryKeyRelatedField[Any]):
    """Another record by its id, refusing any number that a database could not look up."""

    def __init__(self, **options: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(min_value=1, max_value=2**62), **options)


class NamedReference(serializers.SlugRelatedField[Any]):
    """Another record by a text of its own, refusing any that a database could not look up."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class ConsentSerializer(serializers.Serializer[Any]):
    """The base of every request that signs or decides. It yields `consent`."""

    password = serializers.CharField(trim_whitespace=False, max_length=1000)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        consent = Consent(attrs.pop("password"))
        return attrs | {"consent": consent}


class Schema(AutoSchema):
    def map_parsers(self) -> list[Any]:
        """A form is taken too, but it cannot spell null or nest, so only JSON is promised."""
        taken = super().map_parsers()
        return ["application/json"] if "application/json" in taken else taken

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusals = {
            status: {
                "description": meaning,
                "content": {"application/json": {"schema": {"type": "object"}}},
            }
            for status, meaning in _REFUSALS.items()
        }
        return refusals | super()._get_response_bodies(direction)


class HashedTokenScheme(TokenScheme):
    target_class = "portal.accounts.tokens.TokenAuthentication"
    priority = 1
