"""Tonnes, limits and findings, against hand calculations."""

import random
from datetime import date, timedelta

import pytest

from approvals.demo import small_plants
from approvals.demo.building import add_plan, calculated, rows
from approvals.monitoring.kind import STACK_TESTS
from approvals.reports.drawing_up import account_of
from approvals.reports.permitted import Permitted
from approvals.workflow.models import Submission
from calculations.messages import InputError
from tests.acting import decide, edit, fresh
from tests.approvals.reports.acting import (
    account,
    draft_for,
    figures,
    file_year,
    findings,
    hours,
    typed,
)
from tests.paper import record_paper
from tests.plans import RUSTAVI, add_worked_stack, worked_stack
from tests.portal.credentials.acting import on

KILN_T = 311.04


def test_a_report_starts_as_planned_and_follows_the_hours(approved):
    kiln = approved("2024-03-01").facility
    start = account(kiln)
    assert figures(start) == {
        ("e-1", "0330"): (pytest.approx(KILN_T), pytest.approx(KILN_T), "planned")
    }
    assert list(findings(start)) == ["as-planned"]
    assert figures(account(kiln, hours=hours(3600)))["e-1", "0330"][::2] == (
        pytest.approx(155.52),
        "within",
    )
    over = account(kiln, hours=hours(7201))
    assert findings(over) == {"exceeds": "e-1, 0330: 311.083 t against a limit of 311.04 t."}

    # From 1 March, a leap year has 306 of its 366 days left.
    part = account(kiln, 2024)
    limit = pytest.approx(KILN_T * 306 / 366)
    assert figures(part) == {("e-1", "0330"): (limit, limit, "planned")}
    assert part.amounts[0].t_year == part.amounts[0].limit_t_year
    assert account(kiln, 2024, hours=hours(100)).verdict == "gaps"
    assert account(kiln, 2024, hours=hours(0)).verdict == "nothing"
    assert "on 60 days" in findings(part)["days-uncovered"]
    round_the_clock = account(kiln, 2024, hours=hours(8784), amounts=[typed(200)])
    assert "have only 7344" in findings(round_the_clock)["worked-uncovered"]
    assert "gives 379.469 t" in findings(round_the_clock)["below-calculated"]
    assert round_the_clock.verdict == "outside"
    with pytest.raises(InputError, match=r"hours\[0\].hours: The year 2025 has only 8760 hours"):
        account(kiln, hours=hours(8761))


def test_a_plan_replaced_and_then_annulled_counts_by_its_days(cast, approved):
    first = approved("2024-03-01")
    plan = edit(first.facility.plan, lambda data: data["releases"]["rates"][0].update(g_s=6))
    second = approved("2025-04-11", plan=plan)
    with on("2025-10-28"):
        decide(cast.ministry, second, "annul")
    found = account(first.facility, hours=hours(3000))
    assert [each.days for each in found.covers] == [100, 200]
    # A third of the hours at 12 g/s, and two thirds at 6.
    limit = (311.04 * 100 + 155.52 * 200) / 365
    assert figures(found) == {
        ("e-1", "0330"): (pytest.approx(86.4), pytest.approx(limit), "within")
    }
    after = account(first.facility, 2026, amounts=[typed(5)])
    assert figures(after) == {("e-1", "0330"): (5, None, "no_plan")}


def test_limits_by_days_equal_a_count_of_every_day(approved):
    plan, chance = approved("2022-01-01"), random.Random(38)
    for _ in range(25):
        first = date(2022, 1, 1) + timedelta(chance.randrange(1200))
        last = first + timedelta(chance.randrange(900))
        ends_on = chance.choice([None, first + timedelta(chance.randrange(-5, 1000))])
        term = {"valid_from": first, "valid_until": last, "ends_on": ends_on}
        Submission.objects.update(**term, ends_as="annulled")
        plan, year = fresh(plan), chance.choice([2023, 2024, 2025])
        days = [d for n in range(366) if (d := date(year, 1, 1) + timedelta(n)).year == year]
        expected = KILN_T * sum(map(plan.is_in_force_on, days)) / len(days)
        assert Permitted(plan.facility_id, year).totals.get("0330", 0) == pytest.approx(expected), (
            term
        )


