"""`/healthz`: do the database, the broker and a worker answer, and does work get done?"""

from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

from portal.celery import BULK, QUICK, app
from portal.notices.tasks import mail_server_fails
from portal.shell.tasks import has_pulse

TIMEOUT_SECONDS = 2


def _database() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return True


def _broker() -> bool:
    with app.connection_for_write(connect_timeout=TIMEOUT_SECONDS) as broker:
        broker.ensure_connection(max_retries=0)
    return True


def _worker() -> bool:
    with app.connection_for_write(connect_timeout=TIMEOUT_SECONDS) as broker:
        return bool(app.control.ping(timeout=TIMEOUT_SECONDS, limit=1, connection=broker))


def _answers(ask: Callable[[], bool]) -> bool:
    try:
        return ask()
    except (DatabaseError, OperationalError, RedisError, OSError):
        return False


def parts_answering() -> dict[str, bool]:
    parts = {"database": _answers(_database), "broker": _answers(_broker)}
    return parts | {
        "worker": parts["broker"] and _answers(_worker),
        # A worker answers even while every one of its processes is stuck.
        "quick_queue": parts["database"] and _answers(lambda: has_pulse(QUICK)),
    }


def _other_parts() -> dict[str, bool]:
    """People can work without these, and starting the portal again would not mend them."""
    return {
        "bulk_queue": _answers(lambda: has_pulse(BULK)),
        "mail": _answers(lambda: not mail_server_fails()),
    }


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    parts = parts_answering()
    others = _other_parts() if parts["database"] else {}
    return JsonResponse(parts | others, status=200 if all(parts.values()) else 503)
