"""A line in the log for each change to, or attempt on, somebody's means of signing in."""

import logging
from functools import partial
from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from django.contrib.auth import signals as auth

logger = logging.getLogger("portal.security")

_EVENTS = {
    "signed in": auth.user_logged_in,
    "signed out": auth.user_logged_out,
    "sign-in failed": auth.user_login_failed,
    "password changed": account.password_changed,
    "password reset": account.password_reset,
    "address changed": account.email_changed,
    "second factor added": mfa.authenticator_added,
    "second factor removed": mfa.authenticator_removed,
    "second factor failed": mfa.authentication_failed,
}


def log_event(event: str, user: Any = None, **_: Any) -> None:
    """A failed sign-in names nobody, since people type passwords into the wrong box."""
    logger.info(event, extra={"user": getattr(user, "pk", None)})


def listen() -> None:
    for event, signal in _EVENTS.items():
        signal.connect(partial(log_event, event), weak=False)
