import logging
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation

from portal.celery import every
from portal.notices.mail import send_mail
from portal.notices.models import Notice

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=7)


@every(60)
def mail_notices() -> None:
    """Mail each notice that has not gone yet. One that the server refuses is tried again."""
    waiting = Notice.objects.filter(mailed_at=None, created_at__gt=timezone.now() - GIVE_UP_AFTER)
    for pk in list(waiting.order_by("pk").values_list("pk", flat=True)):
        try:
            with transaction.atomic():
                if notice := waiting.select_for_update(skip_locked=True).filter(pk=pk).first():
                    _mail(notice)
        except OSError:
            logger.exception("Could not mail notice %s", pk)


def _mail(notice: Notice) -> None:
    if notice.user.email:
        # A fixed id lets the receiver drop the copy that a crash just after sending would cause.
        host = urlsplit(settings.SITE_URL).hostname
        message_id = f"<notice.{notice.pk}.{notice.created_at:%Y%m%d%H%M%S}@{host}>"
        with translation.override(notice.user.language):
            send_mail(notice.user.email, str(notice), notice.body, notice.path, message_id)
    notice.mailed_at = timezone.now()
    notice.save(update_fields=["mailed_at"])
