"""Large runs on real workers."""

import json

import pytest

from calculations.dispersion.engine import calculate
from calculations.dispersion.site import read_site
from calculations.dispersion.tiles import split_into_tiles
from tests.installation.filer import Filer
from tests.large_plans import add_large_plan
from tests.serving import wait_for


@pytest.fixture
def filer_of(demo):
    plans = demo.call("operator", "GET", "plans/").json()["results"]
    [rustavi] = [plan["id"] for plan in plans if plan["name"] == "Rustavi boiler house"]
    return lambda *size: Filer(demo, add_large_plan(demo, rustavi, *size))


@pytest.mark.once
def test_tiles_on_workers_give_the_result_of_one_process(demo, filer_of):
    filer = filer_of(200, 351)
    site = read_site(demo.call("operator", "GET", f"plans/{filer.plan}/site/").text)
    assert len(split_into_tiles(site)) > 1
    filer.order_run()
    whole = json.loads(calculate(site).model_dump_json())
    assert filer.ended_run()["result"] == whole


@pytest.mark.once
def test_a_small_run_passes_a_large_one_which_can_then_be_cancelled(demo, filer_of):
    large, small = filer_of(1500, 1501), filer_of(2, 21)  # minutes of work, and a moment's

    def large_run():
        return demo.call("operator", "GET", f"runs/{large.run}/").json()

    large.order_run()
    wait_for(lambda: large_run()["progress"] > 0, "the first tile")
    small.calculate()
    assert large_run()["state"] == "running"

    assert demo.call("operator", "POST", f"runs/{large.run}/cancel/").json()["state"] == "failed"
    filer_of(200, 351).calculate()  # the bulk queue is free again
    assert large_run()["state"] == "failed"
    assert "cancelled" in large_run()["error"]
