"""The odour ordinance's Art. 12 to 27, through the API."""

from datetime import date

import pytest
from django.core.files.base import ContentFile
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.core.clock import anniversary
from portal.credentials.tasks import remind_holders
from tests.acting import api
from tests.portal.credentials.acting import (
    SIGNED,
    accredited,
    act,
    apply,
    licensed,
    on,
    record,
    see_through,
    status,
)


@pytest.fixture
def licence(cast):
    """The rival's, from 10 March 2020 to 9 March 2025."""
    return licensed(cast, "2020-03-10")


def term(answer):
    return answer.data["valid_from"], answer.data["valid_until"]


def cancel(person, credential, **grounds):
    path = f"/api/v1/credentials/{credential.number}/cancel/"
    return api(person).post(path, {"reason": "False results.", **SIGNED, **grounds})


def test_a_licence_needs_both_tests_and_the_fee(cast):
    with on("2024-02-29"):
        application = apply(cast.rival)
        assert application.data["lacking"] == ["examination", "smell_test", "fee"]
        record(cast.ministry, application, "examination", "2024-01-10")
        record(cast.ministry, application, "fee", "2024-02-01")
        record(cast.ministry, application, "smell_test", "2024-02-02", passed=False)
        refused = act(cast.ministry, application, "grant", **SIGNED)
        assert (refused.status_code, refused.data["detail"]) == (
            409,
            "Not yet passed or paid: Smell test.",
        )
        record(cast.ministry, application, "smell_test", "2024-02-20")
        assert act(cast.ministry, application, "grant", password="wrong").status_code == 400
        granted = act(cast.ministry, application, "grant", **SIGNED)
        assert term(granted) == ("2024-02-29", "2029-02-28")
        assert act(cast.ministry, application, "grant", **SIGNED).status_code == 409
        assert apply(cast.rival).status_code == 409


@settings(derandomize=True, max_examples=50)
@given(st.dates(date(1950, 1, 1), date(2090, 1, 1)))
def test_five_years_are_1826_or_1827_days(day):
    assert (anniversary(day, 5) - day).days in (1826, 1827)


def test_anyone_can_look_up_a_number_for_any_day(licence):
    days = ("2020-03-09", "2020-03-10", "2025-03-09", "2025-03-10")
    assert [status(licence, day) for day in days] == ["not_yet", "valid", "valid", "lapsed"]
    public = api().get(f"/api/v1/credentials/oj{licence.pk}/").data
    assert set(public) == {"number", "kind", "name", "status", "terms", "cancelled_on"}
    assert api().get(f"/api/v1/credentials/LAB-{licence.pk}/").status_code == 404
    assert api().get("/api/v1/credentials/").status_code == 401


@pytest.mark.parametrize(("born_on", "answer"), [("2006-06-01", 201), ("2006-06-02", 400)])
def test_a_judge_is_at_least_18(cast, born_on, answer):
    with on("2024-06-01"):
        assert apply(cast.rival, born_on=born_on).status_code == answer


@pytest.mark.parametrize(
    ("documents", "expected"),
    [
        ([], "Attach at least one document."),
        ([ContentFile(b"<script>", "a.pdf")], "a.pdf is not a whole PDF"),
        ([ContentFile(b"%PDF-1.7 cut short", "b.pdf")], "b.pdf is not a whole PDF"),
    ],
)
def test_documents_are_judged_by_their_content(cast, documents, expected):
    assert expected in apply(cast.rival, documents=documents).data["documents"][0]


def test_renewal_opens_for_the_last_six_months_and_needs_a_new_smell_test(cast, licence):
    with on("2024-09-09"):
        assert "2024-09-10" in apply(cast.rival, licence, purpose="renew").data["detail"]
    with on("2024-09-10"):
        application = apply(cast.rival, licence, purpose="renew")
        assert application.data["lacking"] == ["smell_test", "fee"]
        for day in ("2024-09-09", "2024-09-11"):
            assert record(cast.ministry, application, "smell_test", day).status_code == 400
        renewed = see_through(cast.ministry, application, "2024-09-10")
    assert term(renewed) == ("2025-03-10", "2030-03-09")
    assert renewed.data["credential"] == licence.number


def test_a_late_renewal_needs_an_excuse_and_leaves_the_gap_uncovered(cast, licence):
    excuse = {"purpose": "renew", "statement": "In hospital."}
    with on("2025-06-01"):
        assert "statement" in apply(cast.rival, licence, purpose="renew").data
        stale = apply(cast.rival, licence, excuse_ended_on="2025-04-30", **excuse)
        assert "Over a month" in stale.data["excuse_ended_on"][0]
        application = apply(cast.rival, licence, excuse_ended_on="2025-05-01", **excuse)
        renewed = see_through(cast.ministry, application, "2025-06-01")
    assert term(renewed) == ("2025-06-01", "2030-05-31")
    assert (status(licence, "2025-05-31"), status(licence, "2025-06-01")) == ("lapsed", "valid")


