"""A stack test from its draft to its signed protocols."""

import io

import openpyxl
import pytest
from django.core.files.base import ContentFile

from approvals.monitoring.models import StackTest
from portal.documents.tasks import prepare_document
from portal.plans.actions import end_commission
from tests.acting import api, pages
from tests.approvals.monitoring.conftest import DUCT, GAS, protocol
from tests.approvals.publishing.test_signed_plan import valid_boxes
from tests.forms import form_on
from tests.portal.credentials.acting import SIGNED
from tests.portal.documents.pdfs import page_texts, signers

READINGS = (
    "barometric_hpa;duct_hpa;temperature_c;moisture_pct;diameter_mm;speed_ms;bg:232 SO2\n"
    + "1000;-5;150;8;500;12,5;<2\n" * 3
)


def path(test, action=""):
    return f"/api/v1/stack-tests/{test['id']}/{action}"


def test_a_faulty_test_cannot_be_signed(kiln):
    stale = [{"name": "Pitot tube", "kind": "flow", "calibrated_on": "2021-06-03"}]
    for check, changes in {
        "too_few_readings": {"gas_readings": [GAS | DUCT] * 2},
        "not_calibrated": {"instruments": stale},
        # What a laboratory says of its own accreditation is not heard.
        "not_accredited": {"measured_on": "2023-01-31", "accredited_until": "2030-01-01"},
        "future_day": {"measured_on": "2199-01-01"},
    }.items():
        test = kiln.draft(protocol(**changes))
        assert check in [each["check"] for each in test["findings"] if each["severity"] == "error"]
        assert kiln.sign(test).status_code == 400
    assert not StackTest.objects.standing()


def test_what_is_signed_is_what_was_read_and_it_stays(cast, kiln):
    laboratory, read = api(cast.lab), kiln.draft(protocol(7000))
    revised = laboratory.put(path(read), {"version": read["version"], "content": protocol(8000)})
    assert kiln.sign(read).status_code == 409
    signed = kiln.sign(revised.data).data
    assert (signed["state"], signed["content"]["accredited_until"]) == ("signed", "2028-01-31")
    change = {"version": signed["version"], "content": protocol(1)}
    assert laboratory.put(path(read), change).status_code == 409
    assert laboratory.delete(path(read)).status_code == 409
    assert kiln.sign(signed).status_code == 409


def test_a_draft_is_the_laboratorys_and_a_signed_test_the_parties(cast, kiln):
    def readers(test):
        people = ("lab", "operator", "ministry", "ajara", "rival")
        return [
            each for each in people if api(getattr(cast, each)).get(path(test)).status_code != 404
        ]

    test = kiln.draft(protocol())
    assert readers(test) == ["lab"]
    kiln.sign(test)
    assert readers(test) == ["lab", "operator", "ministry"]
    withdrawal = {"reason": "Inconvenient.", **SIGNED}
    assert api(cast.operator).post(path(test, "withdraw/"), withdrawal).status_code == 403
    assert api(cast.lab).get(f"/api/v1/plans/{kiln.plan.pk}/").status_code == 404


def test_a_test_needs_a_current_commission(cast, kiln):
    test, new = kiln.draft(protocol()), {"commission": kiln.commission.pk, "content": protocol()}
    assert api(cast.operator).post("/api/v1/stack-tests/", new).status_code == 404
    end_commission(cast.operator, kiln.commission)
    assert api(cast.lab).post("/api/v1/stack-tests/", new).status_code == 404
    assert kiln.sign(test).status_code == 409


def test_an_authoritys_commission_makes_a_control_test(cast, kiln):
    controls = f"/api/v1/facilities/{kiln.plan.facility_id}/controls/"
    chosen = {"organisation": cast.lab.seats[0].organisation_id}
    assert api(cast.operator).post(controls, chosen).status_code == 403
    assert api(cast.ajara).post(controls, chosen).status_code == 404
    given = api(cast.ministry).post(controls, chosen).data["id"]
    assert kiln.sign(kiln.draft(protocol(), given)).data["purpose"] == "control"
    assert "has been filed" in str(cast.ministry.notices.first())
    by_operator = api(cast.operator).delete(f"/api/v1/plans/{kiln.plan.pk}/commissions/{given}/")
    assert by_operator.status_code == 403
    assert api(cast.ministry).delete(f"{controls}{given}/").status_code == 204


