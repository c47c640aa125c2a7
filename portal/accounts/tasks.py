from django.contrib.sessions.backends.db import SessionStore

from portal.celery import every


@every(3600)
def discard_old_sessions() -> None:
    SessionStore.clear_expired()
