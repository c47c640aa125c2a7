import json

import pytest

from approvals.demo import batumi
from approvals.demo.building import add_plan
from portal.plans.coordinates import Frame
from portal.runs import what_if
from portal.runs.actions import calculate_now
from portal.runs.models import Run
from tests.acting import api, edit, fresh, pages, work_off
from tests.plans import CM_PER_G_S, TLVC, XM, add_worked_stack

SHARE_PER_G_S = CM_PER_G_S / TLVC


@pytest.fixture
def run(cast):
    return calculate_now(cast.operator, add_worked_stack(cast.operator, 50))


def ask(user, run, path="", **changes):
    return api(user).post(f"/api/v1/runs/{run.pk}/what-if/{path}", changes, format="json")


def rate(g_s):
    return [{"release": 1, "code": "0330", "g_s": g_s}]


def test_a_trial_gives_the_worked_share_and_saves_nothing(cast, run):
    before = fresh(run.plan).data
    for g_s, complies in ((32, True), (33, False)):
        answer = ask(cast.operator, run, rates=rate(g_s)).json()
        [found] = answer["shares"]
        assert found["share"] == pytest.approx(g_s * SHARE_PER_G_S, rel=1e-3)
        assert answer["complies"] is complies
    assert (fresh(run.plan).data, Run.objects.count()) == (before, 1)


def test_a_trial_may_remove_the_group_that_the_map_shows(cast):
    second = {"release": 1, "code": "0301", "g_s": 1, "basis": "Measured"}
    plan = edit(
        add_worked_stack(cast.operator, 50), lambda d: d["releases"]["rates"].append(second)
    )
    run = calculate_now(cast.operator, plan)
    answer = ask(cast.operator, run, rates=rate(0), code="6009").json()
    assert (answer["complies"], answer["isolines"]) == (True, [])


def test_isolines_follow_the_moved_stack(cast, run):
    moved = {"sources": [{"id": "e-1", "x": 20, "y": -10}], "rates": rate(10.28), "code": "0330"}
    lines = ask(cast.operator, run, "map/", **moved).json()["isolines"]
    # 0.3 is 0.939 of the peak's 0.3194, and s1 = 1.13/(0.13·t² + 1) falls to that at t = 1.25.
    outer = max(next(each for each in lines if each["share"] == 0.3)["paths"], key=len)
    xs, ys = zip(*outer, strict=True)
    assert (min(xs) + max(xs)) / 2 == pytest.approx(20, abs=3)
    assert (min(ys) + max(ys)) / 2 == pytest.approx(-10, abs=3)
    assert (max(xs) - min(xs)) / 2 == pytest.approx(1.25 * XM, rel=0.03)


def test_a_source_that_is_switched_off_adds_nothing(cast, run):
    answer = ask(cast.operator, run, sources=[{"id": "e-1", "off": True}], code="0330").json()
    assert (answer["complies"], answer["shares"][0]["share"], answer["isolines"]) == (True, 0, [])


def test_keeping_gives_the_shares_that_the_trial_showed(cast):
    run = calculate_now(cast.operator, add_plan(cast.operator, "Asphalt", "Batumi", batumi.PLAN))
    calculated, device = run.content.workings.rates[0], run.content.releases.devices[0]
    changes = {
        "sources": [
            {"id": "e-1", "height_m": 30},
            {"id": "e-11", "x": 42},
            {"id": "e-2", "off": True},
        ],
        "rates": [{"release": calculated.release, "code": calculated.code, "g_s": 0.7}],
        "devices": [{"row": 0, "actual_pct": device.actual_pct + 0.1}],
    }
    tried = ask(cast.operator, run, **changes).json()["shares"]
    kept = ask(cast.operator, run, "keep/", **changes).json()["id"]
    work_off(Run)
    kept = Run.objects.get(pk=kept)
    shares = {each.code: each.share for each in kept.result.verdicts if each.judged}
    assert {each["code"]: each["share"] for each in tried} == pytest.approx(shares, rel=1e-9)
    assert shares != {each.code: each.share for each in run.result.verdicts if each.judged}
    store = kept.content.layout.sources[10]
    assert (store.x, store.y, store.x2, store.y2) == (42, 34, 82, 34)
    assert kept.content.releases.devices[0].planned  # it does not yet trap that much
    assert ask(cast.operator, run, "keep/", **changes).status_code == 409


def test_a_plan_in_degrees_stays_in_degrees(cast, run):
    frame = Frame.of(run.content)

    def to_degrees(data):
        layout = data["layout"]
        layout["system"] = "geographic"
        for row in (*layout["sources"], *layout["receptors"], *layout["boundary"]):
            row["x"], row["y"] = frame.to_world(row["x"], row["y"])

    run = calculate_now(cast.operator, edit(run.plan, to_degrees))
    kept = ask(cast.operator, run, "keep/", sources=[{"id": "e-1", "x": 20}]).json()["id"]
    [stack] = Run.objects.get(pk=kept).site.sources
    assert (stack.x, stack.y) == pytest.approx((20, 0), abs=0.01)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"sources": [{"id": "e-9", "x": 1}]}, "sources[0].id"),
        ({"sources": [{"id": "e-1", "height_m": -1}]}, "sources[0].height_m"),
        ({"rates": [{"release": 1, "code": "0301", "g_s": 1}]}, "rates[0]"),
        ({"devices": [{"row": 0, "actual_pct": 50}]}, "devices[0].row"),
        ({"code": "0301"}, "code"),
    ],
)
def test_a_bad_change_is_named(cast, run, changes, place):
    answer = ask(cast.operator, run, **changes)
    assert (answer.status_code, list(answer.json())) == (400, [place])


def test_a_stack_dragged_far_over_the_boundary_gets_a_reason_and_no_verdict(cast, run):
    changes = {"changes": json.dumps({"sources": [{"id": "e-1", "x": 900}]})}
    answer = pages(cast.operator).post(f"/runs/{run.pk}/what-if/", changes).json()
    assert list(answer) == ["refusal"]
    assert "outside the boundary" in answer["refusal"]


def test_trials_are_limited_for_each_person(cast, run, monkeypatch):
    monkeypatch.setattr(what_if.TrialThrottle, "rate", "2/min")
    assert [ask(cast.operator, run).status_code for _ in range(3)] == [200, 200, 429]
    assert pages(cast.operator).post(f"/runs/{run.pk}/what-if/map/").status_code == 429


def test_a_busy_process_turns_a_trial_away_at_once(cast, run):
    with what_if._admitted, what_if._admitted:
        assert ask(cast.operator, run).status_code == 429
    assert ask(cast.operator, run).status_code == 200


def test_a_large_plan_is_sent_to_the_workers(cast, run, monkeypatch):
    monkeypatch.setattr(what_if, "MOST_WORK_AT_PLACES", 100)
    assert ask(cast.operator, run).status_code == 409
