import math

import pyproj
import pytest

from portal.runs import actions
from portal.runs.models import Run, RunTile
from tests.acting import api, edit, fresh, pages, work_off
from tests.plans import CM, RUSTAVI, TLVC, UM, XM, add_worked_stack


@pytest.fixture
def plan(cast):
    return add_worked_stack(cast.operator)


def start(user, plan):
    answer = api(user).post(f"/api/v1/plans/{plan.pk}/calculate/")
    assert answer.status_code == 202, answer.text
    return Run.objects.get(pk=answer.json()["id"])


def calculated(user, plan):
    run = start(user, plan)
    work_off(RunTile, Run)
    return fresh(run)


def read(user, run, rest="", **query):
    return api(user).get(f"/api/v1/runs/{run.pk}/{rest}", query)


def raise_stack(plan, height_m):
    return edit(plan, lambda data: data["layout"]["sources"][0].update(height_m=height_m))


def test_a_run_is_queued_and_then_gives_the_worked_figures(cast, plan):
    run = start(cast.operator, plan)
    waiting = read(cast.operator, run).json()
    assert (waiting["state"], waiting["progress"], waiting["result"]) == ("queued", 0, None)
    assert read(cast.operator, run, "point/", code="0330", x=0, y=0).status_code == 409

    work_off(Run)
    done = read(cast.operator, run).json()
    assert (done["state"], done["progress"], done["complies"]) == ("done", 1, True)
    [school] = done["result"]["receptors"]
    assert school["share"] == pytest.approx(CM / TLVC, rel=1e-3)
    assert school["wind_from_deg"] == pytest.approx(270, abs=0.5)


def test_a_repeat_costs_nothing_and_an_edit_makes_the_run_stale(cast, plan):
    run = calculated(cast.operator, plan)
    edit(plan, lambda data: data["enterprise"].update(head_phone="+995 32 111 11 11"))
    assert start(cast.operator, plan).is_done
    assert "has changed since this run" not in pages(cast.operator).get(f"/runs/{run.pk}/").text

    raise_stack(plan, 40)
    assert "has changed since this run" in pages(cast.operator).get(f"/runs/{run.pk}/").text
    assert start(cast.operator, plan) != run


def test_a_cancelled_run_says_who_stopped_it_and_can_be_tried_again(cast, plan):
    run = start(cast.operator, plan)
    cancel = f"/api/v1/runs/{run.pk}/cancel/"
    assert api(cast.rival).post(cancel).status_code == 404
    assert api(cast.operator).post(cancel).json()["error"] == f"{cast.operator} cancelled this run."
    assert api(cast.operator).post(cancel).status_code == 409
    again = calculated(cast.operator, plan)
    assert (again.pk, again.state, again.error) == (run.pk, "done", "")


