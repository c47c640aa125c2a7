"""The solvent report as a kind of filing."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from approvals.solvents.content import SolventRecords, report_from
from approvals.solvents.models import Schedule, SolventReport, SolventReportEvent
from calculations.messages import refusal
from portal.accounts.models import Membership, Role, User
from portal.documents.models import Document
from portal.filings.asks import REASON
from portal.filings.machine import Kind
from portal.filings.papers import render_content
from portal.filings.table import Action, Paper, Step, Transition
from portal.plans import access
from portal.plans.models import Facility
from portal.plans.people import filers_of, regulators_of

State = SolventReport.State
TITLE = _("Solvent report")


def _render(document: Document) -> bytes:
    return render_content(document, document.solvents, TITLE, boxes=["operator"])


REPORT = Paper(
    "report", TITLE, kind="solvent-report", render=_render, file_name="VOC-{0.pk:05}.pdf"
)


def operator(user: User, report: SolventReport) -> Membership | None:
    return access.operator_signatory(user, report.facility)


def authority(user: User, report: SolventReport) -> Membership | None:
    return access.overseeing_seat(user, report.facility, Role.SIGN)


def _submit(step: Step[SolventReport]) -> None:
    report = step.filing
    records: SolventRecords = step.given["records"]
    schedule = Schedule.objects.filter(facility=report.facility).first()
    owed = {each.first_day: each.last_day for each in schedule.owed} if schedule else {}
    if schedule is None or records.first_day not in owed:
        cause = gettext_noop("No report is owed for a period that starts on this day.")
        raise refusal("first_day", cause)
    content = report_from(schedule.terms, records, owed[records.first_day])
    report.first_day, report.records_json = records.first_day, records.model_dump_json()
    report.content_json = content.model_dump_json()
    step.issue(REPORT, "operator")
    step.commit()


def _submitted_headline(event: SolventReportEvent) -> str:
    if event.filing.content.outcome == "exceeds":
        return gettext_noop("{filing}: the solvent report shows that the limit is exceeded")
    return gettext_noop("{filing}: the solvent report has been filed")


class SolventReports(Kind[SolventReport]):
    name = "solvent-report"
    model = SolventReport
    states = State
    queued = (State.SUBMITTED,)
    papers = (REPORT,)
    recorded = ("facility_id", "first_day", "records_json", "content_json", "state", "report_id")
    actions = (
        Action(
            "submit",
            (Transition(None, State.SUBMITTED, (operator,)),),
            effect=_submit,
            done=_("Signed and submitted"),
            headline=_submitted_headline,
        ),
        Action(
            "accept",
            (Transition(State.SUBMITTED, State.ACCEPTED, (authority,)),),
            button=_("Confirm receipt"),
            is_expected=True,
            done=_("Receipt confirmed"),
            headline=gettext_noop("{filing}: the authority has received the solvent report"),
        ),
        Action(
            "return",
            (Transition(State.SUBMITTED, State.RETURNED, (authority,)),),
            asks=REASON,
            button=_("Return for correction"),
            done=_("Returned for correction"),
            headline=gettext_noop("{filing}: the solvent report has been returned"),
        ),
    )

    def visible_to(self, user: User) -> QuerySet[SolventReport]:
        rows = SolventReport.objects.filter(access.known_to(user, "facility__"))
        return rows.select_related("facility")

    def lock(self, filing: SolventReport) -> None:
        Facility.objects.select_for_update().get(pk=filing.facility_id)

    def audience(self, event: SolventReportEvent) -> Iterable[User]:
        return {*filers_of(event.filing.facility), *regulators_of(event.filing.facility)}


SOLVENT_REPORTS = SolventReports()
