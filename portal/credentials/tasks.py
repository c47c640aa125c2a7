"""Reminders of a credential's end. Its validity does not depend on them."""

from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext_noop as _

from calculations.messages import message
from portal.celery import every
from portal.core.clock import today
from portal.credentials.applying import tell_holder
from portal.credentials.models import Application, Credential

REMINDER_DAYS = (7, 30, 90, 180)
TELL_OF_LAPSE_FOR = timedelta(days=30)


@every(600)
def remind_holders() -> None:
    """Only the latest reminder that is due goes out, and none while a renewal is pending."""
    day = today()
    span = (day - TELL_OF_LAPSE_FOR, day + timedelta(max(REMINDER_DAYS)))
    for credential in Credential.objects.filter(cancelled_on=None, valid_until__range=span):
        left = (credential.valid_until - day).days
        renewals = credential.applications.filter(purpose="renew", state=Application.State.PENDING)
        if left >= 0 and renewals.exists():
            continue
        stage = min(days for days in REMINDER_DAYS if left <= days) if left >= 0 else "lapsed"
        text = _("{number} lapsed after {day}") if left < 0 else _("Renew {number} by {day}")
        with transaction.atomic():
            tell_holder(
                credential,
                f"credential:{credential.pk}:{credential.valid_until}:{stage}",
                message(text, number=credential.number, day=str(credential.valid_until)),
                message(_("A measurement counts only if the credential is valid on its day.")),
            )
