"""Reminders of a term's end (Art. 4.12). The register does not depend on them."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_noop as _

from approvals.workflow.models import State, Submission, in_state
from calculations.messages import message
from portal.accounts.people import regulators_in
from portal.celery import every
from portal.core.clock import today
from portal.notices.actions import notify
from portal.plans.people import filers_of

REMINDER_DAYS = (7, 30, 90, 180)
TELL_OF_EXPIRY_FOR = timedelta(days=60)


@every(600)
def send_reminders() -> None:
    """After a pause in the scheduler, only the latest reminder that is due goes out."""
    day = today()
    successors = Submission.objects.standing(day).filter(
        facility=OuterRef("facility"), valid_until__gt=OuterRef("valid_until")
    )
    ending = Submission.objects.filter(
        in_state(State.APPROVED, day) & Q(ends_on=None) | in_state(State.EXPIRED, day),
        ~Exists(successors),
        valid_until__range=(day - TELL_OF_EXPIRY_FOR, day + timedelta(max(REMINDER_DAYS))),
    )
    for submission in ending.select_related("facility"):
        assert submission.valid_until is not None
        with transaction.atomic():
            _remind(submission, (submission.valid_until - day).days)


def _remind(submission: Submission, days_left: int) -> None:
    people = set(filers_of(submission.facility))
    if days_left < 0:
        occasion, template = "expired", _("{plan} expired on {day}")
        people |= set(regulators_in(*submission.route))
    else:
        occasion = str(next(days for days in REMINDER_DAYS if days_left <= days))
        template = _("{plan} expires on {day}")
    notify(
        people,
        f"term:{submission.pk}:{occasion}",
        message(template, plan=str(submission), day=str(submission.valid_until)),
        submission.get_absolute_url(),
        [message(_("Without an approved plan the facility may not emit (Art. 4.8 and 4.12)."))],
    )
