"""Every change to a draft. From its signature on, `kind.py` has the say."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext, gettext_noop

from approvals.reports import entering
from approvals.reports.activity import Planned
from approvals.reports.content import Entries
from approvals.reports.deadlines import EARLIEST_YEAR
from approvals.reports.models import Report, State
from approvals.reports.permitted import Permitted
from calculations.messages import refusal
from portal.accounts.access import require
from portal.accounts.models import User
from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.plans import access
from portal.plans.actions import version_of
from portal.plans.models import Facility


def reports_of(user: User) -> QuerySet[Report]:
    """A draft is private. A signed report is for the authorities of the place that it names."""
    filed = access.overseen(user) & ~Q(state=State.DRAFT)
    rows = Report.objects.filter(access.held_or_commissioned(user, through="facility__") | filed)
    return rows.select_related("facility__municipality", "municipality")


def require_preparer(user: User, facility: Facility) -> None:
    require(
        access.may_prepare(user, facility),
        gettext("Only those who prepare the facility's filings can do this."),
    )


def lock(facility_id: int) -> None:
    """It also keeps the facility's plans and stack tests from changing under an account."""
    Facility.objects.select_for_update().get(pk=facility_id)


@transaction.atomic
def start(user: User, facility: Facility, year: int) -> Report:
    """The year's one draft. A correction starts from all that the version before it signed."""
    require_preparer(user, facility)
    if not EARLIEST_YEAR <= year <= today().year:
        cause = gettext_noop("Give a year of four digits, no later than {last}.")
        raise refusal("year", cause, last=today().year)
    lock(facility.pk)
    latest = facility.reports.filter(year=year).first()
    if latest and latest.is_draft:
        return latest
    return facility.reports.create(
        year=year,
        version=latest.version + 1 if latest else 1,
        entries_json=latest.signed_account.entries.model_dump_json() if latest else "{}",
        name=facility.name,
        municipality=facility.municipality,
    )


@transaction.atomic
def replace_entries(user: User, report: Report, entries: Entries, version: str) -> Report:
    draft = _locked_draft(user, report)
    if version != version_of(draft.entries):
        raise WrongState(
            gettext("Someone else has saved this report meanwhile. Save again to overwrite that.")
        )
    return _store(draft, entering.replaced(_planned(draft), entries))


@transaction.atomic
def amend_entries(user: User, report: Report, entries: Entries) -> Report:
    """Rows about other things stay."""
    draft = _locked_draft(user, report)
    return _store(draft, entering.amended(_planned(draft), draft.entries, entries))


@transaction.atomic
def discard(user: User, report: Report) -> None:
    _locked_draft(user, report).delete()


def require_draft(user: User, report: Report | None) -> Report:
    if report is None:
        raise WrongState(gettext("This draft has been discarded."))
    require_preparer(user, report.facility)
    if not report.is_draft:
        raise WrongState(gettext("A signed report cannot be changed. Start a correction."))
    return report


def _locked_draft(user: User, report: Report) -> Report:
    lock(report.facility_id)
    return require_draft(user, Report.objects.filter(pk=report.pk).first())


def _planned(draft: Report) -> Planned:
    return Planned(Permitted(draft.facility_id, draft.year))


def _store(draft: Report, entries: Entries) -> Report:
    draft.entries_json = entries.model_dump_json()
    draft.save(update_fields=["entries_json"])
    return Report.objects.get(pk=draft.pk)
