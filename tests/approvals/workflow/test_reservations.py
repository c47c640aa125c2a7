"""What a verdict alone would hide is said to the signer, the approver and the public."""

from datetime import date

import pytest
import time_machine

from approvals.workflow import audit
from approvals.workflow.models import Submission
from portal.catalogue.models import Substance, SummationGroup
from portal.plans.draft import Draft
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, approve, edit, fresh, pages, skip_rendering, submit
from tests.cases import add_case
from tests.plans import add_worked_stack

CONSENT = {"password": PASSWORD}
EXCESS = "is over its limit outside the site"


def filed(cast, name, change=None):
    submission = submit(add_case(cast.operator, name, change))
    skip_rendering()
    return submission


def approve_on_the_page(cast, submission, tick):
    reader, path = pages(cast.ministry), f"/submissions/{submission.pk}/approve/"
    form = reader.get(path).context["form"]
    boxes = {name: "on" for name in form.fields if name not in ("password", "version")}
    return reader.post(path, CONSENT | {"version": submission.version} | (boxes if tick else {}))


def recorded(submission):
    findings = submission.events.last().details["findings"]
    return {each["kind"]: each for each in findings if each["kind"] != "excess"}


def test_the_excess_is_stated_wherever_the_plan_is_judged(cast):
    plan = add_case(cast.operator, "no-houses")
    run, operator = calculate_now(cast.operator, plan), pages(cast.operator)
    results = operator.get(run.get_absolute_url())
    assert (EXCESS in results.text, len(results.context["map"]["excess"])) == (True, 1)
    for path in ("sign", "submit-signed"):
        assert (
            EXCESS in operator.get(f"/plans/{plan.pk}/{path}/").context["form"]["responsible"].label
        )
    submission = submit(plan)
    skip_rendering()
    for path in ("", "approve/", "approve-signed/"):
        assert EXCESS in pages(cast.ministry).get(f"/submissions/{submission.pk}/{path}").text
    review = api(cast.ministry).get(f"/api/v1/submissions/{submission.pk}/review/").json()
    assert EXCESS in review["findings"][0]["text"]
    approve(cast, submission)
    assert EXCESS in submission.events.last().details["findings"][0]["text"]
    assert EXCESS in pages().get(f"/register/{submission.pk}/").text


def test_the_reviewer_sees_a_doubt_once_with_its_cautious_share(cast):
    review = api(cast.ministry).get(f"/api/v1/submissions/{filed(cast, 'kelvin').pk}/review/")
    [text] = (each["text"] for each in review.json()["findings"] if "kelvins" in each["text"])
    assert "would be 1.18" in text


def tighten(code, **values):
    Substance.objects.filter(code=code).update(**values)


def test_a_substance_with_no_tlvc_needs_a_tick_on_the_page(cast):
    tighten("0301", tlvc_single=None, tlvc_daily=None)
    submission = filed(cast, "no-houses")
    assert "was not judged" in approve_on_the_page(cast, submission, tick=False).text
    assert fresh(submission).state == "with_ministry"
    assert approve_on_the_page(cast, submission, tick=True).status_code == 302
    assert recorded(submission)["no-tlvc"]["acknowledged"] is True


def test_a_tightened_tlvc_needs_a_tick_for_its_present_value(cast):
    submission = filed(cast, "no-houses")
    tighten("0301", tlvc_single=0.19)
    reader, path = pages(cast.ministry), f"/submissions/{submission.pk}/approve/"
    ticks = dict.fromkeys(reader.get(path).context["form"].fields, "on")
    tighten("0301", tlvc_single=0.1)
    stale = reader.post(path, ticks | CONSENT | {"version": submission.version})
    assert "from 0.2 to 0.1 mg/m³" in stale.text
    assert "would now be 1.52" in stale.text  # twice 0.762
    assert approve_on_the_page(cast, submission, tick=True).status_code == 302


def test_the_api_approves_with_a_password_and_records_what_stood(cast):
    submission = filed(cast, "two-dusts")
    tighten("2902", tlvc_single=0.25)
    tighten("2909", tlvc_single=1)  # looser, and so no finding
    SummationGroup.objects.create(code="6999", members="2902 2909")
    answer = api(cast.ministry).post(f"/api/v1/submissions/{submission.pk}/approve/", CONSENT)
    found = {
        kind: (each["code"], each["acknowledged"]) for kind, each in recorded(submission).items()
    }
    assert answer.status_code == 200
    assert found == {"tlvc-tightened": ("2902", False), "group-tightened": ("6999", False)}


