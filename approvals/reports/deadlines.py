"""The calendar of a reporting year."""

from calendar import isleap
from datetime import date

from portal.core.clock import today

EARLIEST_YEAR = 1900


def days_in(year: int) -> int:
    return 365 + isleap(year)


def last_ended_year() -> int:
    return today().year - 1


def filing_deadline(year: int) -> date:
    return date(year + 1, 2, 15)


def decision_deadline(year: int) -> date:
    return date(year + 1, 3, 15)
