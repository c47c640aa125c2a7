"""The Celery application. Short jobs go on the `quick` queue and long ones on `bulk`."""

import os
from collections.abc import Callable
from functools import wraps
from typing import Any

from celery import Celery, signals

from portal import locks

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
# `tlve migrate` has run Django's checks, and they would load every page's code into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

QUICK = "quick"
BULK = "bulk"

app = Celery("tlve")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.autodiscover_tasks(["portal.shell"])  # it has no models, and so is no installed app


@signals.setup_logging.connect
def _keep_djangos_logging(**_: object) -> None:
    """Celery sets up no handlers of its own once this signal has a receiver."""


def every(
    seconds: float, queue: str = QUICK, limit: int = 600
) -> Callable[[Callable[[], object]], Any]:
    """Declare a task that the scheduler sends at this interval, and that may run for `limit`.

    A turn that comes while the last one is still running is skipped.
    """

    def declare(function: Callable[[], object]) -> Any:
        @wraps(function)
        def alone() -> object:
            with locks.held(f"{function.__module__}.{function.__name__}") as is_ours:
                return function() if is_ours else None

        task = app.task(alone, soft_time_limit=limit, time_limit=limit + 10)
        app.add_periodic_task(seconds, task.s(), name=task.name, expires=seconds, queue=queue)
        return task

    return declare