@pytest.mark.parametrize(("purpose", "name"), [("reissue", "Levan Sampladze"), ("amend", "L. New")])
def test_reissue_and_amendment_keep_the_number_and_the_term(cast, licence, purpose, name):
    asked = {"purpose": purpose, "name": "L. New", "statement": "As it happened."}
    with on("2022-01-01"):
        granted = see_through(cast.ministry, apply(cast.rival, licence, **asked), "2022-01-01")
    assert term(granted) == ("2020-03-10", "2025-03-09")
    assert api().get(f"/api/v1/credentials/{licence.number}/").data["name"] == name
    with on("2025-03-10"):
        assert apply(cast.rival, licence, **asked | {"name": "Third"}).status_code == 409


@pytest.mark.parametrize(
    ("grounds", "barred", "free"),
    [
        ({}, "2023-04-30", "2023-05-01"),
        ({"penalty_ends_on": "2022-08-01"}, "2024-07-31", "2024-08-01"),
    ],
)
def test_cancellation_bars_for_a_year_and_a_penalty_for_two(cast, licence, grounds, barred, free):
    with on("2022-05-01"):
        assert cancel(cast.ministry, licence, **grounds).status_code == 200
        assert cancel(cast.ministry, licence).status_code == 409
    assert (status(licence, "2022-04-30"), status(licence, "2022-05-01")) == ("valid", "cancelled")
    with on(barred):
        assert apply(cast.rival).status_code == 409
        same_person = {"name": licence.name, "born_on": licence.born_on}
        assert apply(cast.operator, **same_person).status_code == 409
    with on(free):
        assert apply(cast.rival).status_code == 201


def test_a_designated_keeper_decides_but_only_the_ministry_cancels(cast, licence):
    def designate(person, keeper):
        chosen = {"organisation": keeper.seats[0].organisation_id, "last_day": "2022-12-31"}
        return api(person).put("/api/v1/register-keeper/", chosen | SIGNED).status_code

    with on("2022-01-01"):
        assert designate(cast.ajara, cast.consultant) == 403
        assert designate(cast.ministry, cast.lab) == 400
        assert designate(cast.ministry, cast.consultant) == 200
        application = apply(cast.operator)
        assert record(cast.ministry, application, "fee", "2022-01-01").status_code == 403
        assert see_through(cast.consultant, application, "2022-01-01").status_code == 200
        assert cancel(cast.consultant, licence).status_code == 403
        own = apply(cast.consultant)
        assert record(cast.consultant, own, "fee", "2022-01-01").status_code == 403
        assert cancel(cast.ministry, licence).status_code == 200
    with on("2023-01-01"):
        assert record(cast.ministry, own, "fee", "2023-01-01").status_code == 200


def test_an_application_is_between_its_holder_and_the_keeper(cast):
    application = apply(cast.rival)
    path = f"/api/v1/applications/{application.data['id']}/"
    paper = f"{path}documents/{application.data['documents'][0]['id']}/"
    for person, answer in ((cast.rival, 200), (cast.ministry, 200), (cast.ajara, 404)):
        assert [api(person).get(each).status_code for each in (path, paper)] == [answer] * 2
    assert act(cast.rival, application, "grant", **SIGNED).status_code == 403
    assert act(cast.ministry, application, "withdraw").status_code == 403
    assert apply(cast.rival).status_code == 409
    refused = act(cast.ministry, application, "refuse", reason="No proof of age.", **SIGNED)
    assert refused.data["state"] == "refused"
    assert cast.rival.notices.first().body == ["Reason: No proof of age."]
    assert act(cast.rival, apply(cast.rival), "withdraw").data["state"] == "withdrawn"


def test_only_a_laboratorys_own_people_apply_for_it(cast):
    laboratory = cast.lab.seats[0].organisation_id
    assert apply(cast.rival, laboratory=laboratory).status_code == 403
    assert apply(cast.lab, laboratory=laboratory).data["lacking"] == ["examination", "fee"]


def test_each_reminder_goes_out_once(cast):
    number = accredited(cast, "2020-03-10").number
    cast.lab.notices.all().delete()
    for day, so_far in (("2024-09-09", 0), ("2024-09-10", 1), ("2024-10-01", 1), ("2025-03-05", 2)):
        with on(day):
            remind_holders()
        assert cast.lab.notices.count() == so_far, day
    assert str(cast.lab.notices.first()) == f"Renew {number} by 2025-03-09"
    with on("2025-03-10"):
        remind_holders()
    assert str(cast.lab.notices.first()) == f"{number} lapsed after 2025-03-09"
