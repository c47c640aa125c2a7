"""A report's way through the API and the pages, and what the public and the authorities see."""

import csv
import io
import json

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from approvals.demo import small_plants
from approvals.reports.models import Emission, MunicipalTotal, Report
from approvals.reports.tasks import remind_of_annual_reports
from portal.filings.audit import faults
from portal.notices.models import Notice
from tests.acting import api, fresh, pages, skip_rendering
from tests.approvals.reports.acting import draft_for, file_year, typed
from tests.forms import form_on
from tests.plans import RUSTAVI, add_worked_stack
from tests.portal.credentials.acting import SIGNED, on

REPORTS = "/api/v1/reports/"


def public(**query):
    rows = api().get("/api/v1/register/emissions/", {"year": 2025, **query}).json()["results"]
    return [(e["facility"], e["code"], e["t_year"], e["limit_t_year"]) for e in rows]


def test_only_the_newest_approved_version_is_public(cast, approved):
    kiln = approved("2024-03-01").facility
    operator, ministry = api(cast.operator), api(cast.ministry)

    def start(t_year):
        made = operator.post(REPORTS, {"facility": kiln.pk, "year": 2025})
        assert (made.status_code, made.data["state"]) == (201, "draft")
        address = f"{REPORTS}{made.data['id']}/"
        assert operator.patch(address, {"amounts": [typed(t_year)]}).status_code == 200
        return address

    def act(client, address, action, **given):
        skip_rendering()
        answer = client.post(f"{address}{action}/", SIGNED | given)
        return answer.status_code, answer.data.get("state")

    first = start(1)
    assert start(400) == first
    [row] = operator.get(first).data["amounts"]
    assert (row["t_year"], row["limit_t_year"], row["exceeds"]) == (
        400,
        pytest.approx(311.04),
        True,
    )
    assert ministry.get(first).status_code == 404
    assert act(operator, first, "submit", password="wrong") == (400, None)
    assert act(operator, first, "submit", fingerprint="of other figures") == (409, None)
    assert act(operator, first, "submit") == (201, "with_ministry")
    assert "400 t against a limit of 311.04 t" in pages(cast.ministry).get("/notices/").text
    assert operator.patch(first, {"amounts": [typed(1)]}).status_code == 409
    assert operator.delete(first).status_code == 409

    second = start(300)
    assert act(operator, second, "submit") == (409, None)
    assert public() == []
    assert act(ministry, first, "approve") == (200, "approved")
    assert act(ministry, first, "approve") == (409, None)
    assert act(operator, second, "submit") == (201, "with_ministry")
    assert act(ministry, second, "return") == (400, None)
    assert act(ministry, second, "return", reason="Show the log.") == (200, "returned")
    assert public() == [("Kiln", "0330", 400, pytest.approx(311.04))]

    third = start(250)
    act(operator, third, "submit")
    act(ministry, third, "approve")
    assert public() == [("Kiln", "0330", 250, pytest.approx(311.04))]
    old = operator.get(first).data
    assert (old["state"], old["amounts"][0]["t_year"]) == ("superseded", 400)
    [total] = api().get("/api/v1/register/emissions/totals/").json()["results"]
    assert (total["t_year"], total["facilities"], total["exceeding"]) == (250, 1, 0)


def test_a_republics_agency_decides_alone(cast, kobuleti):
    report = file_year(kobuleti.facility, 2025, amounts=[typed(3)])
    address = f"{REPORTS}{report.pk}/approve/"
    assert api(cast.ajara).post(address, SIGNED).status_code == 409  # the PDF is not ready
    skip_rendering()

    def waiting(user):
        return len(api(user).get("/api/v1/queue/other-filings/").data)

    assert [waiting(each) for each in (cast.ajara, cast.abkhazia, cast.ministry)] == [1, 0, 0]
    refused = (cast.abkhazia, cast.ministry, cast.operator)
    assert [api(each).post(address, SIGNED).status_code for each in refused] == [404, 403, 403]
    assert api(cast.ajara).post(address, SIGNED).data["state"] == "approved"
    assert public() == [("Kobuleti boiler house", "0330", 3, None)]


