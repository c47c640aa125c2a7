"""What the keeper writes down, and whom the ministry makes keeper (Art. 22)."""

from datetime import date
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop

from calculations.messages import message, refusal
from portal.accounts.access import require, signs_for_ministry
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.accounts.people import members_of
from portal.core.clock import today
from portal.credentials import access, rules
from portal.credentials.applying import still_pending
from portal.credentials.kinds import NOT_THE_KEEPER, NOT_THE_MINISTRY
from portal.credentials.models import Application, Designation, Entry, Step
from portal.notices.actions import notify


def require_keeper(user: User, application: Application, *roles: Role) -> Membership:
    seat = access.keeper_seat(user, application, *roles)
    require(seat, NOT_THE_KEEPER)
    assert seat is not None
    return seat


def require_ministry(user: User) -> None:
    require(signs_for_ministry(user), NOT_THE_MINISTRY)


@transaction.atomic
def record(user: User, application: Application, **particulars: Any) -> Entry:
    """Write down an examination, a smell test or a payment."""
    require_keeper(user, application, Role.REVIEW, Role.SIGN)
    entry = Entry(application=application, recorded_by=user, **particulars)
    if entry.step not in rules.steps_of(application):
        raise refusal("step", gettext_noop("This application does not need that step."))
    if entry.day > today():
        raise refusal("day", rules.IN_THE_FUTURE)
    if entry.step == Step.FEE:
        if entry.amount_gel is None:
            raise refusal("amount_gel", gettext_noop("This is required."))
        entry.passed = True
    elif entry.day < (earliest := rules.earliest_test_day(application)):
        raise refusal("day", gettext_noop("Only a test from {day} on counts."), day=str(earliest))
    still_pending(application)
    entry.save()
    return entry


def designate(
    user: User,
    consent: Consent,
    organisation: Organisation | None = None,
    last_day: date | None = None,
) -> None:
    """End any designation, and make a new one. With no organisation the ministry keeps it again."""
    require_ministry(user)
    if organisation and not access.designable().filter(pk=organisation.pk).exists():
        raise refusal("organisation", gettext_noop("Choose a confirmed consultancy or agency."))
    if organisation and (last_day is None or last_day < today()):
        raise refusal("last_day", gettext_noop("Give a last day that has not passed."))
    confirm(user, consent)
    with transaction.atomic():
        Organisation.objects.select_for_update().get(territory=Territory.NATIONAL)
        Designation.objects.current().update(ended_on=today())
        if organisation and last_day:
            made = Designation.objects.create(
                organisation=organisation, designated_by=user, first_day=today(), last_day=last_day
            )
            headline = gettext_noop("Your organisation keeps the register of credentials to {day}")
            notify(
                members_of(organisation.pk),
                f"designation:{made.pk}",
                message(headline, day=str(last_day)),
                reverse("credentials"),
            )