def test_uploaded_readings_stay_on_the_page_while_something_else_is_wrong(cast, kiln):
    laboratory, address = pages(cast.lab), f"/stack-tests/new/{kiln.commission.pk}/"
    typed = {"source": "e-1", "measured_on": "2024-06-03"}
    faulty = ContentFile(READINGS.replace("12,5", "fast", 1), "readings.csv")
    refused = laboratory.post(address, typed | {"readings_file": faulty})
    assert (refused.status_code, "F2: " in refused.text) == (400, True)
    lacking = laboratory.post(address, typed | {"readings_file": ContentFile(READINGS, "r.csv")})
    assert lacking.status_code == 400
    page = laboratory.post(address, form_on(lacking) | {"load_pct": "100"}, follow=True)
    assert "List the instrument that measured the flow" in page.text
    readings = StackTest.objects.get().content.substance_readings
    assert [(r.code, r.concentration_mg_m3, r.below_quantification) for r in readings] == [
        ("0330", 2, True)
    ] * 3
    edit = f"{page.request['PATH_INFO']}edit/"
    assert laboratory.post(edit, form_on(laboratory.get(edit))).status_code == 302
    assert StackTest.objects.get().content.substance_readings == readings


def test_a_reading_whose_comma_may_part_thousands_is_pointed_out(cast, kiln):
    laboratory, edit = pages(cast.lab), f"/stack-tests/{kiln.draft(protocol())['id']}/edit/"
    form = form_on(laboratory.get(edit))
    form["substance_readings.concentration_mg_m3"][:3] = ["8,000"] * 3
    assert laboratory.post(edit, form, follow=True).text.count("If you meant 8000") == 3


def test_the_api_reads_the_same_spreadsheet(cast):
    file = {"file": ContentFile(READINGS, "readings.csv")}
    read = api(cast.lab).post("/api/v1/stack-tests/readings/", file, format="multipart").json()
    assert [row["speed_ms"] for row in read["gas_readings"]] == [12.5] * 3


@pytest.mark.parametrize(("language", "first"), [("en", "Duct"), ("ka", "აირსადენი")])
def test_the_empty_table_can_be_filled_in_either_language(cast, language, first):
    empty = pages(cast.lab).get("/stack-tests/readings.xlsx", headers={"accept-language": language})
    workbook, filled = openpyxl.load_workbook(io.BytesIO(empty.content)), io.BytesIO()
    assert workbook.active["A1"].value == first
    workbook.active.append([1, 1000, 20, 150, 8, -5, 500, None, None, 12.5, 9, 120, 30])
    workbook.save(filled)
    file = {"file": ContentFile(filled.getvalue(), "readings.xlsx")}
    read = api(cast.lab).post("/api/v1/stack-tests/readings/", file, format="multipart").json()
    assert [(row["temperature_c"], row["oxygen_pct"]) for row in read["gas_readings"]] == [(150, 9)]
    assert [row["concentration_mg_m3"] for row in read["substance_readings"]] == [120, 30]


@pytest.mark.once
def test_both_protocols_are_signed_and_hold_the_worked_figures(cast, kiln):
    filed, reader = kiln.file(1000, place="<i>Port</i> 2"), api(cast.operator)
    test = StackTest.objects.get()
    assert reader.get(path(filed, "test-protocol/")).status_code == 202
    for document, name, expected in (
        (test.measurement_protocol, "measurement", ["<i>Port</i> 2", "1000; 1000; 1000"]),
        (test.test_protocol, "test", [" ".join(map(str, range(1, 18))), "10000 5832", "5.832"]),
    ):
        prepare_document(document.pk)
        content = reader.get(path(filed, f"{name}-protocol/")).content
        assert valid_boxes(content) == ["laboratory"]
        assert signers(content) == ["Ketevan Probadze"]
        text = " ".join(page_texts(content))
        for each in (*expected, test.credential.number, "not Georgian law"):
            assert each in text
