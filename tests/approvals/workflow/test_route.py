"""Art. 4.7 and 4.8: who signs, in what order, and what is frozen."""

import pytest
from django.contrib import admin
from django.db import transaction

from approvals.workflow.models import Event, Filing, Limit, State, Submission
from portal.accounts.models import Organisation
from portal.catalogue.models import Substance
from portal.core.append_only import FrozenRecordError
from portal.documents.models import Document
from portal.plans.actions import end_commission, rename_facility
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, approve, decide, edit, fresh, pages, skip_rendering, submit

SIGNED = {"password": PASSWORD}


def post(user, path, **body):
    return api(user).post(f"/api/v1/{path}/", SIGNED | body)


def test_a_plan_in_ajara_goes_to_the_republic_and_then_the_ministry(cast, kobuleti):
    calculate_now(cast.operator, kobuleti)
    made = post(cast.operator, f"plans/{kobuleti.pk}/submit")
    assert (made.status_code, made.json()["state"]) == (201, "with_region")
    path = f"submissions/{made.json()['id']}/approve"
    for signatory, state in ((cast.ajara, "with_ministry"), (cast.ministry, "approved")):
        skip_rendering()
        assert post(signatory, path).json()["state"] == state
    boxes = Submission.objects.get().document.signatures.values_list("field", flat=True)
    assert list(boxes) == ["operator", "ajara", "national"]


def test_a_plan_elsewhere_goes_straight_to_the_ministry(rustavi):
    assert submit(rustavi).state is State.WITH_MINISTRY


def test_ministry_cannot_approve_before_ajara(cast, kobuleti):
    submission = submit(kobuleti)
    skip_rendering()
    assert post(cast.ministry, f"submissions/{submission.pk}/approve").status_code == 409
    assert fresh(submission).state is State.WITH_REGION


def test_abkhazia_cannot_act_for_ajara(cast, kobuleti):
    submission = submit(kobuleti)
    skip_rendering()
    assert post(cast.abkhazia, f"submissions/{submission.pk}/approve").status_code == 404
    assert api(cast.abkhazia).get("/api/v1/submissions/").json()["count"] == 0


def test_a_consultant_prepares_but_cannot_sign(cast, rustavi):
    assert calculate_now(cast.consultant, rustavi).complies
    assert post(cast.consultant, f"plans/{rustavi.pk}/submit").status_code == 403
    assert not Submission.objects.exists()


def test_a_consultant_loses_sight_when_the_commission_ends(cast, rustavi):
    end_commission(cast.operator, rustavi.facility.commissions.get())
    assert api(cast.consultant).get("/api/v1/plans/").json()["results"] == []


def test_another_operator_sees_nothing(cast, rustavi):
    submission = submit(rustavi)
    for path in (f"plans/{rustavi.pk}/", f"submissions/{submission.pk}/"):
        assert api(cast.rival).get(f"/api/v1/{path}").status_code == 404
        assert pages(cast.rival).get(f"/{path}").status_code == 404
    for path in ("plans", "submissions"):
        assert api(cast.rival).get(f"/api/v1/{path}/").json()["count"] == 0


def test_nobody_approves_a_document_that_they_could_not_have_seen(cast, rustavi):
    submission = submit(rustavi)
    answer = post(cast.ministry, f"submissions/{submission.pk}/approve")
    assert (answer.status_code, "being prepared" in answer.json()["detail"]) == (409, True)


def test_a_wrong_password_signs_nothing_and_guessing_is_cut_off(cast, rustavi):
    calculate_now(cast.operator, rustavi)
    path = f"plans/{rustavi.pk}/submit"
    answers = [post(cast.operator, path, password="guess") for _ in range(11)]
    assert answers[0].json() == {"password": ["The password is wrong."]}
    assert [answer.status_code for answer in answers] == [400] * 10 + [429]
    assert post(cast.operator, path).status_code == 429
    assert not Submission.objects.exists()


