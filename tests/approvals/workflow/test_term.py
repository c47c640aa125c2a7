"""Art. 4.3 and 4.9 to 4.12. No scheduler runs in these tests, unless one is called by name."""

from datetime import date, datetime

import pytest
import time_machine

from approvals.workflow.models import State
from approvals.workflow.tasks import send_reminders
from approvals.workflow.term import last_day, renewal_opens
from calculations.messages import InputError
from portal.core.refusals import WrongState
from portal.plans.changes import Trigger
from tests.acting import PASSWORD, api, approve, decide, edit, fresh, pages, submit


def at(moment):
    """Tbilisi is four hours ahead of UTC all year."""
    return time_machine.travel(datetime.fromisoformat(f"{moment}+00:00"), tick=False)


def approved_at(moment, cast, plan):
    with at(moment):
        return approve(cast, submit(plan))


def in_force(day=None):
    answer = api().get("/api/v1/register/", {"on": day} if day else {})
    return [row["submission"] for row in answer.json()["results"]]


def burn_more(data):
    data["enterprise"]["fuels"][0]["amount"] *= 1.05


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("2026-12-21", "2031-12-20"),
        ("2027-01-01", "2031-12-31"),
        ("2028-02-29", "2033-02-28"),
        ("2027-02-28", "2032-02-27"),
        ("2027-03-01", "2032-02-29"),
    ],
)
def test_the_last_day_is_the_day_before_the_fifth_anniversary(first, last):
    assert last_day(date.fromisoformat(first)) == date.fromisoformat(last)


def test_the_last_six_months_are_whole_months():
    assert renewal_opens(date(2031, 12, 31)) == date(2031, 7, 1)


@pytest.mark.parametrize(
    ("moment", "first_day"),
    [("2027-05-09T19:59:59", date(2027, 5, 9)), ("2027-05-09T20:00:00", date(2027, 5, 10))],
)
def test_the_term_starts_by_tbilisi_time(cast, rustavi, moment, first_day):
    assert approved_at(moment, cast, rustavi).valid_from == first_day


def test_the_register_turns_at_midnight_in_tbilisi_after_a_leap_day_approval(cast, rustavi):
    submission = approved_at("2028-02-29T08:00", cast, rustavi)
    days = ("2028-02-28", "2028-02-29", "2033-02-28", "2033-03-01")
    assert [in_force(day) for day in days] == [[], [submission.pk], [submission.pk], []]
    for moment, listed, state in (
        ("19:59:59", [submission.pk], "approved"),
        ("20:00", [], "expired"),
    ):
        with at(f"2033-02-28T{moment}"):
            assert in_force() == listed
            assert (submission.number in pages().get("/register/").text) == bool(listed)
            answer = api(cast.operator).get(f"/api/v1/submissions/{submission.pk}/")
            assert answer.json()["state"] == state


@pytest.mark.parametrize(
    ("moment", "change", "starts", "old_state"),
    [
        ("2031-07-01T08:00", None, "2032-01-01", State.APPROVED),
        ("2031-06-30T08:00", None, "2031-06-30", State.SUPERSEDED),
        ("2031-10-01T08:00", burn_more, "2031-10-01", State.SUPERSEDED),
        ("2032-01-05T08:00", None, "2032-01-05", State.EXPIRED),
    ],
)
def test_only_an_unchanged_plan_in_the_last_six_months_waits_for_the_old_term(
    cast, rustavi, moment, change, starts, old_state
):
    old = approved_at("2027-01-01T08:00", cast, rustavi)
    new = approved_at(moment, cast, edit(rustavi, change) if change else rustavi)
    assert new.valid_from.isoformat() == starts
    assert fresh(old).state_on(date.fromisoformat(moment[:10])) is old_state
    assert (in_force("2031-06-29"), in_force(starts)) == ([old.pk], [new.pk])


@pytest.mark.parametrize(
    ("day", "state_today"), [("2027-03-01", "annulled"), ("2027-09-01", "approved")]
)
def test_a_change_annuls_from_its_own_day_past_or_ahead(cast, rustavi, day, state_today):
    submission = approved_at("2027-01-01T08:00", cast, rustavi)
    with at("2027-06-01T08:00"):
        answer = api(cast.operator).post(
            f"/api/v1/submissions/{submission.pk}/report-change/",
            {"password": PASSWORD, "change": "fuel_type", "effective_on": day},
        )
    assert answer.json()["state"] == state_today
    eve = date.fromordinal(date.fromisoformat(day).toordinal() - 1)
    assert (in_force(eve), in_force(day)) == ([submission.pk], [])


def test_a_later_report_cannot_put_off_an_earlier_one(cast, rustavi):
    submission = approved_at("2027-01-01T08:00", cast, rustavi)
    with at("2027-02-01T08:00"):
        for day in (date(2027, 5, 1), date(2028, 5, 1)):
            decide(
                cast.operator, submission, "report-change", change=Trigger.PROFILE, effective_on=day
            )
        with pytest.raises(InputError, match="expires on 2031-12-31"):
            decide(
                cast.operator,
                submission,
                "report-change",
                change=Trigger.PROFILE,
                effective_on=date(2032, 1, 1),
            )
    assert fresh(submission).ends_on == date(2027, 5, 1)


