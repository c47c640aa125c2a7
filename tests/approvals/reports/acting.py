"""Short ways to draft, file and approve an annual report."""

from datetime import date

from approvals.reports import actions
from approvals.reports.content import Entries
from approvals.reports.drawing_up import account_of
from approvals.reports.kind import REPORTS
from calculations.records import parse
from portal.plans.changes import Trigger
from tests.acting import decide, fresh, owner_of


def typed(t_year, source="e-1", code="0330"):
    return {"source": source, "code": code, "t_year": t_year, "basis": "The plant's log"}


def hours(amount, release=1, **more):
    return [{"release": release, "hours": amount, **more}]


def figures(found):
    return {e.key: (e.t_year, e.limit_t_year, e.verdict) for e in found.amounts}


def findings(found):
    return {each.name: str(each.text) for each in reversed(found.findings)}


def account(facility, year=2025, **tables):
    """Of a draft that holds these entries alone."""
    facility.reports.filter(state="draft").delete()
    return account_of(draft_for(facility, year, **tables))


def report_change_late(plan, day=date(2025, 7, 1)):
    operator = owner_of(plan.facility)
    decide(operator, fresh(plan), "report-change", change=Trigger.CAPACITY, effective_on=day)


def draft_for(facility, year, **tables):
    facility = fresh(facility)
    owner = owner_of(facility)
    report = actions.start(owner, facility, year)
    return actions.amend_entries(owner, report, parse(Entries, tables))


def file_year(facility, year, approver=None, **tables):
    report = draft_for(facility, year, **tables)
    report = REPORTS.carry_out(owner_of(facility), report, "submit")
    return REPORTS.carry_out(approver, report, "approve") if approver else report
