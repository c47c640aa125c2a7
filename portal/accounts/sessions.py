"""How long a session lasts: so long in all, and so long without use."""

import time
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

_BEGAN, _USED = "began-at", "used-at"
_NOTED_EVERY_SECONDS = 60  # else each page would write to the database


def note_beginning(request: HttpRequest, **_: Any) -> None:
    request.session[_BEGAN] = request.session[_USED] = time.time()


class SessionLimitsMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> None:
        # The API takes tokens alone, and health must answer without the database.
        if (
            request.path.startswith(("/api/", "/healthz"))
            or auth.SESSION_KEY not in request.session
        ):
            return
        now = time.time()
        began, used = (request.session.setdefault(key, now) for key in (_BEGAN, _USED))
        if now - began > settings.SESSION_COOKIE_AGE or now - used > settings.SESSION_IDLE_SECONDS:
            auth.logout(request)
            messages.info(request, gettext("Your session has ended. Sign in again."))
        elif now - used > _NOTED_EVERY_SECONDS:
            request.session[_USED] = now


@login_not_required
@require_safe
@never_cache
def session(request: HttpRequest) -> JsonResponse:
    """A page asks this while a person types, and before it sends a form. See `session.js`."""
    return JsonResponse({"signed_in": request.user.is_authenticated, "csrf": get_token(request)})
