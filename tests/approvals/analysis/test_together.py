"""Alone, `two-dusts` gives 0.968 of each dust at 300 m, and `near-houses` 0.866 of NO₂ at 480 m."""

import pytest

from approvals.analysis.models import JointRun
from approvals.demo.building import add_plan
from portal.ground.tiling import Plane
from portal.runs.actions import calculate_now
from tests.acting import (
    PASSWORD,
    api,
    approve,
    decide,
    fresh,
    pages,
    skip_rendering,
    submit,
    work_off,
)
from tests.cases import plan_case
from tests.ground import RUSTAVI


def plant(user, name, east_m=0, code="0301", g_s=1.2):
    data = plan_case("near-houses")
    [[x, y]] = Plane.around(*RUSTAVI).to_degrees([[east_m, 0]]).tolist()
    data["enterprise"] |= {"position_x": x, "position_y": y, "settlement_distance_m": None}
    data["layout"]["receptors"][0]["x"] = 480
    data["releases"]["rates"][0] |= {"code": code, "g_s": g_s}
    return add_plan(user, name, "Rustavi", data)


def together(user, submission):
    def asked():
        return api(user).get(f"/api/v1/submissions/{submission.pk}/review/").json()["together"]

    if asked() is None:
        work_off(JointRun)
    return {row["code"]: row for row in asked()}


def test_two_plants_that_each_pass_are_stopped_together(cast):
    first = approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    second = submit(plant(cast.operator, "Second"))
    assert JointRun.objects.filter(submission=second).exists()  # with no one asking for it
    assert (
        api(cast.ministry).get(f"/api/v1/submissions/{second.pk}/review/").json()["together"]
        is None
    )
    row = together(cast.ministry, second)["0301"]
    # In line at the houses: 0.866 from 480 m, and from 502 m between that and 520 m's 0.762.
    assert (row["share"], row["x"]) == (pytest.approx(0.866 + 0.807, abs=0.01), 480)
    assert [(each["facility"], round(each["part"], 2)) for each in row["parts"]] == [
        ("Second", 0.52),
        ("First", 0.48),
    ]

    skip_rendering()
    reader, path = pages(cast.ministry), f"/submissions/{second.pk}/approve/"
    given = {"password": PASSWORD, "version": second.version}
    assert "Together with the neighbouring plants, 0301" in reader.post(path, given).text
    assert fresh(second).state == "with_ministry"
    assert reader.post(path, given | {"reason": "First closes in May."}).status_code == 302
    event = second.events.last()
    assert event.reason == "First closes in May."
    assert [
        each["acknowledged"] for each in event.details["findings"] if each["kind"] == "joint-excess"
    ] == [True]

    decide(cast.ministry, first, "annul")
    assert together(cast.ministry, second)["0301"]["share"] == pytest.approx(0.866, abs=0.002)


def test_a_group_is_formed_across_plants_and_a_far_plant_is_left_out(cast):
    submit(plant(cast.rival, "Sulphur", code="0330", g_s=3))  # the same share, by 0.5 against 0.2
    submit(plant(cast.rival, "Far", east_m=9000))
    rows = together(cast.ministry, submit(plant(cast.operator, "Nitrogen")))
    assert rows["6009"]["share"] == pytest.approx(2 * 0.866, abs=0.005)
    assert [each["facility"] for each in rows["0301"]["parts"]] == ["Nitrogen"]
    assert "0330" not in rows


def test_the_operator_sees_only_plans_in_force(cast):
    other = submit(plant(cast.rival, "Secret works", east_m=-22))
    plan = plant(cast.operator, "Own")
    calculate_now(cast.operator, plan)

    def seen():
        for _before_and_after_the_worker in range(2):
            work_off(JointRun)
            page = pages(cast.operator).get(f"/plans/{plan.pk}/sign/").text
        [row] = api(cast.operator).get(f"/api/v1/plans/{plan.pk}/together/").json()["together"]
        return "Secret works" in page, round(row["share"], 1)

    assert seen() == (False, 0.9)
    own = submit(plan)
    work_off(JointRun)
    assert "Secret works" not in pages(cast.operator).get(own.get_absolute_url()).text
    assert "Secret works" in pages(cast.ministry).get(own.get_absolute_url()).text
    approve(cast, other)
    assert seen() == (True, 1.7)


def test_the_public_sees_what_may_be_emitted_near_a_place(cast):
    for name, east_m in (("Near", 500), ("Nearer", 100), ("Far", 5000)):
        approve(cast, submit(plant(cast.rival, name, east_m)))
    submit(plant(cast.operator, "Under review"))
    place = {"longitude": RUSTAVI[0], "latitude": RUSTAVI[1]}
    found = api().get("/api/v1/register/near/", place).json()
    assert [(each["facility"], round(each["km"], 1)) for each in found["plans"]] == [
        ("Nearer", 0.1),
        ("Near", 0.5),
    ]
    assert found["totals"] == [{"code": "0301", "t_year": pytest.approx(2 * 1.2 * 2000 * 0.0036)}]
    assert "Nearer" in pages().get("/register/near/", place).text
