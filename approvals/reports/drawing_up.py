"""A report's account: with its signed figures, or as signing would find it now."""

from approvals.reports.account import Account, Verdict
from approvals.reports.checks import findings_on
from approvals.reports.judging import Judgement
from approvals.reports.models import STANDING, Report
from portal.core.digests import sha256


def account_of(report: Report) -> Account:
    if report.account_json:
        return _outdated(report.signed_account) if report.is_outdated else report.signed_account
    judgement = Judgement(report.facility_id, report.year, report.entries)
    earlier = Report.objects.filter(facility=report.facility_id, year=report.year - 1)
    last = earlier.filter(state__in=STANDING).first()
    findings = findings_on(judgement, last.signed_account if last else None)
    return judgement.account.model_copy(update={"findings": findings})


def _outdated(account: Account) -> Account:
    tables = {
        name: tuple(row.at_best(Verdict.OUTDATED) for row in getattr(account, name))
        for name in ("amounts", "totals")
    }
    return account.model_copy(update=tables)


def fingerprint(account: Account) -> str:
    """Tells whether a signatory has seen the very figures that they sign."""
    return sha256(account.model_dump_json())
