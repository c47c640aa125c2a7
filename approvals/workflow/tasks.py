"""Reminders of a term's end (Art. 4.12). The register does not depend on them."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_noop as _

from approvals.workflow.models import State, Submission, in_state
from calculations.messages import message
from portal.accounts.people import regulators_in
from portal.celery import every
from portal.core.clock import today
from portal.notices.actions import notify
from portal.notices.reminders import remind
from portal.plans.people import filers_of

TELL_OF_EXPIRY_FOR = timedelta(days=60)


@every(600)
def send_reminders() -> None:
    day = today()
    successors = Submission.objects.standing(day).filter(
        facility=OuterRef("facility"), valid_until__gt=OuterRef("valid_until")
    )
    ending = Submission.objects.filter(
        in_state(State.APPROVED, day) & Q(ends_on=None) | in_state(State.EXPIRED, day),
        ~Exists(successors),
    )
    remind(ending.select_related("facility"), TELL_OF_EXPIRY_FOR, _tell)


def _tell(submission: Submission, days: int | None) -> None:
    people, template = set(filers_of(submission.facility)), _("{plan} expires on {day}")
    if days is None:
        template = _("{plan} expired on {day}")
    if days is None or not people:  # a plant with no account has nobody to remind
        people |= set(regulators_in(*submission.route))
    notify(
        people,
        f"term:{submission.pk}:{days or 'expired'}",
        message(template, plan=str(submission), day=str(submission.valid_until)),
        submission.get_absolute_url(),
        [message(_("Without an approved plan the facility may not emit (Art. 4.8 and 4.12)."))],
    )
