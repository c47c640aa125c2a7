"""The periodic solvent report, from its schedule to its signed PDF."""

import pytest

from approvals.solvents.tasks import remind_of_solvent_reports
from portal.documents.models import Document
from portal.filings.audit import faults
from tests.acting import PASSWORD, api, pages, work_off
from tests.approvals.workflow.test_term import at

# 60 kg of solvent for 20 L of solids applied is 3 kg/L.
ENAMEL = {"day": "2026-02-10", "volume": 100, "density": 1.2, "voc_fraction": 0.5} | {
    "solids_fraction": 0.4,
    "transfer_fraction": 0.5,
}


@pytest.fixture
def address(cast, rustavi):
    address = f"/api/v1/facilities/{rustavi.facility_id}/solvents/"
    api(cast.ministry).put(address, {"starts_on": "2026-01-01", "basis": "solids", "limit": 2.5})
    return address


def send(cast, address, first_day="2026-01-01", **entry):
    records = {"first_day": first_day, "entries": [ENAMEL | entry]}
    return api(cast.operator).post(f"{address}report/", {"password": PASSWORD, "records": records})


def owed(cast, address):
    return [tuple(each.values()) for each in api(cast.operator).get(address).json()["owed"]]


def test_a_quarter_is_owed_filed_judged_and_owed_again_once_returned(cast, address):
    quarter = [("2026-01-01", "2026-03-31", "2026-04-30")]
    with at("2026-03-31T08:00"):
        assert list(send(cast, address).json()) == ["first_day"]
    with at("2026-04-01T08:00"):
        assert owed(cast, address) == quarter
        assert list(send(cast, address, day="2026-04-01").json()) == ["entries[0].day"]
        report = send(cast, address).json()
        assert report["content"]["outcome"] == "exceeds"
        assert report["content"]["periods"][0]["emission"] == pytest.approx(3)
        assert (owed(cast, address), send(cast, address).status_code) == ([], 400)
        assert "Exceeds the limit" in pages(cast.ministry).get(address.removeprefix("/api/v1")).text
        monthly = {"starts_on": "2026-01-01", "months": 1, "basis": "solids", "limit": 2.5}
        assert list(api(cast.ministry).put(address, monthly).json()) == ["starts_on"]
        own = f"/api/v1/solvent-reports/{report['id']}/"
        api(cast.ministry).post(f"{own}return/", {"password": PASSWORD, "reason": "Thinner?"})
        assert owed(cast, address) == quarter
    work_off(Document)
    assert api(cast.ministry).get(f"{own}report/").content.startswith(b"%PDF")
    assert list(faults()) == []


def test_the_operator_is_reminded_and_the_authority_once_it_is_late(cast, address):
    told = []
    for day in ("03-31", "04-01", "04-30", "05-01", "05-02"):
        with at(f"2026-{day}T08:00"):
            remind_of_solvent_reports()
        people = (cast.operator, cast.ministry)
        told.append([each.notices.filter(key__startswith="solvents:").count() for each in people])
    assert told == [[0, 0], [1, 0], [1, 0], [2, 1], [2, 1]]


def test_a_report_with_no_records_is_listed_as_one(cast, address):
    with at("2026-04-01T08:00"):
        nothing = {"password": PASSWORD, "records": {"first_day": "2026-01-01"}}
        api(cast.operator).post(f"{address}report/", nothing)
        listed = pages(cast.ministry).get(address.removeprefix("/api/v1")).text
    assert "No solvent was reported" in listed
