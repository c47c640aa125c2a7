"""What becomes of a signed report when the record of its year changes."""

from datetime import date

import pytest
from django.apps import apps
from django.db.migrations.loader import MigrationLoader
from django.db.models.signals import post_migrate

from approvals.monitoring.kind import STACK_TESTS
from approvals.reports.drawing_up import account_of
from approvals.reports.models import Emission, MunicipalTotal, Report
from portal.filings.audit import faults
from tests.acting import api, fresh, pages
from tests.approvals.reports.acting import (
    draft_for,
    figures,
    file_year,
    findings,
    hours,
    report_change_late,
    typed,
)
from tests.forms import form_on
from tests.paper import record_paper

REPORTS = "/api/v1/reports/"


def published():
    rows = api().get("/api/v1/register/emissions/").json()["results"]
    return [(each["verdict"], each["exceeds"]) for each in rows]


def test_a_correction_starts_from_the_signed_hours(cast, approved):
    plan = approved("2024-03-01")
    file_year(plan.facility, 2025, cast.ministry)  # at the plan's own 7,200 hours
    browser, address = pages(cast.operator), f"/reports/{draft_for(plan.facility, 2025).pk}/edit/"
    assert browser.post(address, form_on(browser.get(address))).status_code == 302
    report_change_late(plan)
    expected = (pytest.approx(311.04), pytest.approx(311.04 * 181 / 365), "exceeds")
    for _draft in ("saved before the change", "started after it"):
        draft = draft_for(plan.facility, 2025)
        assert figures(account_of(draft)) == {("e-1", "0330"): expected}
        draft.delete()


def test_hours_that_have_lost_their_plan_must_give_way_to_tonnes(cast, approved):
    plan = approved("2024-03-01")
    file_year(plan.facility, 2025, cast.ministry)
    report_change_late(plan, date(2024, 12, 1))
    assert "Type its tonnes" in findings(account_of(draft_for(plan.facility, 2025)))["impossible"]
    assert file_year(plan.facility, 2025, hours=hours(0), amounts=[typed(311)]).verdict == "no_plan"


def test_no_list_calls_a_report_within_once_its_limits_have_changed(cast, approved):
    plan = approved("2024-01-01")
    file_year(plan.facility, 2024, cast.ministry, hours=hours(7000))
    report = file_year(plan.facility, 2025, cast.ministry, hours=hours(7000))
    report_change_late(plan)
    assert published() == [("outdated", None), ("within", False)]
    assert fresh(report).account_json == report.account_json
    [notice] = cast.operator.notices.filter(key__startswith="report-outdated")
    assert notice.path == report.get_absolute_url()
    total = api().get("/api/v1/register/emissions/totals/").json()["results"][0]
    assert (total["t_year"], total["unjudged"]) == (pytest.approx(302.4), 1)

    ministry = api(cast.ministry)
    assert ministry.get(f"{REPORTS}overview/").data["outdated"] == 1
    for verdict, year in (("outdated", 2025), ("within", 2024)):
        rows = ministry.get(REPORTS, {"verdict": verdict}).data["results"]
        assert [(each["year"], each["verdict"]) for each in rows] == [(year, verdict)]
    shown = ministry.get(f"{REPORTS}{report.pk}/").data
    assert (shown["limits_have_changed"], shown["amounts"][0]["exceeds"]) == (True, None)
    for address, words in {
        f"/reports/{report.pk}/": "needs a correction",
        "/reports/overview/?show=outdated": "Out of date",
        "/register/emissions/?export=csv": "Out of date",
        "/register/emissions/": "Cannot be judged: 1 / 1",
        f"/register/emissions/?facility={plan.facility_id}": "needs a correction",
        f"/register/{plan.pk}/": "Cannot be judged",
    }.items():
        text = pages(cast.ministry).get(address).text
        assert (words in text, "Within the limit" in text) == (True, False), address
    assert list(faults()) == []

    file_year(plan.facility, 2025, cast.ministry)
    assert published()[0] == ("exceeds", True)
    assert ministry.get(f"{REPORTS}overview/").data["outdated"] == 0


def test_an_excess_stands_until_it_is_corrected(cast):
    works = record_paper(cast.ministry, valid_from="2026-01-01").facility
    holder = cast.operator.seats[0].organisation
    holder.code = "400000001"
    holder.save()
    works.operator = holder
    works.save()
    report = file_year(works, 2025, cast.ajara, amounts=[typed(5, code="0301")])
    term = {"valid_from": "2021-01-01", "valid_until": "2025-12-31"}
    record_paper(cast.ministry, number="3/1", operator_code=holder.code, **term)
    assert (fresh(report).is_outdated, published()) == (True, [("no_plan", True)])


def test_a_stack_test_outdates_the_report_of_its_year(cast, approved, measurer):
    kiln = approved("2023-03-01").facility
    measure = measurer(kiln)
    counted = measure(4000)
    file_year(kiln, 2024, cast.ministry, hours=hours(7000))
    measure(9000, measured_on="2023-12-31")
    assert published() == [("within", False)]
    late = measure(9000)
    assert published() == [("outdated", None)]
    STACK_TESTS.carry_out(cast.lab, late, "withdraw", reason="A wrong probe.")
    assert published() == [("within", False)]
    STACK_TESTS.carry_out(cast.lab, counted, "withdraw", reason="The same probe.")
    assert published() == [("outdated", None)]


def test_days_with_no_plan_reach_the_public_rows_and_so_does_an_upgrade(cast, approved):
    plan = approved("2024-07-01")
    file_year(plan.facility, 2024, cast.ministry, hours=hours(8000), amounts=[typed(150)])
    report = file_year(plan.facility, 2025, cast.ministry, hours=hours(7000))
    report_change_late(plan)
    assert published() == [("outdated", None), ("gaps", None)]

    Report.objects.update(is_outdated=False)
    Emission.objects.update(verdict="within")
    MunicipalTotal.objects.update(unjudged=0)
    assert any(each.startswith(f"{report.number}: its mark") for each in faults())
    app, loader = apps.get_app_config("reports"), MigrationLoader(None)
    applied = [(loader.get_migration("reports", "0003_outdated"), False)]
    post_migrate.send(app, app_config=app, verbosity=0, using="default", plan=applied)
    assert (published(), list(faults())) == ([("outdated", None), ("gaps", None)], [])
