"""`/metrics` for Prometheus. Figures are read from the database, so any web process has them."""

from collections.abc import Iterator
from datetime import timedelta

from django.apps import apps
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count, F, Min, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric, SummaryMetricFamily
from prometheus_client.registry import Collector
from redis.exceptions import RedisError

from portal.celery import BULK, QUICK, app
from portal.core.jobs import Job
from portal.notices.models import Notice
from portal.runs.models import Run
from portal.shell.health import TIMEOUT_SECONDS


class _Figures(Collector):
    def collect(self) -> Iterator[Metric]:
        yield from _jobs()
        yield _run_times()
        yield _queue_lengths()
        unsent = Notice.objects.filter(mailed_at=None).count()
        yield GaugeMetricFamily("tlve_unsent_mail", "Notices that are not yet mailed", unsent)


def _jobs() -> Iterator[Metric]:
    counts = GaugeMetricFamily("tlve_jobs", "Jobs in each state", labels=["kind", "state"])
    ages = GaugeMetricFamily(
        "tlve_oldest_unfinished_job_seconds", "Age of the oldest unfinished job", labels=["kind"]
    )
    now = timezone.now()
    for job in (model for model in apps.get_models() if issubclass(model, Job)):
        kind, rows = job.__name__.lower(), job._default_manager.order_by()
        in_state = dict(rows.values_list("state").annotate(Count("pk")))
        for state in Job.State.values:
            counts.add_metric([kind, state], in_state.get(state, 0))
        oldest = rows.filter(state__in=Job.UNFINISHED).aggregate(at=Min("created_at", default=now))
        ages.add_metric([kind], (now - oldest["at"]).total_seconds())
    yield from (counts, ages)


def _run_times() -> Metric:
    done = Run.objects.filter(state=Run.State.DONE).aggregate(
        count=Count("pk"), time=Sum(F("touched_at") - F("created_at"), default=timedelta(0))
    )
    meaning = "From ordering a run to its result, over the runs that are kept"
    return SummaryMetricFamily(
        "tlve_run_seconds", meaning, done["count"], done["time"].total_seconds()
    )


def _queue_lengths() -> Metric:
    lengths = GaugeMetricFamily(
        "tlve_queue_messages", "Messages in the broker; absent while it is down", labels=["queue"]
    )
    try:
        with app.connection_for_write(connect_timeout=TIMEOUT_SECONDS) as broker:
            broker.ensure_connection(max_retries=0)
            for queue in (QUICK, BULK):
                lengths.add_metric([queue], broker.default_channel.client.llen(queue))
    except (OperationalError, RedisError, OSError):
        pass
    return lengths


@login_not_required
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "")
    if not (
        settings.METRICS_TOKEN and constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}")
    ):
        raise Http404
    registry = CollectorRegistry()
    registry.register(_Figures())
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