def test_bad_input_is_refused_by_its_field_and_changes_nothing(cast, rustavi):
    operator, facility = api(cast.operator), rustavi.facility_id

    def start(year, user=cast.operator):
        return api(user).post(REPORTS, {"facility": facility, "year": year})

    assert [list(start(year).data) for year in (2027, 25, "soon", None)] == [["year"]] * 4
    others = (cast.rival, cast.ministry, cast.consultant)
    assert [start(2026, each).status_code for each in others] == [404, 403, 201]
    address = f"{REPORTS}{start(2026).data['id']}/"
    operator.patch(address, {"amounts": [typed(1, code="301")]})
    for row, place in (
        (typed(-1), "amounts[1].t_year"),
        (typed(True), "amounts[1].t_year"),
        (typed("NaN"), "amounts[1].t_year"),
        (typed(1) | {"basis": " "}, "amounts[1].basis"),
        ({"source": "e-1", "code": "0330", "basis": "A log"}, "amounts[1].t_year"),
        (typed(1, "e-2"), "amounts[1].code"),
    ):
        answer = operator.patch(address, {"amounts": [typed(2, "e-2"), row]})
        assert (answer.status_code, list(answer.data)) == (400, [place])
    kept = operator.patch(address, {"amounts": [typed(7)]}).data["amounts"]
    assert [(e["code"], e["t_year"], e["exceeds"]) for e in kept] == [
        ("0301", 1, True),
        ("0330", 7, True),
    ]
    assert len(operator.patch(address, {"amounts": [typed(None)]}).data["amounts"]) == 1
    with on("2026-12-31"):
        assert api(cast.operator).post(f"{address}submit/", SIGNED).status_code == 409
    with on("2027-01-01"):
        assert api(cast.operator).post(f"{address}submit/", SIGNED).status_code == 201
    for query in ("year=soon", "year=1e99", "facility=x"):
        assert api().get(f"/api/v1/register/emissions/?{query}").status_code == 400
    assert public(facility=10**30) == []


@pytest.mark.parametrize("language", ["en", "ka"])
def test_the_page_takes_its_own_workbook_and_keeps_what_was_typed(cast, approved, language):
    report = draft_for(approved("2024-03-01").facility, 2025)
    browser, address = pages(cast.operator, language), f"/reports/{report.pk}/edit/"
    workbook = openpyxl.load_workbook(io.BytesIO(browser.get(address, {"export": "hours"}).content))
    assert workbook.active["C2"].value == 7200
    workbook.active["C2"] = 3600
    workbook.save(content := io.BytesIO())

    form = form_on(browser.get(address)) | {"amounts.code": ["0337"], "amounts.t_year": ["1,5"]}
    file = SimpleUploadedFile("hours.xlsx", content.getvalue())
    refused = browser.post(address, form | {"hours_file": file})
    assert refused.status_code == 400
    assert 'id="id_amounts-0-basis-error"' in refused.text
    form = form_on(refused)
    assert (form["hours.hours"][0], form["amounts.t_year"][0]) == ("3600", "1,5")

    draft_for(report.facility, 2025, amounts=[typed(9)])
    form = form_on(browser.post(address, form))  # an error of its own does not hide the conflict
    stale = browser.post(address, form | {"amounts.basis": ["A log"]})
    assert stale.status_code == 409
    assert browser.post(address, form_on(stale)).status_code == 302
    totals = api(cast.operator).get(f"{REPORTS}{report.pk}/").data["totals"]
    assert [each["t_year"] for each in totals] == [pytest.approx(155.52), 1.5]


def test_a_planned_row_that_is_left_out_is_asked_for(cast, approved):
    house = approved("2024-03-01", small_plants.boiler_house(RUSTAVI, 1)).facility
    report = draft_for(house, 2025)
    browser, address = pages(cast.operator), f"/reports/{report.pk}/edit/"
    file = SimpleUploadedFile("fuels.csv", b"Name;Amount;Unit\nNatural gas;3000;t\n")
    refused = browser.post(address, form_on(browser.get(address)) | {"fuels_file": file})
    assert refused.status_code == 400
    assert "The plan has “Fuel oil”, which is left out" in refused.text
    assert form_on(refused)["fuels.amount"][0] == "3000"


def test_a_spreadsheet_may_name_units_as_the_pages_do(cast, rustavi):
    report = draft_for(rustavi.facility, 2025)
    browser, address = pages(cast.operator, "ka"), f"/reports/{report.pk}/edit/"
    lines = "Name;Amount;Unit\nGas;3120,5;thousand m3\nCoal;96;ტ/წელი\n"
    file = SimpleUploadedFile("fuels.csv", lines.encode())
    browser.post(address, form_on(browser.get(address)) | {"fuels_file": file})
    expected = [("Gas", 3120.5, "thousand_m3_year"), ("Coal", 96, "t_year")]
    assert [(e.name, e.amount, e.unit) for e in fresh(report).entries.fuels] == expected

    file = SimpleUploadedFile("fuels.xlsx", browser.get(address, {"export": "fuels"}).content)
    assert browser.post(address, form_on(browser.get(address)) | {"fuels_file": file}).url
    assert [(e.name, e.amount, e.unit) for e in fresh(report).entries.fuels] == expected


def test_a_typed_comma_that_may_hide_an_excess_is_pointed_out(cast, rustavi):
    report = draft_for(rustavi.facility, 2025)
    browser, address = pages(cast.operator), f"/reports/{report.pk}/edit/"
    row = {f"amounts.{name}": [value] for name, value in typed("1,200").items()}
    shown = browser.post(address, form_on(browser.get(address)) | row, follow=True).text
    assert "1,200 was read as 1.2. If you meant 1200" in shown


