"""A report's account: as it was signed, or as signing would find it now."""

import math

from approvals.reports.account import Account
from approvals.reports.checks import findings_on
from approvals.reports.judging import Judgement
from approvals.reports.models import STANDING, Report
from approvals.reports.permitted import Permitted
from portal.core.digests import sha256


def account_of(report: Report) -> Account:
    if report.account_json:
        return report.signed_account
    judgement = Judgement(report.facility_id, report.year, report.entries)
    earlier = Report.objects.filter(facility=report.facility_id, year=report.year - 1)
    last = earlier.filter(state__in=STANDING).first()
    findings = findings_on(judgement, last.signed_account if last else None)
    return judgement.account.model_copy(update={"findings": findings})


def fingerprint(account: Account) -> str:
    """Tells whether a signatory has seen the very figures that they sign."""
    return sha256(account.model_dump_json())


def limits_have_changed(report: Report) -> bool:
    """Since the signature, as when a change is reported late or a paper permit is recorded."""
    if not report.account_json:
        return False
    signed = {e.code: e.limit_t_year for e in report.signed_account.totals if e.limit_t_year}
    present = Permitted(report.facility_id, report.year).totals
    return any(
        not math.isclose(signed.get(code, 0), present.get(code, 0)) for code in {*signed, *present}
    )