def promised(plan):
    plan["releases"]["devices"][0] |= {"design_pct": 99, "promised_by": "2031-06-01"}
    cyclone = {"name": "Cyclone", "design_pct": 50, "actual_pct": 50, "promised_by": "2030-06-01"}
    plan["releases"]["devices"].insert(0, {"release": 1, "code": "2908"} | cyclone)


@time_machine.travel("2030-01-10 12:00Z")
def test_until_a_promised_device_works_todays_rates_are_temporary(cast):
    submission = filed(cast, "efficiency", promised)
    path = f"/api/v1/submissions/{submission.pk}/approve/"
    refused = api(cast.ministry).post(path, CONSENT)
    assert (refused.status_code, "accept_temporary_rates" in refused.text) == (400, True)
    assert approve_on_the_page(cast, submission, tick=False).status_code != 302
    assert (
        api(cast.ministry).post(path, CONSENT | {"accept_temporary_rates": True}).status_code == 200
    )
    accepted = recorded(submission)["temporary-rates"]["text"]
    assert accepted.startswith("I accept that the facility emits above its limits")
    assert "share of TLVC is 20.1" in accepted  # two-dusts' 0.968, by 20/1.6 g/s and 0.5/0.3 mg/m³

    entry = api().get(f"/api/v1/register/{submission.pk}/").json()
    steps = [(each["g_s"], each["until"]) for each in entry["temporary_rates"]]
    assert steps == [(20, "2030-06-01"), (10, "2031-06-01")]
    assert entry["limits"][0]["g_s"] == pytest.approx(0.1)
    for day, says in (
        ("2030-05-31", "emits 20 g/s"),
        ("2030-06-01", "emits 10 g/s"),
        ("2031-06-01", ""),
    ):
        with time_machine.travel(f"{day} 12:00Z"):
            page = pages().get(f"/register/{submission.pk}/").text
            assert (says in page, "is temporary" in page) == (True, bool(says))
            assert ("Temporary rates" in pages().get("/register/").text) == bool(says)

    assert list(audit.faults()) == []
    stored = Submission.objects.values("temporary_until", "temporary_totals", "address").get()
    for altered in ({"temporary_until": date(2030, 1, 1)}, {"temporary_totals": []}):
        Submission.objects.update(**stored | altered)
        assert "limits differ" in next(audit.faults())
    Submission.objects.update(**stored | {"address": "Elsewhere"})
    assert "address differs" in next(audit.faults())


def test_a_plant_with_a_plan_in_force_is_not_under_construction(cast):
    def being_built(plan):
        plan["enterprise"]["status"] = "construction"
        plan["releases"]["rates"][0]["g_s"] = 1.4

    plan = add_case(cast.operator, "grain-dust", being_built)
    assert Draft.of(plan).findings == []
    approve(cast, submit(plan))
    [doubt] = calculate_now(cast.operator, edit(plan, lambda data: None)).result.doubts
    own = 0.968 * 1.4 / 1.6  # above twice the background of 0.4, so a fifth of that stays (5.4)
    assert (doubt.name, doubt.share) == (
        "construction-with-plan-in-force",
        pytest.approx(own + 0.08, abs=0.002),
    )


def test_a_listed_village_that_is_over_the_limit_but_too_far_to_decide_needs_a_tick(cast):
    # H = 100 m, D = 6 m, w = 15 m/s and ΔT = 125 K give f = 1.08, m = 0.8907 and vm = 5.261.
    # So Xm = 7 √vm (1 + 0.28 ∛f) H = 2067 m, and 1200 g/s make Cm = 0.569 mg/m³, or 1.138 TLVC.
    def tall(data):
        outlet = {"height_m": 100, "diameter_m": 6, "speed_ms": 15, "temperature_c": 150}
        data["layout"]["sources"][0] |= outlet | {"flow_m3s": None}
        data["layout"]["receptors"][0] |= {"name": "Far village", "x": 2067}  # the fence is at 55

    plan = edit(add_worked_stack(cast.operator, 1200), tall)
    run, operator = calculate_now(cast.operator, plan), pages(cast.operator)
    said = "At “Far village”, 2012 m from the boundary, 0330 Sulphur dioxide reaches 1.138"
    assert run.complies
    assert "Complies, with reservations" in operator.get(plan.get_absolute_url()).text
    assert said in operator.get(f"/plans/{plan.pk}/sign/").context["form"]["responsible"].label
    submission = submit(plan)
    skip_rendering()
    assert approve_on_the_page(cast, submission, tick=False).status_code == 400
    assert approve_on_the_page(cast, submission, tick=True).status_code == 302
    assert said in recorded(submission)["far-place"]["text"]
    public = pages().get(f"/register/{submission.pk}/").text
    assert ("On some ground outside the site" in public, "Far village" in public) == (True, False)