def test_a_change_also_annuls_the_renewal_that_waits(cast, rustavi):
    old = approved_at("2027-01-01T08:00", cast, rustavi)
    approved_at("2031-09-01T08:00", cast, rustavi)
    with at("2031-10-01T08:00"):
        decide(
            cast.ministry,
            old,
            "report-change",
            change=Trigger.CAPACITY,
            effective_on=date(2031, 11, 1),
        )
    assert [in_force(day) for day in ("2031-10-31", "2031-11-01", "2032-01-01")] == [
        [old.pk],
        [],
        [],
    ]


def test_a_change_that_is_found_late_also_annuls_the_term_before_the_renewal(cast, rustavi):
    unrelated = approved_at("2020-01-01T08:00", cast, rustavi)
    old = approved_at("2027-01-01T08:00", cast, rustavi)
    renewal = approved_at("2031-09-01T08:00", cast, rustavi)
    with at("2032-03-01T08:00"):
        found = {"change": Trigger.CAPACITY, "effective_on": date(2031, 11, 1)}
        decide(cast.ministry, renewal, "report-change", **found)
    days = ("2024-12-31", "2031-10-31", "2031-11-01", "2032-01-01")
    assert [in_force(day) for day in days] == [[unrelated.pk], [old.pk], [], []]
    assert [fresh(each).last_day_in_force for each in (old, renewal)] == [date(2031, 10, 31), None]


@pytest.mark.parametrize("day", ["0001-01-01", "0027-03-01"])
def test_a_change_in_a_year_of_two_digits_annuls_nothing(cast, rustavi, day):
    submission = approve(cast, submit(rustavi))
    answer = api(cast.operator).post(
        f"/api/v1/submissions/{submission.pk}/report-change/",
        {"password": PASSWORD, "change": "capacity", "effective_on": day},
    )
    assert (answer.status_code, list(answer.json())) == (400, ["effective_on"])
    assert in_force() == [submission.pk]


def test_an_application_alone_annuls_nothing(cast, kobuleti):
    submission = decide(cast.operator, approve(cast, submit(kobuleti)), "seek-annulment")
    assert in_force() == [submission.pk]
    assert submission.number in pages(cast.ajara).get("/queue/").text
    annulled = decide(cast.ajara, submission, "annul")
    assert (annulled.state, in_force()) == (State.ANNULLED, [])
    assert annulled.events.last().details["on_application"] is True


def test_editing_a_draft_warns_and_annuls_nothing(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    edit(rustavi, burn_more)
    assert (
        "Natural gas rises from 3900 to 4095"
        in pages(cast.operator).get(f"/plans/{rustavi.pk}/").text
    )
    assert in_force() == [submission.pk]


def test_a_transfer_moves_access_and_keeps_the_term(cast, kobuleti):
    submission = approve(cast, submit(kobuleti))
    address, holder = f"/api/v1/submissions/{submission.pk}/", cast.rival.seats[0].organisation
    notice = {"password": PASSWORD, "new_holder": holder.code, "reason": "Sold."}
    assert api(cast.operator).post(f"{address}offer-transfer/", notice).status_code == 200
    assert api(cast.rival).get(address).status_code == 404
    accepted = api(cast.rival).post(f"{address}accept-transfer/", {"password": PASSWORD})
    assert accepted.json()["valid_until"] == submission.valid_until.isoformat()
    seen = [
        api(user).get(address).status_code for user in (cast.rival, cast.operator, cast.consultant)
    ]
    assert seen == [200, 404, 404]
    for told in (cast.ajara, cast.ministry, cast.operator):
        assert "has a new holder" in str(told.notices.first())


def test_a_transfer_waits_for_a_review_to_end(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    decide(cast.operator, submission, "offer-transfer", new_holder=cast.rival.seats[0].organisation)
    submit(rustavi)
    with pytest.raises(WrongState, match="under review"):
        decide(cast.rival, submission, "accept-transfer")


def reminders(user):
    return [
        key.split(":")[2]
        for key in user.notices.order_by("pk").values_list("key", flat=True)
        if key.startswith("term")
    ]


def test_each_reminder_goes_out_once_on_its_day(cast, rustavi):
    approved_at("2027-01-01T08:00", cast, rustavi)
    sent = []
    # 180, 90, 30 and 7 days before 31 December 2031, each with the day before it.
    for day in ["07-03", "07-04", "10-01", "10-02", "11-30", "12-01", "12-23", "12-24", "12-31"]:
        with at(f"2031-{day}T08:00"):
            send_reminders()
        sent.append(len(reminders(cast.operator)))
    with at("2032-01-01T08:00"):
        send_reminders()
        send_reminders()
    assert sent == [0, 1, 1, 2, 2, 3, 3, 4, 4]
    assert reminders(cast.operator) == ["180", "90", "30", "7", "expired"]
    assert reminders(cast.ministry) == ["expired"]


def test_a_renewed_plan_gets_no_reminder(cast, rustavi):
    approved_at("2027-01-01T08:00", cast, rustavi)
    approved_at("2031-07-02T08:00", cast, rustavi)
    with at("2031-12-24T08:00"):
        send_reminders()
    assert reminders(cast.operator) == []


def test_a_renewal_starts_from_the_approved_plan(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    edit(rustavi, burn_more)
    browser, address = pages(cast.consultant), f"/submissions/{submission.pk}/restart/"
    version = browser.get(address).context["form"]["version"].value()
    browser.post(address, {"version": version, "understood": "on"})
    assert fresh(rustavi).content == rustavi.content
