from allauth.usersessions.models import UserSession
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session

from portal.accounts.recovery_codes import hash_the_unviewed
from portal.celery import every


@every(3600)
def discard_old_sessions() -> None:
    SessionStore.clear_expired()
    UserSession.objects.exclude(session_key__in=Session.objects.values("pk")).delete()


@every(600)
def hash_recovery_codes() -> None:
    hash_the_unviewed()
