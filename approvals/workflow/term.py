"""The five-year term (Art. 4.3), by the calendar of Tbilisi."""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from portal import clock

TBILISI = ZoneInfo("Asia/Tbilisi")
DAY = timedelta(days=1)


def today() -> date:
    return clock.now().astimezone(TBILISI).date()


def last_day(first_day: date) -> date:
    """The day before the fifth anniversary, which for 29 February is 1 March."""
    anniversary = first_day.replace(year=first_day.year + 5, day=1) + (first_day.day - 1) * DAY
    return anniversary - DAY


def renewal_opens(valid_until: date) -> date:
    """The first day of the term's last six months."""
    return valid_until + DAY - relativedelta(months=6)
