"""Short ways to draft, file and approve an annual report."""

from approvals.reports import actions
from approvals.reports.content import Entries
from approvals.reports.kind import REPORTS
from calculations.records import parse
from tests.acting import fresh, owner_of


def typed(t_year, source="e-1", code="0330"):
    return {"source": source, "code": code, "t_year": t_year, "basis": "The plant's log"}


def draft_for(facility, year, **tables):
    facility = fresh(facility)
    owner = owner_of(facility)
    report = actions.start(owner, facility, year)
    return actions.amend_entries(owner, report, parse(Entries, tables))


def file_year(facility, year, approver=None, **tables):
    report = draft_for(facility, year, **tables)
    report = REPORTS.carry_out(owner_of(facility), report, "submit")
    return REPORTS.carry_out(approver, report, "approve") if approver else report
