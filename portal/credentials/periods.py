"""The register's periods, after Art. 12, 14 and 18 of the odour ordinance."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from portal import clock

TERM_YEARS = 5
ADULT_AT = 18
BAR_YEARS_AFTER_CANCELLATION = 1
BAR_YEARS_AFTER_PENALTY = 2
RENEWAL_WINDOW = relativedelta(months=6)
EXCUSE_HOLDS = relativedelta(months=1)
DAY = timedelta(days=1)


def today() -> date:
    return timezone.localdate(clock.now())


def anniversary(day: date, years: int) -> date:
    """That of 29 February is 1 March in a common year."""
    return day + relativedelta(years=years, day=1) + (day.day - 1) * DAY
