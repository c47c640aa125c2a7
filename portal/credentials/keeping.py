"""What the register's keeper does, and what is left to the ministry alone (Art. 22)."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import get_language, gettext, gettext_noop

from calculations.messages import message, refusal
from portal.accounts.access import require, signs_for_ministry
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.accounts.people import members_of
from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.credentials import access, rules
from portal.credentials.applying import close, lock_holder, still_pending, tell_holder
from portal.credentials.models import Application, Credential, Designation, Entry, Step
from portal.documents.actions import order_document, order_signature
from portal.notices.actions import notify

CERTIFICATE = "credential"
KEEPER_BOX = "keeper"
_REASON = gettext_noop("Reason: {reason}")


def require_keeper(user: User, application: Application, *roles: Role) -> Membership:
    seat = access.keeper_seat(user, application, *roles)
    require(seat, gettext("Only the register's keeper can do this, in another's case."))
    assert seat is not None
    return seat


def require_ministry(user: User) -> None:
    require(signs_for_ministry(user), gettext("Only the ministry's signatory can do this."))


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


def grant(user: User, application: Application, consent: Consent) -> Application:
    require_keeper(user, application, Role.SIGN)
    confirm(user, consent)
    return enter_grant(user, application)


@transaction.atomic
def enter_grant(user: User, application: Application) -> Application:
    seat, day = require_keeper(user, application, Role.SIGN), today()
    application = still_pending(application)
    rules.check_standing(application, day)
    if lacking := rules.steps_lacking(application):
        steps = ", ".join(str(step.label) for step in lacking)
        raise WrongState(gettext("Not yet passed or paid: {steps}.").format(steps=steps))
    application.valid_from, application.valid_until = rules.term_for(application, day)
    credential = application.credential or Credential(
        laboratory=application.laboratory, person=application.person, born_on=application.born_on
    )
    credential.name, credential.valid_until = application.name, application.valid_until
    credential.save()
    application.credential = credential
    application.certificate = order_document(CERTIFICATE, get_language() or "en")
    order_signature(application.certificate, KEEPER_BOX, seat)
    headline = gettext_noop("{number}: the application has been granted")
    tell_holder(
        application, f"decided:{application.pk}", message(headline, number=credential.number)
    )
    return close(application, Application.State.GRANTED, user)


def refuse(user: User, application: Application, consent: Consent, reason: str) -> Application:
    require_keeper(user, application, Role.SIGN)
    confirm(user, consent)
    with transaction.atomic():
        application = still_pending(application)
        tell_holder(
            application,
            f"decided:{application.pk}",
            message(gettext_noop("{name}: the application was refused"), name=application.name),
            message(_REASON, reason=reason),
        )
        return close(application, Application.State.REFUSED, user, reason)


def cancel(user: User, credential: Credential, consent: Consent, **grounds: Any) -> Credential:
    require_ministry(user)
    confirm(user, consent)
    return enter_cancellation(user, credential, **grounds)


@transaction.atomic
def enter_cancellation(
    user: User, credential: Credential, reason: str, penalty_ends_on: date | None = None
) -> Credential:
    """Art. 17. It holds from today, so earlier measurements still count."""
    require_ministry(user)
    lock_holder(credential)
    credential = Credential.objects.get(pk=credential.pk)
    if credential.cancelled_on:
        raise WrongState(gettext("This credential has been cancelled or replaced."))
    credential.cancelled_on, credential.cancelled_by = today(), user
    credential.cancellation_reason, credential.penalty_ends_on = reason, penalty_ends_on
    credential.save()
    for pending in credential.applications.filter(state=Application.State.PENDING):
        close(pending, Application.State.REFUSED, user, reason)
    tell_holder(
        credential,
        f"cancelled:{credential.pk}",
        message(gettext_noop("{number} has been cancelled"), number=credential.number),
        message(_REASON, reason=reason),
    )
    return credential


def designable() -> QuerySet[Organisation]:
    """No laboratory or operator, whose own work the register judges (Art. 24.2)."""
    kinds = (Organisation.Kind.CONSULTANCY, Organisation.Kind.AUTHORITY)
    confirmed = Organisation.objects.filter(kind__in=kinds, confirmed_at__isnull=False)
    return confirmed.exclude(territory=Territory.NATIONAL)


def designate(
    user: User,
    consent: Consent,
    organisation: Organisation | None = None,
    last_day: date | None = None,
) -> None:
    """End any designation, and make a new one. With no organisation the ministry keeps it again."""
    require_ministry(user)
    if organisation and not designable().filter(pk=organisation.pk).exists():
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
