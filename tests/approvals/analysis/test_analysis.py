import json

import pyproj
import pytest
from django.db import connection

from portal.runs.models import Run, RunTile
from tests.acting import api, approve, edit, pages, skip_rendering, submit, work_off
from tests.plans import CM_PER_G_S, RUSTAVI, TLVC, XM, add_worked_stack


def filed(cast, g_s, name="Kiln", at=RUSTAVI):
    submission = submit(add_worked_stack(cast.operator, g_s, name, at))
    skip_rendering()
    return submission


def recalculated(user, submission):
    url = f"/api/v1/submissions/{submission.pk}/recalculation/"
    assert api(user).post(url).json()["disagreements"] is None
    work_off(Run)
    return api(user).get(url).json()["disagreements"]


def test_a_recalculation_agrees_whatever_the_draft_has_become(cast):
    submission = filed(cast, 12)
    edit(submission.facility.plan, lambda data: data["releases"]["rates"][0].update(g_s=1))
    assert recalculated(cast.ministry, submission) == []
    url = f"/submissions/{submission.pk}/recalculation/"
    assert pages(cast.ministry).get(url).context["disagreements"] == []
    assert pages(cast.operator).post(url).status_code == 403
    assert pages(cast.ajara).post(url).status_code == 404


def test_a_recalculation_finds_a_filed_result_that_is_too_low(cast):
    submission = filed(cast, 12)
    result = json.loads(submission.filing.result_json)
    result["receptors"][0]["share"] = 0.1
    with connection.cursor() as cursor:
        cursor.execute("UPDATE workflow_filing SET result_json = %s", [json.dumps(result)])
    [found] = recalculated(cast.ministry, submission)
    assert (found["place"], found["filed"]) == ("School", 0.1)
    assert found["recalculated"] == pytest.approx(12 * CM_PER_G_S / TLVC, rel=1e-3)


def draw(user, **area):
    area = {"substance": "0330", "radius_km": 20} | area
    answer = api(user).post("/api/v1/cumulative-maps/", area)
    work_off(RunTile, Run)
    return answer


def hotspots(user, **area):
    drawn = draw(user, **area).json()
    return api(user).get(f"/api/v1/cumulative-maps/{drawn['id']}/hotspots/").json()


def test_two_plans_that_comply_alone_exceed_together(cast):
    in_force, new = approve(cast, filed(cast, 30)), filed(cast, 10, "New kiln")
    town = in_force.facility.municipality_id

    alone = hotspots(cast.ministry, municipality=town)[0]
    assert alone["share"] == pytest.approx(30 * CM_PER_G_S / TLVC, rel=2e-3)
    assert (alone["exceeds"], alone["parts"]) == (False, {str(in_force.pk): 1})

    together = hotspots(cast.ministry, under_review=new.pk)[0]
    assert together["share"] == pytest.approx(40 * CM_PER_G_S / TLVC, rel=2e-3)
    assert together["exceeds"]
    assert together["parts"] == pytest.approx({str(in_force.pk): 0.75, str(new.pk): 0.25})


def test_plans_keep_their_true_places(cast):
    # On the school's other side: no one wind brings it both plumes, and each gives its Cm.
    longitude, latitude, _ = pyproj.Geod(ellps="WGS84").fwd(*RUSTAVI, 90, 2 * XM)
    approve(cast, filed(cast, 10))
    new = filed(cast, 20, "East kiln", (longitude, latitude))
    found = hotspots(cast.ministry, under_review=new.pk)
    [school] = [each for each in found if each["submission"] != new.pk and each["place"]]
    assert school["concentration"] == pytest.approx(20 * CM_PER_G_S, rel=2e-3)
    assert school["parts"] == {str(new.pk): 1}


def test_a_map_is_for_its_author_and_of_the_plans_that_they_oversee(cast):
    town = approve(cast, filed(cast, 10)).facility.municipality_id
    assert draw(cast.operator, municipality=town).status_code == 403
    assert "No plan in this area" in draw(cast.ajara, municipality=town).text
    assert "No plan in this area" in draw(cast.ministry, municipality=town, substance="0301").text
    url = f"/cumulative/{draw(cast.ministry, municipality=town).json()['id']}/"
    assert "Kiln" in pages(cast.ministry).get(url).text
    assert pages(cast.ajara).get(url).status_code == 404