def raise_stack(data):
    data["layout"]["sources"][0]["height_m"] += 5


def exceed(data):
    data["releases"]["rates"][0]["g_s"] = 500


@pytest.mark.parametrize(
    ("change", "calculate_again", "cause"),
    [
        (raise_stack, False, "not been calculated as it now stands"),
        (exceed, True, "a limit is exceeded"),
        (lambda data: data["narrative"].update(process=""), True, "Description of the processes"),
    ],
)
def test_submission_needs_a_complete_plan_and_a_fresh_complying_run(
    cast, rustavi, change, calculate_again, cause
):
    calculate_now(cast.operator, rustavi)
    plan = edit(rustavi, change)
    if calculate_again:
        calculate_now(cast.operator, plan)
    answer = post(cast.operator, f"plans/{plan.pk}/submit")
    assert answer.status_code == 409
    assert cause in answer.json()["detail"]


def test_an_unconfirmed_organisation_cannot_submit(cast, rustavi):
    calculate_now(cast.operator, rustavi)
    Organisation.objects.filter(kind="operator").update(confirmed_at=None)
    assert "not yet confirmed" in post(cast.operator, f"plans/{rustavi.pk}/submit").json()["detail"]


def test_a_plan_that_changed_under_the_signer_is_not_signed(cast, rustavi):
    calculate_now(cast.operator, rustavi)
    browser, address = pages(cast.operator), f"/plans/{rustavi.pk}/sign/"
    seen = browser.get(address).context["form"]["seen_sha256"].value()
    edit(rustavi, lambda data: data["narrative"].update(process="Something else."))
    answer = browser.post(address, SIGNED | {"seen_sha256": seen, "responsible": "on"})
    assert answer.status_code == 409
    assert "changed after you opened this page" in answer.text


def test_later_edits_change_nothing_that_was_submitted(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    addresses = [f"submissions/{submission.pk}/snapshot", f"register/{submission.pk}"]
    before = [api(cast.ministry).get(f"/api/v1/{path}/").content for path in addresses]
    edit(rustavi, exceed)
    rename_facility(cast.operator, rustavi, "Another name")
    Substance.objects.update(tlvc_single=1e-6)
    assert [api(cast.ministry).get(f"/api/v1/{path}/").content for path in addresses] == before
    assert fresh(submission).filing.snapshot.catalogue.substances["0301"].tlvc_single == 0.2


def test_the_record_cannot_be_edited_or_reached_from_the_admin_site(rustavi):
    submit(rustavi)
    for model in (Filing, Event, Limit):
        row = model.objects.first()
        for attempt in (row.save, row.delete, model.objects.all().delete, model.objects.update):
            with pytest.raises(FrozenRecordError), transaction.atomic():
                attempt()
    assert not any(map(admin.site.is_registered, (Submission, Filing, Event, Limit, Document)))


def test_a_returned_plan_starts_the_route_again_and_shows_what_changed(cast, kobuleti):
    first = decide(cast.ajara, submit(kobuleti), "approve")
    decide(cast.ministry, first, "return", "Raise the stack.")
    second = submit(edit(kobuleti, raise_stack))
    assert (fresh(first).state, second.state) == (State.RETURNED, State.WITH_REGION)
    assert api(cast.ajara).get(f"/api/v1/submissions/{second.pk}/differences/").json() == [
        {
            "path": ["Sources and map", "Emission sources", "e-1", "Height, m"],
            "before": "30",
            "after": "35",
        }
    ]


@pytest.mark.parametrize("action", ["return", "reject"])
def test_a_refusal_needs_reasons_and_orders_a_letter(cast, rustavi, action):
    path = f"submissions/{submit(rustavi).pk}/{action}"
    assert post(cast.ministry, path, reason="  ").status_code == 400
    assert post(cast.ministry, path, reason="Incomplete.").status_code == 200
    assert Event.objects.last().letter.signatures.get().user == cast.ministry
