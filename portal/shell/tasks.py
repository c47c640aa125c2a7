"""A pulse through each queue, which shows that the scheduler sends and that workers keep up."""

import time
from typing import Any

from celery import signals
from django.conf import settings
from django.core.cache import cache

from portal.celery import BULK, QUICK, app
from portal.core.jobs import SWEEP_SECONDS

# The bulk queue is meant to hold long work.
_SILENCE_SECONDS = {QUICK: 3 * settings.JOB_LEASE_SECONDS, BULK: 60 * settings.JOB_LEASE_SECONDS}


@app.task(soft_time_limit=30, time_limit=60)
def note_pulse(queue: str) -> None:
    cache.set(f"pulse:{queue}", time.time(), _SILENCE_SECONDS[queue])


def has_pulse(queue: str) -> bool:
    return cache.get(f"pulse:{queue}") is not None


for _queue, _seconds in _SILENCE_SECONDS.items():
    _pulse = note_pulse.s(_queue).set(queue=_queue, expires=_seconds)
    app.add_periodic_task(max(SWEEP_SECONDS, _seconds / 30), _pulse, name=f"pulse:{_queue}")


@signals.worker_ready.connect
def _send_first_pulse(sender: Any, **_: Any) -> None:
    """So that a new installation is healthy before the scheduler's first interval has passed."""
    for queue in sender.task_consumer.queues:
        if queue.name in _SILENCE_SECONDS:
            note_pulse.apply_async([queue.name], queue=queue.name)
