"""Reminders of a term's end. What is in force never depends on them."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from portal.core.clock import today

REMINDER_DAYS = (7, 30, 90, 180)


def remind(
    rows: QuerySet[Any], after_end: timedelta, tell: Callable[[Any, int | None], None]
) -> None:
    """Tell of each row whose `valid_until` is near, or passed at most `after_end` ago.

    `tell` is given the reminder that is due, or None once the term is over. After a pause in the
    scheduler only the latest is due. Its notice's key keeps anybody from being told twice.
    """
    day = today()
    span = (day - after_end, day + timedelta(max(REMINDER_DAYS)))
    for row in rows.filter(valid_until__range=span):
        left = (row.valid_until - day).days
        with transaction.atomic():
            tell(row, min(days for days in REMINDER_DAYS if left <= days) if left >= 0 else None)
