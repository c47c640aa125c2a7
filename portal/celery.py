"""The Celery application. Short jobs go on the `quick` queue and long ones on `bulk`."""

import os
from collections.abc import Callable
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
# `tlve migrate` has run Django's checks, and they would load every page's code into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

QUICK = "quick"
BULK = "bulk"

app = Celery("tlve")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def _keep_djangos_logging(**_: object) -> None:
    """Celery sets up no handlers of its own once this signal has a receiver."""


def every(seconds: float) -> Callable[[Callable[[], object]], Any]:
    """Declare a task that the scheduler sends at this interval."""

    def declare(function: Callable[[], object]) -> Any:
        task = app.task(function)
        app.add_periodic_task(seconds, task.s(), name=task.name, expires=seconds)
        return task

    return declare
