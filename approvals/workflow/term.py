"""The five-year term (Art. 4.3), by the calendar of Tbilisi."""

from datetime import date

from dateutil.relativedelta import relativedelta

from portal.core.clock import DAY, anniversary


def last_day(first_day: date) -> date:
    """The day before the fifth anniversary."""
    return anniversary(first_day, 5) - DAY


def renewal_opens(valid_until: date) -> date:
    """The first day of the term's last six months."""
    return valid_until + DAY - relativedelta(months=6)
