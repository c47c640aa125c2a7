"""The proof of presence that every signature and decision asks for."""

from django.core.cache import cache
from django.db import transaction
from django.utils.translation import gettext, gettext_noop

from calculations.messages import refusal
from portal.accounts.models import User
from portal.accounts.resets import tell_of_signing
from portal.accounts.security_log import log_event
from portal.core.consent import Consent
from portal.core.refusals import TooManyTries

MAX_WRONG_TRIES = 10
LOCKOUT_SECONDS = 300


def confirm(user: User, consent: Consent) -> None:
    """Check the password. Call it outside the action's transaction, so that a miss is kept."""
    key = f"wrong-password:{user.pk}"
    # The try is counted before it is checked, under a lock, so that parallel guesses count too.
    with transaction.atomic():
        User.objects.select_for_update().get(pk=user.pk)
        tries = cache.get(key, 0)
        if tries >= MAX_WRONG_TRIES:
            raise TooManyTries(gettext("Too many wrong passwords. Try again in five minutes."))
        cache.set(key, tries + 1, LOCKOUT_SECONDS)
    if not user.check_password(consent.password):
        log_event("wrong password at signing", user)
        raise refusal("password", gettext_noop("The password is wrong."))
    cache.delete(key)
    tell_of_signing(user)
