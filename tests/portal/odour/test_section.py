"""Who sets the standards, whose measurements count, and what a submission keeps."""

import pytest

from portal.credentials.keeping import enter_cancellation
from portal.documents.tasks import prepare_document
from portal.plans.draft import Draft
from portal.plans.snapshot import snapshot_of
from tests.acting import api, fresh, pages, submit
from tests.forms import form_on
from tests.portal.credentials.acting import on
from tests.portal.documents.pdfs import page_texts
from tests.portal.odour.conftest import DAY, STANDARDS, standards_path


def test_an_agency_sets_standards_in_its_own_republic_only(cast, kobuleti, rustavi):
    def setters(plan):
        people = ("ministry", "ajara", "abkhazia", "operator")
        answers = {p: api(getattr(cast, p)).put(standards_path(plan), STANDARDS) for p in people}
        return [person for person, answer in answers.items() if answer.status_code != 403]

    assert (setters(kobuleti), setters(rustavi)) == (["ministry", "ajara"], ["ministry"])
    api(cast.ajara).put(standards_path(kobuleti), {"boundary_index": 20})
    listed = api(cast.rival).get("/api/v1/odour-standards/").data["results"]
    assert [each["standards"]["boundary_index"] for each in listed] == [20, 10]


def test_a_standard_outside_its_range_is_refused_at_its_field(cast, kobuleti):
    address = f"/odour-standards/{kobuleti.facility.municipality_id}/"
    typed = {"substances.substance": "ammonia", "substances.boundary_ppm": "5,1"}
    refused = pages(cast.ajara).post(address, typed | {"boundary_index": "21"})
    assert refused.status_code == 400
    assert "Art. 6 allows a boundary index from 10 to 20 only." in refused.text
    assert "Ammonia: Table 1 allows a standard from 1 to 5 ppm only." in refused.text
    assert form_on(refused)["substances.boundary_ppm"][0] == "5,1"
    typed["substances.boundary_ppm"] = "4,5"
    assert pages(cast.operator).post(address, typed).status_code == 403
    assert "Ammonia 4.5" in pages(cast.ajara).post(address, typed, follow=True).text


def test_a_measurement_needs_the_right_credential_on_its_day(cast, cannery):
    operator, path = api(cast.operator), f"/api/v1/plans/{cannery.plan.pk}/content/"

    def objection(**changes):
        plan = operator.get(path).json()
        plan["content"]["odour"]["air"] = [cannery.sample("index", 20, source="e-2") | changes]
        answer = operator.put(path, plan)
        return answer.json() if answer.status_code == 400 else answer.status_code

    number = cannery.judge.number
    assert objection(measured_on="2025-03-09") == 200
    assert objection(measured_on="2025-03-10") == {
        "odour.air[0].credential": [f"{number} had lapsed on 2025-03-10, so this does not count."]
    }
    for changes, expected in (
        ({"measured_on": "2020-03-09"}, "had not been issued"),
        ({"measured_on": "2199-01-01"}, "has not come yet"),
        ({"credential": "OJ-999999"}, "No credential has this number"),
        ({"credential": cannery.laboratory.number}, "needs an odour judge"),
        ({"subject": "ammonia"}, "needs a laboratory"),
    ):
        assert expected in str(objection(**changes))
    assert api(cast.rival).get(f"/api/v1/plans/{cannery.plan.pk}/odour/").status_code == 404


def test_a_measurement_stops_counting_if_its_licence_is_cancelled_that_day(cast, cannery):
    cannery.assess(air=[cannery.sample("index", 25, source="e-2")])
    with on(DAY):
        enter_cancellation(cast.ministry, cannery.judge, "False results.")
    row = cannery.assess(description="Still editable.")["rows"][1]
    assert ("had been cancelled" in row["statement"], row["measured"]) == (True, None)
    draft = Draft.of(fresh(cannery.plan))
    assert "odour-not-counted" in [each.name for each in draft.findings]
    assert not draft.errors


def test_a_plan_without_the_section_has_no_assessment(cast, kobuleti):
    api(cast.ajara).put(standards_path(kobuleti), STANDARDS)
    assert snapshot_of(Draft.of(kobuleti)).odour is None


@pytest.mark.once
def test_the_annex_is_advisory_and_frozen_with_the_submission(cast, cannery):
    site = Draft.of(cannery.plan).site
    cannery.assess(air=[cannery.sample("index", 25, source="e-2")], description="<b>Fish</b>")
    assert Draft.of(fresh(cannery.plan)).site == site
    submission = submit(cannery.plan)
    assert submission.filing.snapshot.odour.exceedances == 1
    api(cast.ajara).put(standards_path(cannery.plan), {"boundary_index": 20})
    assert cannery.assess()["rows"][1]["passes"]

    prepare_document(submission.document_id)
    texts = page_texts(submission.document.latest().read())
    annex = " ".join(text for text in texts if "Odour assessment (advisory)" in text)
    for expected in (
        "does not change the verdict under Art. 5",
        "<b>Fish</b>",
        "Odour index 10;",
        f"Levan Sampladze, {cannery.judge.number}",
        "25 21.58 Exceeds the limit A cut of 54.47 per cent, or a height of 11.9 m, would meet it.",
        "Hb = 12; K = 0.1; L = 10",
    ):
        assert expected in annex
