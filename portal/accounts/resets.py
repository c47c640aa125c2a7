"""A superuser who resets somebody's means of signing in could sign as them, so others are told."""

from datetime import datetime, timedelta

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.messages import Message, message
from portal.accounts.models import AccountReset, User
from portal.accounts.security_log import log_event
from portal.notices.actions import notify

WATCHED_FOR = timedelta(days=90)

_HEADLINES = {
    AccountReset.Kind.PASSWORD: gettext_noop("{by} has set a new password for {person}"),
    AccountReset.Kind.FACTOR: gettext_noop("{by} has removed the second factor of {person}"),
    AccountReset.Kind.ADDRESS: gettext_noop("{by} has changed the e-mail address of {person}"),
}
_ADVICE = gettext_noop(
    "If {person} does not know of this, tell the ministry at once: "
    "somebody else may be acting in their name."
)


def record_reset(person: User, by: User, kind: AccountReset.Kind, address: str) -> None:
    """`address` is the person's as it was before the change."""
    reset = AccountReset.objects.create(user=person, by=by, kind=kind, address=address)
    person.tokens.all().delete()
    log_event(f"{kind} reset by user {by.pk}", person)
    headline = message(_HEADLINES[kind], by=str(by), person=str(person))
    _tell(person, f"reset:{reset.pk}", headline)


def resets_before(person: User, moment: datetime) -> QuerySet[AccountReset]:
    return person.resets.filter(at__range=(moment - WATCHED_FOR, moment)).order_by("at")


def tell_of_signing(person: User) -> None:
    now = timezone.now()
    if resets_before(person, now).exists():
        headline = gettext_noop(
            "The account of {person} is signing or deciding, after an administrator reset it"
        )
        key = f"signing-after-reset:{person.pk}:{now:%Y%m%d%H%M}"
        _tell(person, key, message(headline, person=str(person)))


def _tell(person: User, key: str, headline: Message) -> None:
    advice, path = [message(_ADVICE, person=str(person))], reverse("notices")
    # The present address may be one that the superuser put there.
    first = resets_before(person, timezone.now())[0]
    notify([person], key, headline, path, advice, address=first.address)
    in_charge = Q(memberships__administers=True) | Q(memberships__signs=True)
    colleagues = Q(in_charge, memberships__organisation__memberships__user=person)
    witnesses = User.objects.filter(colleagues | Q(is_superuser=True), is_active=True)
    notify(witnesses.exclude(pk=person.pk).distinct(), key, headline, path, advice)
