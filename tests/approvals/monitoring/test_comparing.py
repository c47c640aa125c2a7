"""A signed test against the limits of its day, and as the basis of the next plan."""

import pytest

from approvals.monitoring.plot import Plot
from approvals.monitoring.series import series_of
from portal.plans.draft import Draft
from tests.acting import api, approve, edit, fresh, pages, submit
from tests.portal.credentials.acting import SIGNED, on


def outcome(test):
    [row] = test["comparisons"]
    return row["verdict"], row["limit_g_s"]


def alarms_on_the_dashboard(person):
    panel = pages(person).get("/dashboard/").text.partition('id="exceedances"')[2]
    return panel.partition("</section>")[0].count("ST-0")


def test_an_exceedance_is_told_and_annuls_nothing(cast, kiln):
    test = kiln.file(8000)
    assert test["comparisons"][0]["g_s"] == pytest.approx(12.9602, rel=1e-5)
    assert outcome(test) == ("exceeds", 12)
    for person in (cast.operator, cast.ministry):
        notice = person.notices.first()
        assert str(notice) == "Kiln, e-1: the stack test of 2024-06-03 needs attention"
        assert notice.body[0] == "0330: 12.96 g/s against a limit of 12 g/s."
    assert not cast.ajara.notices.filter(path__startswith="/stack-tests/")
    assert (alarms_on_the_dashboard(cast.ministry), alarms_on_the_dashboard(cast.ajara)) == (1, 0)
    assert "0330 · Sulphur dioxide: 12.96" in pages(cast.ministry).get("/stack-tests/").text
    assert fresh(kiln.submission).stage == "approved"

    withdrawal = (f"/api/v1/stack-tests/{test['id']}/withdraw/", {"reason": "A leak.", **SIGNED})
    assert [api(cast.lab).post(*withdrawal).status_code for _ in range(2)] == [200, 409]
    assert "was withdrawn" in str(cast.ministry.notices.first())
    assert alarms_on_the_dashboard(cast.ministry) == 0
    assert series_of(kiln.plan.facility) == []


def test_a_routine_test_within_its_limit_does_not_trouble_the_authority(cast, kiln):
    assert outcome(kiln.file(7400)) == ("within", 12)  # 11.988 g/s
    assert "has been filed" in str(cast.operator.notices.first())
    assert not cast.ministry.notices.filter(path__startswith="/stack-tests/")
    assert alarms_on_the_dashboard(cast.ministry) == 0


def test_what_the_plan_does_not_list_alarms_once_it_is_detected(cast, kiln):
    below = [{"code": "0301", "concentration_mg_m3": 2, "below_quantification": True}] * 3
    assert outcome(kiln.file(substance_readings=below)) == ("not_found", None)
    assert outcome(kiln.file(10, "0301")) == ("unlisted", None)
    assert outcome(kiln.file(10, source="e-9")) == ("unlisted", None)
    assert "the plan does not list" in cast.ministry.notices.first().body[0]
    assert alarms_on_the_dashboard(cast.ministry) == 2


def test_the_limit_is_that_of_the_day_of_measurement(cast, kiln):
    edit(kiln.plan, lambda data: data["releases"]["rates"][0].update(g_s=10))
    with on("2024-07-01"):
        approve(cast, submit(kiln.plan))
    days = ("2024-01-09", "2024-01-10", "2024-06-30", "2024-07-01")
    assert [outcome(kiln.file(7000, measured_on=day)) for day in days] == [  # 11.34 g/s
        ("no_plan", None),
        ("within", 12),
        ("within", 12),
        ("exceeds", 10),
    ]
    facility = kiln.plan.facility
    [series] = (
        api(cast.operator).get(f"/api/v1/facilities/{facility.pk}/monitoring/").data["series"]
    )
    assert [tuple(span.values()) for span in series["limits"]] == [
        ("2024-01-10", "2024-06-30", 12),
        ("2024-07-01", "2029-06-30", 10),
    ]
    plot = Plot(*series_of(facility))
    old, new = plot.segments
    assert old.y < plot.marks[-1].y < new.y  # downwards in a picture
    assert [mark.x for mark in plot.marks[1:]] == [old.x1, old.x2, new.x1]
    page = pages(cast.ministry).get(f"/facilities/{facility.pk}/monitoring/")
    assert page.text.count("<g transform") == 4


def test_a_test_becomes_a_rate_without_being_trapped_twice(cast, kiln):
    scrubber = {"release": 1, "code": "0330", "name": "Scrubber", "actual_pct": 75}
    edit(kiln.plan, lambda data: data["releases"].update(devices=[scrubber]))
    test = kiln.file(1000, load_pct=80)
    use = (f"/api/v1/stack-tests/{test['id']}/use/", {"code": "0330", "release": 1})
    assert api(cast.lab).post(*use).status_code == 403
    assert api(cast.operator).post(use[0], use[1] | {"release": 2}).status_code == 400
    assert api(cast.operator).post(*use).status_code == 200
    assert pages(cast.operator).post(f"/stack-tests/{test['id']}/use/", use[1]).status_code == 302

    draft = Draft.of(fresh(kiln.plan))
    [stream] = draft.inventory.streams
    assert (stream.released_g_s, stream.emitted_g_s) == pytest.approx((6.48008, 1.62002), rel=1e-5)
    assert test["number"] in stream.basis
    [warning] = (each for each in draft.findings if each.name == "part-load")
    assert "80 per cent load, and Art. 4.5" in warning.text
