"""Work that outlives a dead worker or a lost queue.

A job is a row, and a Celery message is only a nudge to look at it. A worker takes a lease on the
row and renews it while it works. The scheduler nudges again every job whose lease or nudge has
lapsed, so messages may be lost or doubled without harm.
"""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any, ClassVar, Self

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.db import (
    DatabaseError,
    InterfaceError,
    OperationalError,
    connection,
    models,
    transaction,
)
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy, gettext_noop
from kombu.exceptions import OperationalError as BrokerError

from calculations.messages import InputError, Message, message
from portal.celery import QUICK, app
from portal.core.translating import translated_stored

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
SWEEP_SECONDS = settings.JOB_LEASE_SECONDS / 3

_withheld = ContextVar("withheld", default=False)


@contextmanager
def nudges_withheld() -> Iterator[None]:
    """For work in bulk: jobs that the block makes are left to the scheduler, or to the caller."""
    token = _withheld.set(True)
    try:
        yield
    finally:
        _withheld.reset(token)


def send_after_commit(task_name: str, *args: object, queue: str = QUICK) -> None:
    def send() -> None:
        try:
            # One quick try: a person is waiting, and the scheduler makes up for a miss.
            with app.connection_for_write(connect_timeout=2) as broker:
                broker.ensure_connection(max_retries=0)
                app.send_task(task_name, args, queue=queue, connection=broker, ignore_result=True)
        except BrokerError:
            logger.warning("The broker is down; %s%r waits for the scheduler.", task_name, args)

    if not _withheld.get():
        transaction.on_commit(send, robust=True)


def _lease() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", gettext_lazy("Queued")
        RUNNING = "running", gettext_lazy("Running")
        DONE = "done", gettext_lazy("Done")
        FAILED = "failed", gettext_lazy("Failed")

    UNFINISHED = (State.QUEUED, State.RUNNING)
    task_name: ClassVar[str]

    state = models.CharField(max_length=7, choices=State, default=State.QUEUED, db_index=True)
    # The number of leases ever taken, which tells the present holder from an earlier one.
    lease = models.PositiveIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    touched_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)
    failure = models.JSONField(default=list, blank=True)

    class Meta:
        abstract = True

    @property
    def is_done(self) -> bool:
        return self.state == self.State.DONE

    @property
    def is_unfinished(self) -> bool:
        return self.state in self.UNFINISHED

    @property
    def error(self) -> str:
        return " ".join(translated_stored(cause) for cause in self.failure)

    def queue(self) -> str:
        return QUICK

    def nudge(self, queue: str | None = None) -> None:
        send_after_commit(self.task_name, self.pk, queue=queue or self.queue())

    def hurry(self) -> None:
        """Someone is waiting, so a job that has not begun goes to the quick queue."""
        if self.state == self.State.QUEUED:
            self.nudge(QUICK)

    def start_again(self) -> None:
        """Queue the job afresh. A worker that still holds it loses its lease."""
        self._rows().filter(pk=self.pk).update(
            state=self.State.QUEUED,
            lease=F("lease") + 1,
            attempts=0,
            failure=[],
            touched_at=timezone.now(),
        )
        self.refresh_from_db(fields=["state", "lease", "attempts", "failure", "touched_at"])
        self.nudge()

    def write(self, **fields: Any) -> bool:
        """Store fields if this worker still holds the lease, and say whether it does.

        A late worker keeps a job that was queued again, so long as no other has taken it.
        """
        held = self._rows().filter(pk=self.pk, lease=self.lease, state__in=self.UNFINISHED)
        return bool(
            held.update(touched_at=timezone.now(), **{"state": self.State.RUNNING} | fields)
        )

    def finish(self, **fields: Any) -> bool:
        return self.write(state=self.State.DONE, **fields)

    def fail(self, *causes: Message) -> bool:
        return self.write(state=self.State.FAILED, failure=[asdict(cause) for cause in causes])

    @classmethod
    def _rows(cls) -> models.QuerySet[Self]:
        return cls._default_manager.all()

    @classmethod
    def _lapsed_before(cls) -> datetime:
        return timezone.now() - _lease()

    @classmethod
    def _claim(cls, pk: int) -> Self | None:
        free = Q(state=cls.State.QUEUED) | Q(
            state=cls.State.RUNNING, touched_at__lt=cls._lapsed_before()
        )
        with transaction.atomic():
            taken = cls._rows().filter(free, pk=pk)
            if not taken.update(
                state=cls.State.RUNNING,
                lease=F("lease") + 1,
                attempts=F("attempts") + 1,
                touched_at=timezone.now(),
            ):
                return None
            job = cls._rows().get(pk=pk)
        if job.attempts > MAX_ATTEMPTS:
            job.fail(message(gettext_noop("The worker stopped each time that it tried this.")))
            return None
        return job

    @classmethod
    @contextmanager
    def leased(cls, pk: int) -> Iterator[Self | None]:
        """Hold a job while the block runs, and record a fault as its failure.

        Gives None when the job is finished or another worker holds it.
        """
        job = cls._claim(pk)
        if job is None:
            yield None
            return
        finished, started = threading.Event(), time.monotonic()
        threading.Thread(target=job._renew_until, args=[finished], daemon=True).start()
        try:
            yield job
        except InputError as error:
            job.fail(*(problem.cause for problem in error.problems))
        except SoftTimeLimitExceeded:
            cause = gettext_noop("The work was stopped at its limit of {minutes} minutes.")
            job.fail(message(cause, minutes=settings.CELERY_TASK_SOFT_TIME_LIMIT // 60))
        except (InterfaceError, OperationalError):
            raise  # the database is away: the lease lapses and the job is taken up again
        except Exception as error:
            logger.exception("%s %s failed", cls.__name__, pk)
            cause = gettext_noop("An internal fault ({kind}) stopped the work. It has been logged.")
            job.fail(message(cause, kind=type(error).__name__))
        finally:
            finished.set()
            about = {"kind": cls._meta.model_name, "job": pk, "attempt": job.attempts}
            logger.info("job", extra=about | {"seconds": round(time.monotonic() - started, 3)})

    def _renew_until(self, finished: threading.Event) -> None:
        while not finished.wait(_lease().total_seconds() / 4):
            try:
                self.write()
            except (DatabaseError, InterfaceError):
                logger.warning("Could not renew the lease on %s %s", type(self).__name__, self.pk)
            finally:
                connection.close()

    @classmethod
    def nudge_lapsed(cls, queue: str | None = None, limit: int = 200) -> None:
        lapsed = cls._rows().filter(state__in=cls.UNFINISHED, touched_at__lt=cls._lapsed_before())
        for job in lapsed.order_by("touched_at")[:limit]:
            if lapsed.filter(pk=job.pk).update(state=cls.State.QUEUED, touched_at=timezone.now()):
                job.nudge(queue)
