"""Setting a facility's schedule, and filing against it."""

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop

from approvals.solvents.content import SolventRecords, Terms
from approvals.solvents.kind import SOLVENT_REPORTS
from approvals.solvents.models import Schedule, SolventReport
from calculations.messages import message, refusal
from portal.accounts.access import require
from portal.accounts.consent import Consent
from portal.accounts.models import Role, User
from portal.core.clock import today
from portal.core.digests import sha256
from portal.notices.actions import notify
from portal.plans import access
from portal.plans.models import Facility
from portal.plans.people import filers_of


def known_facility(user: User, pk: int) -> Facility:
    return get_object_or_404(Facility.objects.filter(access.known_to(user)), pk=pk)


def may_schedule(user: User, facility: Facility) -> bool:
    return access.overseeing_seat(user, facility, Role.SIGN) is not None


def require_scheduler(user: User, facility: Facility) -> None:
    require(may_schedule(user, facility), gettext("Only an authority's signatory can do this."))


def set_schedule(user: User, facility: Facility, terms: Terms) -> Schedule:
    require_scheduler(user, facility)
    periods = terms.ended_before(today())
    for filed in facility.solvent_reports.exclude(state=SolventReport.State.RETURNED):
        last_day = filed.content.last_day
        if last_day >= terms.starts_on and periods.get(filed.first_day) != last_day:
            cause = gettext_noop(
                "A report covers the days up to {last}. Start other periods after it."
            )
            raise refusal("starts_on", cause, last=str(last_day))
    text = terms.model_dump_json()
    schedule, _is_new = Schedule.objects.update_or_create(
        facility=facility, defaults={"terms_json": text, "set_by": user}
    )
    headline = gettext_noop("{facility}: the authority has set the terms of its solvent reports")
    notify(
        filers_of(facility),
        f"solvent-terms:{facility.pk}:{sha256(text)[:12]}",
        message(headline, facility=facility.name),
        reverse("solvents", args=[facility.pk]),
    )
    return schedule


def end_schedule(user: User, facility: Facility) -> None:
    require_scheduler(user, facility)
    Schedule.objects.filter(facility=facility).delete()


def require_filer(user: User, facility: Facility) -> None:
    SOLVENT_REPORTS.require_party(user, SolventReport(facility=facility), "submit")


def file_report(
    user: User, facility: Facility, records: SolventRecords, consent: Consent
) -> SolventReport:
    report = SolventReport(facility=facility)
    return SOLVENT_REPORTS.decide(user, report, "submit", consent, records=records)
