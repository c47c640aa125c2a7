"""Reminders of a credential's end."""

from datetime import timedelta

from django.utils.translation import gettext_noop as _

from calculations.messages import message
from portal.celery import every
from portal.core.clock import today
from portal.credentials.kinds import people_of
from portal.credentials.models import Application, Credential, Purpose
from portal.notices.actions import notify
from portal.notices.reminders import remind

TELL_OF_LAPSE_FOR = timedelta(days=30)


@every(600)
def remind_holders() -> None:
    """Nobody is asked to renew while their renewal is pending."""
    renewals = Application.objects.filter(purpose=Purpose.RENEW, state=Application.State.PENDING)
    ending = Credential.objects.filter(cancelled_on=None).exclude(
        valid_until__gte=today(), pk__in=renewals.values("credential")
    )
    remind(ending, TELL_OF_LAPSE_FOR, _tell)


def _tell(credential: Credential, days: int | None) -> None:
    text = _("Renew {number} by {day}") if days else _("{number} lapsed after {day}")
    notify(
        people_of(credential),
        f"credential:{credential.pk}:{credential.valid_until}:{days or 'lapsed'}",
        message(text, number=credential.number, day=str(credential.valid_until)),
        credential.get_absolute_url(),
        [message(_("A measurement counts only if the credential is valid on its day."))],
    )
