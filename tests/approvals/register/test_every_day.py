"""The register tells the truth about every day, past and to come."""

from datetime import date

import pytest

from approvals.workflow.findings import remarks_on
from calculations.messages import InputError
from portal.core.refusals import WrongState
from portal.filings.audit import faults
from tests.acting import PASSWORD, api, approve, decide, edit, fresh, pages, submit
from tests.approvals.workflow.test_term import approved_at, at, burn_more, in_force


def post(user, submission, action, **given):
    given = {"password": PASSWORD, "reason": "A reason."} | given
    return api(user).post(f"/api/v1/submissions/{submission.pk}/{action}/", given)


def holder_on(day):
    return api().get("/api/v1/register/", {"on": day}).json()["results"][0]["operator"]


def last_entry(submission):
    return submission.events.last().sequence


@pytest.fixture
def plan(cast, rustavi):
    return approved_at("2024-03-01T08:00", cast, rustavi)


def test_a_transfer_has_its_day_and_can_be_corrected(cast, plan):
    seller, buyer = (each.seats[0].organisation for each in (cast.operator, cast.rival))
    with at("2025-06-10T08:00"):
        early = post(
            cast.operator, plan, "offer-transfer", new_holder=buyer.code, effective_on="2016-01-01"
        )
        assert list(early.json()) == ["effective_on"]
        post(
            cast.operator, plan, "offer-transfer", new_holder=buyer.code, effective_on="2025-06-15"
        )
        assert post(cast.rival, plan, "accept-transfer").status_code == 409
    with at("2025-06-20T08:00"):
        post(cast.rival, plan, "accept-transfer")
        assert (holder_on("2025-06-14"), holder_on("2025-06-15")) == (seller.name, buyer.name)
        for query in ("on=2025-06-14", "on=2025-06-14&export=csv"):
            assert seller.name in pages().get(f"/register/?{query}").text
        post(cast.ministry, plan, "correct", entry=last_entry(plan), right_day="2025-05-01")
        assert (holder_on("2025-04-30"), holder_on("2025-05-01")) == (seller.name, buyer.name)
        post(cast.ministry, plan, "correct", entry=last_entry(plan))
        assert holder_on("2025-06-20") == seller.name
        assert api(cast.rival).get(f"/api/v1/submissions/{plan.pk}/").status_code == 404
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("day", "status"), [("2016-05-01", 400), ("2024-02-29", 400), ("2024-03-01", 200)]
)
def test_a_change_cannot_precede_the_submission(cast, plan, day, status):
    with at("2025-01-01T08:00"):
        answer = post(cast.operator, plan, "report-change", change="capacity", effective_on=day)
    assert answer.status_code == status


def test_a_corrected_change_leaves_both_entries_in_the_history(cast, plan):
    with at("2025-06-01T08:00"):
        post(cast.operator, plan, "report-change", change="capacity", effective_on="2024-05-01")
        assert post(cast.operator, plan, "correct", entry=last_entry(plan)).status_code == 403
        post(cast.ministry, plan, "correct", entry=last_entry(plan), right_day="2025-05-01")
        history = api().get(f"/api/v1/register/{plan.pk}/").json()["history"]
    assert (in_force("2025-04-30"), in_force("2025-05-01")) == ([plan.pk], [])
    assert [(each["action"], each["day"], each["is_struck"]) for each in history] == [
        ("approve", "2024-03-01", False),
        ("report-change", "2024-05-01", True),
        ("correct", "2025-05-01", False),
    ]


@pytest.mark.parametrize(("kept", "stands"), [("", False), ("It has a new filter.", True)])
def test_a_renewal_falls_with_the_plan_unless_it_is_kept(cast, rustavi, plan, kept, stands):
    renewal = approved_at("2028-12-01T08:00", cast, rustavi)
    with at("2029-01-10T08:00"):
        assert renewal.number in pages(cast.ministry).get(f"/submissions/{plan.pk}/annul/").text
        [touched] = post(cast.ministry, plan, "annul", keep_renewal=kept).json()["touches"]
    assert (touched["id"], touched["state"]) == (renewal.pk, "approved" if stands else "annulled")
    assert in_force("2029-03-01") == [renewal.pk] * stands


def test_a_second_renewal_supersedes_the_first_at_once_and_leaves_the_term(cast, rustavi, plan):
    first, second = (approved_at(f"2028-12-{day}T08:00", cast, rustavi) for day in (10, 20))
    assert fresh(first).state_on(date(2028, 12, 20)) == "superseded"
    assert (in_force("2029-02-28"), in_force("2029-03-01")) == ([plan.pk], [second.pk])


def test_a_change_during_a_review_is_a_finding_there(cast, rustavi, plan):
    with at("2025-06-01T08:00"):
        waiting = submit(rustavi)
        page = pages(cast.operator).get(f"/submissions/{plan.pk}/report-change/")
        assert waiting.number in page.text
        post(cast.operator, plan, "report-change", change="fuel_type", effective_on="2025-06-01")
        [finding] = [each.text for each in remarks_on(waiting) if plan.number in each.text]
        assert "It shows no such change." in finding
        recorded = approve(cast, waiting).events.last().details["findings"]
    assert "report-change" in [each["kind"] for each in recorded]


def test_a_plan_for_a_coming_change_starts_on_its_day(cast, rustavi, plan):
    with at("2025-06-01T08:00"):
        post(cast.operator, plan, "report-change", change="fuel_amount", effective_on="2025-09-01")
    new = approved_at("2025-07-01T08:00", cast, edit(rustavi, burn_more))
    assert (new.valid_from, new.valid_until) == (date(2025, 9, 1), date(2030, 8, 31))
    assert (in_force("2025-08-31"), in_force("2025-09-01")) == ([plan.pk], [new.pk])
    assert fresh(plan).ends_as == "annulled"


@pytest.mark.parametrize(("role", "action"), [("ministry", "refuse"), ("operator", "withdraw")])
def test_an_application_for_annulment_can_end_without_one(cast, plan, role, action):
    with at("2025-06-01T08:00"):
        decide(cast.operator, plan, "seek-annulment")
        with pytest.raises(InputError):
            decide(getattr(cast, role), plan, f"{action}-annulment", reason="")
        answer = post(getattr(cast, role), plan, f"{action}-annulment").json()
        assert (answer["state"], answer["annulment_sought"]) == ("approved", False)
        with pytest.raises(WrongState):
            decide(getattr(cast, role), plan, f"{action}-annulment")
        assert decide(cast.operator, plan, "seek-annulment").annulment_sought
