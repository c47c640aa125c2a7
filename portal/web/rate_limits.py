"""How many requests a minute one address or one person may make.

Counts are kept in Redis, where they cost no query. While it is down nothing is refused.
"""

import ipaddress
import time
from functools import cache
from typing import Any

import redis
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from rest_framework.throttling import BaseThrottle

from portal.web.middleware import client_address, refused

_WINDOW_SECONDS = 60
_COSTLY = 20  # an anonymous upload or export counts as this many requests
_PERSONS_SHARE, _ADDRESS_SHARE = 5, 20  # times the limit of an anonymous address
_REST_SECONDS = 5  # after Redis has failed, so that each request does not wait for it


class _Counters:
    def __init__(self, url: str) -> None:
        url = url.replace("redis+socket://", "unix://").replace("=CERT_REQUIRED", "=required")
        self.redis = redis.Redis.from_url(
            url, socket_timeout=0.5, socket_connect_timeout=0.5, retry=None
        )
        self.rests_until = 0.0

    def wait_after(self, key: str, cost: int, most: int) -> int:
        """The seconds until this key is let in again, or 0 if it is within its limit."""
        if time.monotonic() < self.rests_until:
            return 0
        key = f"rate:{key}"
        try:
            counting = self.redis.pipeline()
            counting.set(key, 0, ex=_WINDOW_SECONDS, nx=True)
            counting.incrby(key, cost)
            counting.ttl(key)
            _, count, seconds = counting.execute()
        except redis.RedisError:
            self.rests_until = time.monotonic() + _REST_SECONDS
            return 0
        return max(seconds, 1) if count > most else 0


_counters_at = cache(_Counters)


def _wait(key: str, cost: int = 1, share: int = 1) -> int:
    most = settings.REQUESTS_A_MINUTE * share
    return most and _counters_at(settings.CELERY_BROKER_URL).wait_after(key, min(cost, most), most)


def _network_of(request: HttpRequest) -> str:
    """Whoever has one IPv6 address has its whole /64."""
    address = client_address(request) or ""
    if ":" not in address or "." in address:
        return address
    return str(ipaddress.ip_network((address, 64), strict=False))


def _wait_of_caller(request: Any) -> int:
    if request.user.is_authenticated:
        return _wait(f"person:{request.user.pk}", share=_PERSONS_SHARE)
    is_upload = request.META.get("CONTENT_TYPE", "").startswith("multipart/")
    is_costly = is_upload or "export" in request.GET
    return _wait(f"anonymous:{_network_of(request)}", _COSTLY if is_costly else 1)


class RateLimitMiddleware(MiddlewareMixin):
    """Limits every address, and the callers of pages. The API's callers are left to `Throttle`."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        wait = _wait(f"address:{_network_of(request)}", share=_ADDRESS_SHARE)
        if not wait and not request.path.startswith(("/api/", "/healthz", "/metrics")):
            wait = _wait_of_caller(request)
        if not wait:
            return None
        cause = gettext("There have been too many requests. Try again in a minute.")
        response = refused(request, cause, 429)
        response["Retry-After"] = wait
        return response


class Throttle(BaseThrottle):
    def allow_request(self, request: Any, view: Any) -> bool:
        self.seconds = _wait_of_caller(request)
        return not self.seconds

    def wait(self) -> int:
        return self.seconds
