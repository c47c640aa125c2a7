"""A ministry's first day: plants with no account, and permits that were granted on paper."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from approvals.analysis.reassessing import queue_reassessments
from approvals.demo.measurers import issue
from approvals.demo.stack_tests import boiler_protocol
from approvals.monitoring import actions as stack_tests
from approvals.monitoring.commissions import commission_control
from approvals.monitoring.content import StackTestContent
from approvals.workflow.models import Submission
from approvals.workflow.tasks import send_reminders
from calculations.records import parse
from portal.core.clock import today
from portal.filings.audit import faults
from portal.plans.actions import version_of
from portal.plans.models import Facility
from tests.acting import PASSWORD, api, approve, decide, fresh, pages, submit
from tests.paper import paper_entry, record_paper, scan_of
from tests.portal.web.routes import all_routes

HEADER = "facility;municipality;operator;number;valid_from;valid_until;source;code;g_s;t_year"
TERM = f"{today() - timedelta(days=400):%d.%m.%Y};{today() + timedelta(days=400):%d.%m.%Y}"


def send_table(user, *rows, header=HEADER):
    file = SimpleUploadedFile("permits.csv", "\n".join([header, *rows]).encode())
    given = {"file": file, "password": PASSWORD}
    return api(user).post("/api/v1/paper-permits/", given, format="multipart")


def register(day=""):
    return api().get("/api/v1/register/", {"on": day}).json()["results"]


def test_5000_permits_import_and_the_dashboard_counts_them(cast, django_assert_max_num_queries):
    rows = [f"Plant {n};Rustavi;Firm {n // 2};P-{n};{TERM};e-1;301;0,1;2" for n in range(5000)]
    with django_assert_max_num_queries(600):  # SQLite takes 999 values in a query
        assert send_table(cast.ministry, *rows).json()["plants"] == 5000
    figures = api(cast.ministry).get("/api/v1/dashboard/").json()
    counts = [figures[name] for name in ("in_force", "on_paper", "uncovered", "decided")]
    assert counts == [5000, 5000, 0, 0]
    assert sum(figures["tonnes"]["0301"].values()) == 10_000
    assert api(cast.ministry).get("/api/v1/waiting-organisations/").json()["count"] == 0


def test_rows_make_permits_and_a_second_import_adds_nothing(cast):
    rows = [
        f"Kiln;Rustavi;Firm;1;{TERM};e-1;0301;0,5;8",
        ";;;;;;e-2;0301;0,25;2",
        "Quarry;რუსთავი;Firm;;;;;;;",
        f"Kiln;Rustavi;Firm;1;{TERM};;0330;1;20",
    ]
    first, second = (send_table(cast.ministry, *rows).json() for _ in range(2))
    assert (first["plants"], second["plants"], second["already_there"]) == (2, 0, 1)
    entry = api().get(f"/api/v1/register/{first['submissions'][0]}/").json()
    assert entry["limits"] == [
        {"code": "0301", "g_s": 0.75, "t_year": 10},
        {"code": "0330", "g_s": 1, "t_year": 20},
    ]
    assert (entry["on_paper"], entry["operator"]) == (True, "Firm")
    assert api(cast.ministry).get("/api/v1/dashboard/").json()["uncovered"] == 1
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("row", "place", "cause"),
    [
        (f"B;Atlantis;F;2;{TERM};e-1;0301;1;2", "row 3, municipality", "no municipality"),
        (f"B;Batumi;F;2;{TERM};e-1;9876;1;2", "row 3, code", "not in the catalogue"),
        (f"B;Batumi;F;2;{TERM};e-1;0301;0,1;20", "row 3, t_year", "at most 3.162 t"),
        (f"B;Rustavi;F;2;{TERM};e-1;0301;1;2", "row 3, municipality", "outside your"),
        (f"A;Batumi;F;2;{TERM};e-1;0301;1;2", "row 3, valid_from", "has 1 in force"),
        (f"A;Batumi;G;1;{TERM};e-2;0301;1;2", "row 3, operator", "Row 2 has another"),
        (f"A;Batumi;F;1;{TERM};e-1;0301;1;3", "row 3, code", "repeats"),
        (f"A;Batumi;F;1;{TERM};;0301;1;9", "row 3, t_year", "add up to 2 t"),
        (f"B;Batumi;F;2;{TERM};;;;", "row 3, limits", "required"),
        ("B;Batumi;F;2;01.03.2020;01.03.2030;e-1;0301;1;2", "row 3, valid_until", "five years"),
        ("B;Batumi;F;2;01.03.2020;01.03.2019;e-1;0301;1;2", "row 3, valid_until", "before"),
    ],
)
def test_one_wrong_row_is_named_and_nothing_is_recorded(cast, row, place, cause):
    answer = send_table(cast.ajara, f"A;Batumi;F;1;{TERM};e-1;0301;1;2", row)
    assert cause in answer.json()[place][0]
    assert not Facility.objects.exists()


def test_the_form_records_a_permit_with_its_scan(cast):
    entry = paper_entry()
    limits = {f"limits.{name}": value for name, value in entry.pop("limits")[0].items()}
    browser, scan = pages(cast.ajara), scan_of()
    given = entry | limits | {"password": PASSWORD, "scan": scan}
    page = browser.post("/paper-permits/new/", given, follow=True)
    assert "Recorded from paper" in page.text
    scan.seek(0)
    assert browser.get(f"/paper-permits/{Submission.objects.get().pk}/scan/").content == scan.read()


def test_no_page_of_a_submission_breaks_on_a_paper_permit(cast):
    permit = record_paper(cast.ministry, operator_code=cast.operator.seats[0].organisation.code)
    confirm_claim(cast, cast.operator, permit)
    queue_reassessments()
    for route in all_routes():
        if "submissions/<pk>/" in route.pattern or "register/" in route.pattern:
            address = route.pattern.replace("<pk>", str(permit.pk)).replace("<number>", "1")
            for user in (cast.ministry, cast.operator) if "<" not in address else ():
                client = (api if route.takes_token else pages)(user)
                assert client.get(f"/{address}").status_code < 500
                assert client.post(f"/{address}").status_code < 500
    assert pages(cast.operator).get(f"/plans/{permit.facility.plan.pk}/").status_code == 200
    assert "17/2" in pages().get(f"/verify/{permit.reference}/").text  # a letter's QR code
    assert api(cast.ministry).get("/api/v1/reassessments/").json()["count"] == 0


def test_the_authority_is_reminded_for_a_plant_with_no_account(cast):
    permit = record_paper(cast.ministry)
    send_reminders()
    assert cast.ajara.notices.filter(key=f"term:{permit.pk}:180").exists()


@pytest.mark.parametrize(
    ("source", "g_s", "verdict"),
    [("e-1", 90, "within"), ("e-1", 0.01, "exceeds"), ("", 90, "unjudged"), ("", 0.01, "exceeds")],
)
def test_a_stack_test_is_held_against_the_paper(cast, source, g_s, verdict):
    limits = [{"source": source, "code": "0301", "g_s": g_s, "t_year": 0.1}]
    permit, laboratory = record_paper(cast.ministry, limits=limits), cast.lab.seats[0].organisation
    issue(cast.ministry, cast.lab, laboratory)
    control = commission_control(cast.ministry, permit.facility, laboratory)
    protocol = parse(StackTestContent, boiler_protocol(today(), 150, 560) | {"source": "e-1"})
    test = stack_tests.start(cast.lab, control, protocol)
    stack_tests.enter_signature(cast.lab, test, version_of(test.content))
    assert test.comparisons.get(code="0301").verdict == verdict
    page = pages(cast.ministry).get(f"/facilities/{permit.facility_id}/monitoring/")
    assert page.status_code == 200


def send_claim(user, permit, **more):
    claimant = user.seats[0].organisation_id
    given = {"facility": permit.facility_id, "claimant": claimant, "reason": "Ours.", **more}
    return api(user).post("/api/v1/claims/", given | {"password": PASSWORD})


def confirm_claim(cast, user, permit, **more):
    claim = send_claim(user, permit, **more).json()["id"]
    return api(cast.ajara).post(f"/api/v1/claims/{claim}/confirm/", {"password": PASSWORD})


def test_a_claim_gives_access_only_once_it_is_confirmed(cast):
    firm = cast.operator.seats[0].organisation
    permit = record_paper(cast.ministry, operator_code=firm.code)
    address = f"/api/v1/submissions/{permit.pk}/"
    assert "Brickworks" in pages(cast.operator).get("/claims/").text
    assert list(send_claim(cast.rival, permit).json()) == ["transferred_on"]
    claim = send_claim(cast.operator, permit).json()["id"]
    assert api(cast.operator).get(address).status_code == 404
    assert f"/claims/{claim}/" in pages(cast.ajara).get("/queue/").text
    api(cast.ajara).post(f"/api/v1/claims/{claim}/confirm/", {"password": PASSWORD})
    assert api(cast.operator).get(address).status_code == 200
    assert (register()[0]["operator"], list(faults())) == (firm.name, [])
    assert send_claim(cast.rival, permit, transferred_on=today()).status_code == 400


def test_a_buyers_claim_leaves_the_seller_on_the_earlier_days(cast):
    permit, day = record_paper(cast.ministry, operator_code="123456789"), today() - timedelta(30)
    confirm_claim(cast, cast.rival, permit, transferred_on=day)
    holders = [register(each)[0]["operator"] for each in (day - timedelta(1), day)]
    assert holders == ["Fictional Bricks LLC", cast.rival.seats[0].organisation.name]


def test_a_plan_approved_in_the_portal_replaces_the_paper(cast, kobuleti):
    code = cast.operator.seats[0].organisation.code
    permit = record_paper(cast.ministry, facility=kobuleti.facility.name, operator_code=code)
    plan = submit(kobuleti)
    assert pages(cast.ajara).get(plan.get_absolute_url()).status_code == 200
    approve(cast, plan)
    listed = [register(day)[0]["submission"] for day in (today() - timedelta(1), today())]
    assert (listed, list(faults())) == ([permit.pk, plan.pk], [])


def test_a_miscopied_permit_is_struck_and_recorded_anew(cast):
    wrong = record_paper(cast.ministry)
    decide(cast.ministry, wrong, "correct", entry=wrong.events.get().sequence)
    right = record_paper(cast.ministry, valid_until=str(today() + timedelta(days=10)))
    assert [each["submission"] for each in register(wrong.valid_from)] == [right.pk]
    assert (fresh(wrong).facility, list(faults())) == (right.facility, [])


@pytest.mark.parametrize(
    "edit", ["workflow_limit SET t_year = 99", "workflow_paperpermit SET content_json = '{}'"]
)
def test_the_audit_finds_an_edited_paper_permit(cast, edit):
    permit = record_paper(cast.ministry)
    connection.cursor().execute(f"UPDATE {edit}")
    assert [fault.partition(":")[0] for fault in faults()] == [permit.number]