def test_a_finding_names_its_substance_and_leaves_its_source_alone(cast, rustavi):
    report = draft_for(rustavi.facility, 2025, amounts=[typed(5, source="0330", code="0301")])
    shown = pages(cast.operator).get(report.get_absolute_url()).text
    assert "0330, 0301 Nitrogen dioxide: 5 t, with no plan" in shown


def test_the_public_sees_sums_by_year_place_and_substance(cast, approved, kobuleti):
    plan = approved("2023-03-01")
    file_year(plan.facility, 2024, cast.ministry, amounts=[typed(100)])
    file_year(plan.facility, 2025, cast.ministry, amounts=[typed(200)])
    file_year(
        add_worked_stack(cast.rival, name="=Oven").facility,
        2025,
        cast.ministry,
        amounts=[typed(30)],
    )
    file_year(kobuleti.facility, 2025, cast.ajara, amounts=[typed(4), typed(1, code="0301")])

    def shown(**query):
        return pages().get("/register/emissions/", query).context

    limit, town = pytest.approx(311.04), plan.municipality_id
    assert [bar.sums for bar in shown()["by_year"]] == [
        (2024, 100, limit, 1, 0, 0),
        (2025, 234, limit, 3, 2, 0),
    ]
    assert [(name, sums.t_year) for name, _, sums in shown()["places"]] == [
        ("Rustavi", 230),
        ("Kobuleti", 4),
    ]
    assert [mark["emitted"] for mark in shown(municipality=town)["map"]["marks"]] == [200, 30]
    assert [bar.sums.t_year for bar in shown(facility=plan.facility_id)["by_year"]] == [100, 200]
    export = pages().get("/register/emissions/", {"municipality": town, "export": "csv"})
    table = list(csv.reader(io.StringIO(export.content.decode("utf-8-sig"))))
    assert [(row[1], *row[5:]) for row in table[2:]] == [
        ("'=Oven", "30", "", "Emitted with no plan")
    ]
    near = {"longitude": plan.longitude, "latitude": plan.latitude}
    for page in (pages().get(f"/register/{plan.pk}/"), pages().get("/register/near/", near)):
        assert [bar.sums for bar in page.context["emitted"]] == [("0330", 200, limit, 1, 0, 0)]
    assert pages().get("/register/emissions/?year=soon").status_code == 400
    assert pages().get(f"/register/emissions/?facility={10**30}").status_code == 404


def test_reminders_and_the_dashboard_follow_the_two_deadlines(cast, approved):
    kiln = approved("2024-03-01").facility
    add_worked_stack(cast.rival)  # with no plan

    def told(day, user):
        Notice.objects.update(path="")
        with on(day):
            remind_of_annual_reports()
            remind_of_annual_reports()
        return user.notices.exclude(path="").count()

    def standing(day, user=cast.ministry):
        with on(day):
            found = api(user).get(f"{REPORTS}overview/").data
        return [found[name] for name in ("owing", "late", "exceeding", "waiting", "overdue")]

    assert told("2026-01-01", cast.rival) == 1
    days = ("01-31", "02-01", "02-11", "02-12", "02-15")
    assert [told(f"2026-{day}", cast.operator) for day in days] == [0, 1, 0, 1, 0]
    assert told("2026-02-16", cast.operator) == 1
    assert cast.rival.notices.filter(key__contains="late").count() == 0
    assert standing("2026-02-15") == [1, 0, 0, 0, 0]
    assert standing("2026-02-16") == [1, 1, 0, 0, 0]
    assert standing("2026-02-16", cast.ajara) == [0, 0, 0, 0, 0]
    assert [e["id"] for e in api(cast.ministry).get(f"{REPORTS}owing/").data["results"]] == [
        kiln.pk
    ]

    report = file_year(kiln, 2025, amounts=[typed(400)])
    assert [told(f"2026-03-0{day}", cast.ministry) for day in (7, 8, 9)] == [0, 1, 0]
    assert standing("2026-03-15") == [0, 0, 1, 1, 0]
    assert standing("2026-03-16") == [0, 0, 1, 1, 1]
    api(cast.ministry).post(f"{REPORTS}{report.pk}/return/", SIGNED | {"reason": "Check it."})
    assert standing("2026-03-16") == [1, 1, 0, 0, 0]


def test_the_audit_finds_an_edit_to_a_report_or_to_its_public_copies(cast, rustavi):
    report = file_year(rustavi.facility, 2025, cast.ministry, amounts=[typed(5)])
    draft_for(rustavi.facility, 2025)
    assert list(faults()) == []
    MunicipalTotal.objects.update(t_year=4)
    assert [each.split(": ")[1][:32] for each in faults()] == ["its municipality's public totals"]
    Emission.objects.update(t_year=4)
    assert list(faults()) == [
        f"{report.number}: its public tonnes differ from those that were approved."
    ]
    Report.objects.filter(pk=report.pk).update(account_json=json.dumps({}))
    assert [each.rpartition(": ")[2] for each in faults()] == ["account_json."]
