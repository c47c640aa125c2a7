"""The rules of a lease. `tests/installation/test_recovery.py` kills real workers."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from portal.core.jobs import MAX_ATTEMPTS
from portal.runs.actions import calculate
from portal.runs.models import Run
from tests.acting import api, fresh, pages, work_off


@pytest.fixture
def run(cast, rustavi):
    return calculate(cast.operator, rustavi)


@pytest.fixture
def lapse(settings):
    with time_machine.travel(timezone.now(), tick=False) as clock:
        yield lambda: clock.shift(timedelta(seconds=settings.JOB_LEASE_SECONDS + 1))


def test_a_worker_that_outlives_its_lease_stores_nothing(run, lapse):
    with Run.leased(run.pk) as slow:
        with Run.leased(run.pk) as too_early:
            assert too_early is None
        lapse()
        with Run.leased(run.pk) as successor:
            assert not slow.finish(progress=0.25)
            assert successor.finish(progress=1)
    assert fresh(run).progress == 1


def test_a_late_worker_keeps_a_job_that_no_other_has_taken(run, lapse):
    with Run.leased(run.pk) as late:
        lapse()
        Run.nudge_lapsed()
        assert Run.objects.get(pk=run.pk).state == "queued"
        assert late.finish(progress=1)
    assert Run.objects.filter(pk=run.pk, state="done", attempts=1).exists()


def test_a_finished_job_is_not_done_again(run, lapse):
    work_off(Run)
    lapse()
    Run.nudge_lapsed()
    with Run.leased(run.pk) as again:
        assert again is None
    assert (fresh(run).state, fresh(run).attempts) == ("done", 1)


def test_a_job_that_kills_each_worker_fails_where_its_owner_sees_it(cast, run, lapse):
    for _ in range(MAX_ATTEMPTS):
        with pytest.raises(SystemExit), Run.leased(run.pk):
            raise SystemExit
        lapse()
        Run.nudge_lapsed()
    work_off(Run)

    cause = "The worker stopped each time that it tried this."
    shown = api(cast.operator).get(f"/api/v1/runs/{run.pk}/").data
    assert (shown["state"], shown["error"]) == ("failed", cause)
    assert cause in pages(cast.operator).get(run.get_absolute_url()).text