def test_a_fault_in_the_engine_is_shown_and_the_run_can_be_tried_again(cast, plan, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("calculations.dispersion.engine.calculate", lambda *_: 1 / 0)
        run = calculated(cast.operator, plan)
    page = pages(cast.operator).get(f"/runs/{run.pk}/").text
    assert "An internal fault (ZeroDivisionError)" in page
    assert f'action="/plans/{plan.pk}/calculate/"' in page
    assert calculated(cast.operator, plan).is_done


def test_a_plan_has_only_so_many_runs_going_and_kept(cast, plan, monkeypatch):
    first = [start(cast.operator, raise_stack(plan, height)) for height in (36, 37, 38)]
    raise_stack(plan, 39)
    assert api(cast.operator).post(f"/api/v1/plans/{plan.pk}/calculate/").status_code == 429
    work_off(Run)
    monkeypatch.setattr(actions, "KEPT_RUNS", 2)
    last = start(cast.operator, plan)
    assert set(plan.runs.all()) == {first[-1], last}


def test_tiles_give_the_result_of_the_whole(cast, plan, monkeypatch):
    whole = calculated(cast.operator, plan)
    assert (whole.is_large, whole.queue()) == (False, "quick")
    Run.objects.all().delete()

    monkeypatch.setattr("calculations.dispersion.tiles.TILE_WORK", 10_000)
    run = start(cast.operator, plan)
    assert run.tiles.count() > 2
    assert {job.queue() for job in (run, *run.tiles.all())} == {"bulk"}
    work_off(Run)  # its own turn comes too early
    assert fresh(run).is_unfinished
    work_off(RunTile)
    assert read(cast.operator, run).json()["state"] == "running"
    work_off(Run)
    assert fresh(run).result == whole.result
    assert not RunTile.objects.exists()


def test_a_failed_tile_fails_its_run(cast, plan, monkeypatch):
    monkeypatch.setattr("calculations.dispersion.tiles.TILE_WORK", 10_000)
    monkeypatch.setattr("calculations.dispersion.engine.calculate_tile", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in calculated(cast.operator, plan).error
    assert not RunTile.objects.exists()


def test_a_clicked_point_has_its_worst_wind_and_each_sources_part(cast, plan):
    run = calculated(cast.operator, plan)
    north = read(cast.operator, run, "point/", code="0330", x=0, y=XM).json()
    assert north["concentration"] == pytest.approx(CM, rel=1e-3)
    assert north["wind_from_deg"] == pytest.approx(180, abs=0.5)
    assert north["wind_ms"] == pytest.approx(UM, rel=0.05)
    assert [(each["id"], each["part"]) for each in north["main_sources"]] == [("e-1", 1)]
    assert read(cast.operator, run, "point/", code="0301", x=0, y=0).status_code == 400


def test_a_sources_page_gives_its_minimum_height(cast):
    run = calculated(cast.operator, add_worked_stack(cast.operator, 40))
    height = read(cast.operator, run, "source/", id="e-1").json()["height"]
    assert height["min_height_m"] == pytest.approx(39.6, abs=0.1)
    assert "39.6" in pages(cast.operator).get(f"/runs/{run.pk}/source/?id=e-1").text


def test_a_comparison_names_the_edit_and_its_effect(cast, plan):
    before = calculated(cast.operator, plan)
    edit(plan, lambda data: data["releases"]["rates"][0].update(g_s=6))
    after = calculated(cast.operator, plan)
    compared = read(cast.operator, after, f"compare/{before.pk}/").json()
    [share], [change] = compared["shares"], compared["edits"]
    assert (share["before"], share["after"]) == pytest.approx((CM / TLVC, CM / TLVC / 2), rel=1e-3)
    assert (change["before"], change["after"]) == ("12", "6")
    assert "50" in pages(cast.operator).get(f"/runs/{after.pk}/compare/{before.pk}/").text


def test_isolines_are_rings_around_the_stack_in_longitude_and_latitude(cast, plan):
    run = calculated(cast.operator, plan)
    features = read(cast.operator, run, "isolines/").json()["features"]
    [line] = [each for each in features if each["properties"]["share"] == 0.2]
    earth = pyproj.Geod(ellps="WGS84")
    nearest_m = min(
        earth.inv(*RUSTAVI, *point)[2] for path in line["geometry"]["coordinates"] for point in path
    )
    # At u = um, s1 = 3r⁴ − 8r³ + 6r² reaches 0.2 × 0.5 / Cm = 0.536 at r = 0.407.
    assert math.isclose(nearest_m, 0.407 * XM, rel_tol=0.05)


def test_a_cancelled_run_does_not_read_as_failed(cast, rustavi):
    run = api(cast.operator).post(f"/api/v1/plans/{rustavi.pk}/calculate/").json()["id"]
    api(cast.operator).post(f"/api/v1/runs/{run}/cancel/")
    assert api(cast.operator).get(f"/api/v1/runs/{run}/").json()["cancelled"] is True
    browser = pages(cast.operator)
    assert "Cancelled" in browser.get(f"/plans/{rustavi.pk}/").text
    assert "banner error" not in browser.get(f"/runs/{run}/").text
