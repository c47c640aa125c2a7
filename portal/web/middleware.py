import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from allauth.account.adapter import get_adapter
from csp.constants import SELF, UNSAFE_EVAL, UNSAFE_INLINE
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext

from calculations.messages import InputError
from portal.core.refusals import TooManyTries, UploadRefused, WrongState
from portal.core.translating import translated

logger = logging.getLogger("portal.requests")


@dataclass
class RequestLogMiddleware:
    """Logs the route's pattern and not the address, which may hold a key from a mail."""

    get_response: Callable[[HttpRequest], HttpResponse]

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = self.get_response(request)
        if logger.isEnabledFor(logging.INFO):
            match = request.resolver_match
            about = {
                "method": request.method,
                "route": match and match.route,
                "record": match and match.kwargs.get("pk"),
                "status": response.status_code,
                "user": getattr(_known_user(request), "pk", None),
                "address": client_address(request),
                "seconds": round(time.monotonic() - started, 3),
            }
            logger.info("request", extra=about)
        return response


def _known_user(request: HttpRequest) -> object:
    """Whom the request has already been traced to. Finding out anew would need the database."""
    user = getattr(request, "user", None)
    is_lazy = type(user) is SimpleLazyObject
    return getattr(request, "_cached_user", None) if is_lazy else user


def client_address(request: HttpRequest) -> str | None:
    try:
        return get_adapter().get_client_ip(request)
    except PermissionDenied:
        return None


class RequestLimitsMiddleware(MiddlewareMixin):
    """Refuses, before a byte of the body is read, what no route could take."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isascii() and length.isdigit() and float(length) > settings.MAX_REQUEST_BYTES:
            cause = gettext("The request is larger than {size} MB.")
            return refused(request, cause.format(size=settings.MAX_REQUEST_BYTES >> 20), 413)
        # PostgreSQL cannot hold this character, and so cannot be asked about it.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return refused(request, gettext("The address holds a null character."), 400)
        return None

    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: Any
    ) -> HttpResponse | None:
        # SQLite cannot be asked about a larger number.
        if any(isinstance(value, int) and value >= 2**63 for value in kwargs.values()):
            raise Http404
        # The check of CSRF would read the body next, and could not say why a file is refused.
        if settings.CLAMAV_URL and not request.path.startswith("/api/"):
            try:
                request.FILES  # noqa: B018
            except UploadRefused as error:
                return refused(request, str(error), error.status)
        return None


def refused(request: HttpRequest, cause: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": cause}, status=status)
    return HttpResponse(render_to_string("refused.html", {"causes": [cause]}), status=status)


class NoStoreMiddleware(MiddlewareMixin):
    """What a signed-in person reads must not stay in a shared computer's cache."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if getattr(_known_user(request), "is_authenticated", False):
            response.headers.setdefault("Cache-Control", "private, no-store")
        return response


class RefusalMiddleware(MiddlewareMixin):
    """A page for a refusal that no form has caught."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            causes, status = [translated(problem.cause) for problem in error.problems], 400
        elif isinstance(error, WrongState | TooManyTries):
            causes, status = [str(error)], error.status
        else:
            return None
        return render(request, "refused.html", {"causes": causes}, status=status)


class AdminPolicyMiddleware(MiddlewareMixin):
    """The admin theme runs on Alpine.js, which evaluates its attributes."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if request.path.startswith("/admin/"):
            response._csp_replace = {  # type: ignore[attr-defined]
                "script-src": [SELF, UNSAFE_EVAL],
                "style-src": [SELF, UNSAFE_INLINE],
            }
        return response