def test_a_temporary_rate_holds_until_its_device_is_due(approved):
    data = worked_stack()
    data["releases"]["devices"] = rows(
        "release code name design_pct actual_pct promised_by",
        (1, "0330", "Scrubber", 80, 80, "2025-03-15"),
    )
    found = account(approved("2024-06-01", data).facility, hours=hours(3600))
    limit = KILN_T * (73 + 0.2 * 292) / 365
    assert figures(found) == {
        ("e-1", "0330"): (pytest.approx(limit / 2), pytest.approx(limit), "within")
    }
    assert "Scrubber has worked since 2025-03-15" in findings(found)["promised-device"]


def test_fuel_gives_tonnes_by_the_plans_method(approved):
    house = approved("2024-03-01", small_plants.boiler_house(RUSTAVI, 1)).facility

    def burnt(amount, name="fuel oil", unit="t_year"):
        return account(house, fuels=[{"name": name, "amount": amount, "unit": unit}])

    # 0.02 · 100 t · 1.4 % of sulphur · (1 − 0.02), against the same for the plan's 160 t.
    assert figures(burnt(100))["e-2", "0330"] == (
        pytest.approx(2.744),
        pytest.approx(4.3904),
        "within",
    )
    assert "more-fuel" not in findings(burnt(160))
    assert "161 t/year were burnt, and the plan allows 160 " in findings(burnt(161))["more-fuel"]
    assert "That is 150 t/year" in findings(burnt(150_000))["kilograms"]
    coal = burnt(50, "Coal")
    assert ({each.verdict for each in coal.amounts}, coal.verdict) == ({"unjudged"}, "outside")
    with pytest.raises(InputError, match=r"fuels\[0\].unit: The plan gives no density"):
        burnt(1, unit="thousand_m3_year")
    heat = [{"name": "Heat", "amount": 60_000, "unit": "mwh_year"}]
    assert "the plan expects 52000" in findings(account(house, output=heat))["more-output"]
    file_year(house, 2025)
    assert findings(account(house, 2026))["repeated"].startswith("Every figure repeats")
    assert "repeated" not in findings(account(house, 2026, hours=hours(100, release=3)))


def test_a_shared_fuel_goes_where_the_hours_are(approved):
    data, half = (
        small_plants.boiler_house(RUSTAVI, 1),
        {"fuel": "Natural gas", "fuel_share_pct": 50},
    )
    for boiler in data["releases"]["sources"][:2]:
        boiler["hours_year"] = 4000
    data["workings"]["rates"] = [
        calculated(number, "0337", "fuel-carbon-monoxide", half, fuel_g_s=150, yield_kg_t=10)
        for number in (1, 2)
    ]
    house = approved("2024-03-01", data).facility

    def emitted(first, second):
        gas = [{"name": "Natural gas", "amount": 3600, "unit": "t_year"}]
        found = figures(account(house, hours=hours(first) + hours(second, 2), fuels=gas))
        return [found[source, "0337"][::2] for source in ("e-1", "e-2")]

    # 3,600 t at 10 kg/t give 36 t. Each stack is allowed half of the plan's 39 t.
    assert emitted(7400, 0) == [(pytest.approx(36), "exceeds"), (0, "within")]
    assert emitted(2000, 6000) == [(pytest.approx(9), "within"), (pytest.approx(27), "exceeds")]
    assert emitted(3000, 3000) == emitted(0, 0) == [(pytest.approx(18), "within")] * 2


def test_a_store_emits_by_the_material_that_it_handles(approved):
    data = worked_stack()
    inputs = {"material_t_year": 1000, "loss_pct": 0.1, "hours_year": 7200}
    store = {"release": 1, "code": "2908", "method": "storage-losses", "inputs": inputs}
    data["workings"] = {"rates": [store]}
    kiln = approved("2024-03-01", data).facility
    t_year, limit, _ = figures(account(kiln, hours=hours(7200, material_t=250)))["e-1", "2908"]
    assert t_year == pytest.approx(limit / 4)
    assert limit > 0
    assert account_of(draft_for(kiln, 2025, hours=hours(7000))).entries.hours[0].material_t == 250
    emptied = account(kiln, hours=hours(7200, material_t=None))
    assert figures(emptied)["e-1", "2908"][::2] == (None, "missing")
    in_kilograms = account(kiln, hours=hours(7200, material_t=900_000))
    assert "That is 900 t/year" in findings(in_kilograms)["kilograms"]


