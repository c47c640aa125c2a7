"""What was said of a plan reaches those who correct it, and those who read it next."""

import re

import pytest

from approvals.workflow import reviewing
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, approve, decide, edit, pages, submit

REASON, QUESTION = "The wind is not this town's.", "Which station gave the wind?"
SAME_AGAIN = "has sent the same plan again"


@pytest.fixture
def returned(cast, rustavi):
    submission = submit(rustavi)
    reviewing.comment(cast.ministry, submission, "climate", QUESTION)
    return decide(cast.ministry, submission, "return", REASON)


def open_comments(user, submission):
    rows = api(user).get(f"/api/v1/submissions/{submission.pk}/open-comments/").json()
    return [(each["submission"], each["text"]) for each in rows]


def state_of_climate(page):
    return re.search(r'climate/">Climate</a>.*?class="tag[^>]*>([^<]*)', page, re.DOTALL)[1]


def test_a_comment_stands_at_its_section_until_it_is_answered(cast, rustavi, returned):
    operator, plan = pages(cast.operator), rustavi.get_absolute_url()
    for address in (plan, f"{plan}climate/", f"{plan}area/", f"{plan}sign/"):
        page = operator.get(address).text
        assert (QUESTION in page, "The wind is not this town" in page) == (True, True), address
    assert QUESTION not in operator.get(f"{plan}layout/").text
    assert state_of_climate(operator.get(plan).text) == "Comments to answer"

    answer = f"{returned.get_absolute_url()}comments/{returned.comments.get().pk}/"
    assert operator.post(f"{answer}?next={plan}", {"text": "Rustavi's."}).url == plan
    elsewhere = operator.post(f"{answer}?next=//elsewhere.invalid/", {"text": "Its own."})
    assert elsewhere.url == returned.get_absolute_url()
    assert state_of_climate(operator.get(plan).text) == "Done"
    assert "the same plan" not in operator.get(f"{plan}sign/").text
    assert SAME_AGAIN not in pages(cast.ministry).get(submit(rustavi).get_absolute_url()).text


def test_the_same_plan_can_be_sent_again_and_both_sides_are_told(cast, rustavi, returned):
    decide(cast.operator, submit(rustavi), "withdraw")  # which hides nothing
    signing = pages(cast.operator).get(f"/plans/{rustavi.pk}/sign/").text
    assert f"This is the same plan as {returned.number}" in signing
    sent = api(cast.operator).post(f"/api/v1/plans/{rustavi.pk}/submit/", {"password": PASSWORD})
    again = rustavi.facility.submissions.get(pk=sent.json()["id"])
    for user in (cast.operator, cast.ministry):
        page = pages(user).get(again.get_absolute_url()).text
        assert (SAME_AGAIN in page, QUESTION in page) == (True, True)
        assert ("What happens next" in page) == (user == cast.operator)
        assert open_comments(user, again) == [(returned.pk, QUESTION)]

    recorded = approve(cast, again).events.last().details["findings"]
    assert {"unchanged", "open-comments"} <= {each["kind"] for each in recorded}
    assert open_comments(cast.operator, again) == []
    assert QUESTION not in pages(cast.operator).get(rustavi.get_absolute_url()).text


def test_a_comment_on_the_results_stands_on_their_page(cast, rustavi):
    reviewing.comment(cast.ministry, submit(rustavi), "results", QUESTION)
    run = calculate_now(cast.operator, rustavi)
    assert QUESTION in pages(cast.operator).get(run.get_absolute_url()).text


def test_a_changed_plan_still_carries_its_open_comments(cast, rustavi, returned):
    again = submit(edit(rustavi, lambda data: data["climate"].update(wind_5pct_ms=9.5)))
    page = pages(cast.ministry).get(f"{again.get_absolute_url()}approve/").text
    assert SAME_AGAIN not in page
    assert "Comments that have no answer: 1." in page
    assert QUESTION in page
