from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from django.utils import timezone

from calculations.messages import Message
from portal.core.jobs import send_after_commit
from portal.notices.models import Notice

if TYPE_CHECKING:
    from django.contrib.auth.models import _User as User  # django-stubs: AUTH_USER_MODEL


def notify(
    people: Iterable["User"],
    key: str,
    headline: Message,
    path: str,
    body: Sequence[Message] = (),
    address: str = "",
) -> None:
    """Tell people once. Call it in the change's transaction, so that a rollback tells nobody."""
    stored = {"headline": asdict(headline), "paragraphs": [asdict(text) for text in body]}
    Notice.objects.bulk_create(
        [Notice(user=person, key=key, path=path, address=address, **stored) for person in people],
        ignore_conflicts=True,
    )
    send_after_commit("portal.notices.tasks.mail_notices")


def mark_read(user: "User") -> None:
    user.notices.filter(read_at=None).update(read_at=timezone.now())
