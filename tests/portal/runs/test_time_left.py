from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from portal.core.jobs import nudges_withheld
from portal.runs.actions import calculate
from portal.runs.models import Run, RunTile
from tests.acting import api, pages
from tests.plans import add_worked_stack


def test_time_left_follows_the_latest_tiles_and_grows_when_they_stall(cast):
    with nudges_withheld():
        run = calculate(cast.operator, add_worked_stack(cast.operator))
    Run.objects.update(is_large=True)
    now = timezone.now()

    def seconds_left():
        return api(cast.operator).get(f"/api/v1/runs/{run.pk}/").json()["seconds_left"]

    RunTile.objects.bulk_create(RunTile(run=run, index=n, count=20) for n in range(20))
    assert seconds_left() is None
    for index in range(3):
        ended = now - timedelta(seconds=10 * index)
        run.tiles.filter(index=index).update(state="done", touched_at=ended)
    with time_machine.travel(now, tick=False):  # 17 tiles and the joining, at 10 s each
        assert seconds_left() == pytest.approx(180)
        assert "within 3 min" in pages(cast.operator).get(f"/runs/{run.pk}/").text
    with time_machine.travel(now + timedelta(seconds=20), tick=False):
        assert seconds_left() == pytest.approx(360)
