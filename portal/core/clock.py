"""The time that decisions are dated with. The demo sets it back to write a history."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.utils import timezone

TBILISI = ZoneInfo("Asia/Tbilisi")
DAY = timedelta(days=1)

_moment: ContextVar[datetime | None] = ContextVar("moment", default=None)


def now() -> datetime:
    return _moment.get() or timezone.now()


def today() -> date:
    """The day in Tbilisi, by which every term is counted."""
    return now().astimezone(TBILISI).date()


def anniversary(day: date, years: int) -> date:
    """That of 29 February is 1 March in a common year."""
    return day + relativedelta(years=years, day=1) + (day.day - 1) * DAY


@contextmanager
def set_to(moment: datetime) -> Iterator[None]:
    token = _moment.set(moment)
    try:
        yield
    finally:
        _moment.reset(token)
