"""Years that had more than one plan or permit, against hand calculations."""

from datetime import date

import pytest

from approvals.demo import small_plants
from approvals.demo.building import drawings_for
from approvals.paper.claims import CLAIMS, claim_facility
from approvals.reports.drawing_up import account_of
from calculations.messages import InputError
from calculations.records import parse
from portal.accounts.consent import Consent
from portal.core.clock import DAY
from portal.plans.content import PlanContent
from tests.acting import PASSWORD, edit, fresh
from tests.approvals.reports.acting import account, draft_for, figures, findings, hours, typed
from tests.paper import record_paper
from tests.plans import RUSTAVI, worked_stack


@pytest.fixture
def after_paper(cast, approved):
    """Gives a facility whose plan follows a paper permit, which held for 73 days of 2025."""

    def make(data, limits):
        term = {"valid_from": "2021-01-01", "valid_until": "2025-03-14"}
        works = record_paper(cast.ministry, municipality="Rustavi", limits=limits, **term).facility
        holder = cast.operator.seats[0].organisation
        claim = claim_facility(cast.operator, works, holder, "Ours", Consent(PASSWORD))
        CLAIMS.carry_out(cast.ministry, claim, "confirm")
        plan, content = fresh(works).plan, parse(PlanContent, data)
        content = content.model_copy(update={"drawings": drawings_for(works, content.layout)})
        plan = edit(plan, lambda stored: stored.update(content.model_dump(mode="json")))
        return approved(str(date(2025, 3, 14) + DAY), plan=plan).facility

    return make


def test_a_stack_test_lowers_only_its_own_period(approved, measurer):
    kiln = approved("2023-03-01").facility
    measure = measurer(kiln)
    measure(3704, measured_on="2024-01-10")  # 6 g/s, against the plan's 12

    def halve(data):
        data["releases"]["rates"][0].update(g_s=6)
        data["releases"]["rates"].append(data["releases"]["rates"][0] | {"code": "0337"})

    approved("2024-02-01", plan=edit(kiln.plan, halve))

    def emitted(code="0330"):
        return figures(account(kiln, 2024, hours=hours(8700)))["e-1", code][::2]

    # The limit is (311.04 · 31 + 155.52 · 335) / 366 = 168.7 t.
    assert emitted() == (pytest.approx(6 * 8700 * 0.0036, 1e-4), "exceeds")
    # With 30 g/s too January's mean is 18, and its factor of 1.5 raises the later days to 9.
    measure(18518, measured_on="2024-01-11")
    assert emitted()[0] == pytest.approx((18 * 31 + 9 * 335) / 366 * 8700 * 0.0036, 1e-4)
    measure(1852, measured_on="2024-06-01")  # 3 g/s
    assert emitted()[0] == pytest.approx((18 * 31 + 3 * 335) / 366 * 8700 * 0.0036, 1e-4)
    measure(1000, "0337", measured_on="2024-01-12")  # which January's plan does not list
    assert emitted("0337") == (None, "missing")


def test_release_sources_are_matched_by_name_when_their_numbers_change(approved):
    plant = approved("2024-03-01", small_plants.food_plant(RUSTAVI, 1)).facility
    early = draft_for(plant, 2025, hours=hours(3000, 1) + hours(4500, 2))

    def swap(data):
        for each in data["releases"]["sources"]:
            each["number"] = 3 - each["number"]
        for each in data["releases"]["rates"]:
            each["release"] = 3 - each["release"]

    approved("2025-12-01", plan=edit(plant.plan, swap))
    stale = account_of(fresh(early))
    assert stale.verdict == "missing"
    assert "source 1 is “Smoking chambers”, not “Cookers”" in findings(stale)["impossible"]
    with pytest.raises(InputError, match=r"hours\[0\].name"):
        draft_for(plant, 2025, hours=hours(3000, 1, name="Cookers"))

    found = figures(account_of(draft_for(plant, 2025, hours=hours(4500, 1) + hours(3000, 2))))
    assert found["e-2", "0337"][::2] == (pytest.approx(0.5 * 4500 * 0.0036), "exceeds")
    assert found["e-1", "0303"][::2] == (pytest.approx(0.12 * 3000 * 0.0036), "within")

    # The hours of a dryer say nothing of the chambers that had its number.
    dryer = edit(
        fresh(plant).plan, lambda data: data["releases"]["sources"][1].update(name="Dryer")
    )
    approved("2025-12-20", plan=dryer)
    found = figures(account(plant, hours=hours(100, 1)))
    assert (found["e-2", "0337"][2], found["e-1", "0303"][2]) == ("missing", "planned")


def test_a_paper_permits_days_are_offered_and_their_tonnes_asked_for(after_paper):
    limits = [{"source": "e-1", "code": "0330", "g_s": 24, "t_year": 600}]
    found = account(after_paper(worked_stack(), limits))
    assert found.entries.hours[0].hours == 7200
    assert figures(found) == {("e-1", "0330"): (None, pytest.approx(120 + 0.8 * 311.04), "missing")}
    assert findings(found)["missing"].endswith("they would be 311.04 t.")


def test_sources_share_only_the_tonnes_of_a_paper_permits_days(after_paper):
    data = small_plants.food_plant(RUSTAVI, 1)
    data["releases"]["rates"][0].update(code="0337", g_s=0.25)
    # For 292 days e-1 may emit 0.8 · 4.32 = 3.456 t, and e-2 0.8 · 6.48 = 5.184. The paper adds 2.
    plant = after_paper(data, [{"code": "0337", "g_s": 1, "t_year": 10}])

    def judged(**tonnes):
        sources = {"first": "e-1", "second": "e-2", "third": "e-3", "whole": ""}
        found = account(plant, amounts=[typed(t, sources[n], "0337") for n, t in tonnes.items()])
        [total] = (each for each in found.totals if each.code == "0337")
        assert total.limit_t_year == pytest.approx(10.64)
        return total.t_year, total.verdict, findings(found).get("exceeds")

    assert judged(first=5, second=5) == (10, "within", None)
    assert judged(first=6, second=1) == (7, "exceeds", "e-1, 0337: 6 t against a limit of 5.456 t.")
    assert judged(first=5, second=6) == (
        11,
        "exceeds",
        "0337: 11 t against a limit of 10.64 t.",
    )
    assert judged(first=5, second=1, third=1)[2].startswith("0337: 2.544 t lie above")

    # A total is enough only if no way of dividing it would exceed a limit.
    assert judged(whole=5) == (5, "within", None)
    assert judged(whole=6) == (6, "missing", None)
    assert judged(whole=6, first=1) == (6, "within", None)
    assert judged(whole=6, first=1, second=1)[:2] == (6, "exceeds")
    assert judged(whole=11)[:2] == (11, "exceeds")
