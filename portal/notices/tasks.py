import logging
import smtplib
import time
from datetime import timedelta
from urllib.parse import urlsplit

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.core.cache import cache
from django.db.models import F
from django.utils import timezone, translation

from portal import locks
from portal.celery import BULK, app, every
from portal.notices.mail import send_mail
from portal.notices.models import Notice

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=7)
_TURN_SECONDS = 20  # after which no further mail is begun, so that other work gets the worker
_MOST_SECONDS = 60
_SERVER_FAILS = "mail-server-fails"
# The server has answered, and objects to this mail alone.
_REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def mail_server_fails() -> bool:
    return bool(cache.get(_SERVER_FAILS))


@app.task(soft_time_limit=_MOST_SECONDS, time_limit=_MOST_SECONDS + 10)
def mail_notices() -> None:
    """Mail each notice that has not gone yet. A failing server is left to the bulk queue."""
    if not mail_server_fails():
        _mail_waiting()


@every(60, queue=BULK, limit=_MOST_SECONDS)
def mail_what_is_left() -> None:
    _mail_waiting()


def _mail_waiting() -> None:
    waiting = Notice.objects.filter(mailed_at=None, created_at__gt=timezone.now() - GIVE_UP_AFTER)
    # Those that were refused go last, so that they cannot use up every turn.
    in_turn = waiting.exclude(refused_at__gte=timezone.now()).order_by(
        F("refused_at").asc(nulls_first=True), "pk"
    )
    until = time.monotonic() + _TURN_SECONDS
    # Asked again after each release of the lock: whoever found it taken has left its mail to us.
    while in_turn.exists() and time.monotonic() < until:
        with locks.held("mail") as is_ours:
            if not is_ours or not _server_answers(in_turn.first()):
                return


def _server_answers(notice: Notice | None) -> bool:
    if notice is None:
        return True
    try:
        _mail(notice)
    except _REFUSALS:
        logger.exception("Could not mail notice %s", notice.pk)
        notice.refused_at = timezone.now()
        notice.save(update_fields=["refused_at"])
    except (OSError, SoftTimeLimitExceeded):
        logger.exception("The mail server fails; notice %s waits", notice.pk)
        cache.set(_SERVER_FAILS, True, GIVE_UP_AFTER.total_seconds())
        return False
    return True


def _mail(notice: Notice) -> None:
    if address := notice.address or notice.user.email:
        # A fixed id lets the receiver drop the copy that a crash just after sending would cause.
        host = urlsplit(settings.SITE_URL).hostname
        message_id = f"<notice.{notice.pk}.{notice.created_at:%Y%m%d%H%M%S}@{host}>"
        with translation.override(notice.user.language):
            send_mail(address, str(notice), notice.body, notice.path, message_id)
        cache.delete(_SERVER_FAILS)
    notice.mailed_at = timezone.now()
    notice.save(update_fields=["mailed_at"])