def test_the_years_stack_tests_correct_the_method(cast, approved, measurer):
    kiln = approved("2023-03-01").facility
    measure = measurer(kiln)

    # At half load 3,000 mg/Nm³ stands for 6,000.
    measure(4000)
    measure(3000, load_pct=50)
    measure(1000, "0301")
    measure(9000, measured_on="2023-12-31")
    STACK_TESTS.carry_out(cast.lab, measure(9000), "withdraw", reason="A wrong probe.")
    measure(10, source="e-9")
    assert figures(account(kiln, 2024, hours=hours(1000))) == {
        ("e-1", "0330"): (pytest.approx(5 * 1.62002 * 3.6, 1e-5), pytest.approx(KILN_T), "within"),
        ("e-1", "0301"): (pytest.approx(1.62002 * 3.6, 1e-5), None, "unlisted"),
        ("e-9", "0330"): (None, None, "missing"),
    }


def test_what_lies_outside_the_plan_is_never_within_it(approved):
    kiln = approved("2024-03-01").facility
    amounts = [typed(100), typed(1, "e-7"), typed(2, code="0337"), typed(0, code="X1")]
    found = account(kiln, amounts=amounts)
    assert {key: verdict for key, (*_, verdict) in figures(found).items()} == {
        ("e-1", "0330"): "within",
        ("e-7", "0330"): "unlisted",
        ("e-1", "0337"): "unlisted",
        ("e-1", "X1"): "nothing",
    }
    assert (found.totals[0].t_year, found.totals[0].verdict) == (101, "unlisted")
    assert findings(found)["unknown-substance"].startswith("X1 ")
    with pytest.raises(InputError, match=r"amounts\[0\].source: 0330 is limited source by source"):
        account(kiln, amounts=[typed(1, "")])


def test_a_paper_permit_is_judged_as_far_as_it_goes(cast):
    limits = [
        {"source": "e-1", "code": "0301", "g_s": 1, "t_year": 7.3},
        {"code": "0337", "g_s": 1, "t_year": 14.6},
    ]
    term = {"valid_from": "2021-01-01", "valid_until": "2025-07-19"}  # 200 days of 2025
    works = record_paper(cast.ajara, limits=limits, **term).facility
    works.operator = cast.operator.seats[0].organisation
    works.save()
    assert figures(account(works)) == {
        ("", "0337"): (None, pytest.approx(8), "missing"),
        ("e-1", "0301"): (None, pytest.approx(4), "missing"),
    }
    with pytest.raises(InputError, match="e-1, 0301: the tonnes cannot be calculated"):
        file_year(works, 2025)

    def with_two_sources(t_year):
        both = [typed(t_year, source, "0337") for source in ("e-1", "e-2")]
        found = account(works, amounts=[typed(4, code="0301"), *both])
        return figures(found)["e-2", "0337"], found.totals[1].verdict

    assert with_two_sources(4) == ((4, None, "unjudged"), "within")
    assert with_two_sources(4.1) == ((4.1, None, "exceeds"), "exceeds")
    assert file_year(works, 2025).state == "with_region"


def test_a_total_is_not_added_to_its_parts(cast):
    kiln = add_worked_stack(cast.operator).facility
    parts = [typed(6), typed(4, "e-2")]
    for whole in (10, 12):
        found = account(kiln, amounts=[*parts, typed(whole, "")])
        assert (found.totals[0].t_year, found.errors) == (whole, [])
    [error] = account(kiln, amounts=[*parts, typed(9, "")]).errors
    assert "add up to 10 t, which is more than the whole facility's 9 t" in str(error.text)


def test_doubts_give_the_figure_that_they_expected(cast):
    kiln = add_worked_stack(cast.operator).facility
    file_year(kiln, 2024, cast.ministry, amounts=[typed(2.5)])

    def doubts(t_year):
        found = findings(account(kiln, amounts=[typed(t_year)]))
        return {name: text for name, text in found.items() if name != "no_plan"}

    assert doubts(24.9) == doubts(0.26) == {}
    assert doubts(2.5) == {"repeated": "e-1, 0330: 2.5 t repeats last year's figure exactly."}
    assert doubts(25)["tenfold"].endswith("last year's 2.5 t.")
    assert list(doubts(0.25)) == ["tenfold"]
    assert doubts(2400)["kilograms"] == (
        "e-1, 0330: about 2.5 t were expected. Is 2400 in kilograms? That is 2.4 t."
    )
    assert list(doubts(0)) == ["nothing"]
    unbuilt = add_plan(cast.operator, "Unbuilt", "Rustavi", worked_stack()).facility
    assert file_year(unbuilt, 2025).verdict == "nothing"
