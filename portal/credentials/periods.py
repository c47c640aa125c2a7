"""The register's periods, after Art. 12, 14 and 18 of the odour ordinance."""

from dateutil.relativedelta import relativedelta

TERM_YEARS = 5
ADULT_AT = 18
BAR_YEARS_AFTER_CANCELLATION = 1
BAR_YEARS_AFTER_PENALTY = 2
RENEWAL_WINDOW = relativedelta(months=6)
EXCUSE_HOLDS = relativedelta(months=1)
