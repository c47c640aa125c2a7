"""What the public may know: the tonnes of the newest approved version, and nothing about people."""

from typing import Any, NamedTuple

import django_filters
from django.db.models import Count, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from approvals.reports.account import ALARMS, DOUBTS
from approvals.reports.models import Emission, MunicipalTotal
from approvals.reports.oversight import WholeNumberFilter, year_filter


class Sums(NamedTuple):
    """Over the facilities that reported. One with no limit adds nothing to `limit_t_year`."""

    key: Any
    t_year: float
    limit_t_year: float | None
    facilities: int
    exceeding: int
    unjudged: int


class TotalFilter(django_filters.FilterSet):
    year = year_filter()
    code = django_filters.CharFilter(label=_("Substance"), max_length=50)
    municipality = WholeNumberFilter("municipality__pk")


class EmissionFilter(TotalFilter):
    facility = WholeNumberFilter("report__facility__pk")


def emissions() -> QuerySet[Emission]:
    rows = Emission.objects.select_related("report", "municipality")
    rows = rows.defer("report__account_json", "report__entries_json")
    return rows.order_by("-year", "report_id", "code")


def summed(by: str, **where: Any) -> list[Sums]:
    """It reads the municipalities' sums, so its time does not grow with the facilities."""
    rows = MunicipalTotal.objects.filter(**where).values_list(by).order_by(by)
    sums = {f"all_{name}": Sum(name) for name in Sums._fields[1:]}
    return [Sums(*row) for row in rows.annotate(**sums)]


def summed_over(chosen: QuerySet[Emission], by: str) -> list[Sums]:
    rows = chosen.values_list(by).order_by(by)
    sums = rows.annotate(
        emitted=Sum("t_year"),
        permitted=Sum("limit_t_year"),
        count=Count("pk"),
        alarms=Count("pk", filter=Q(verdict__in=ALARMS)),
        doubts=Count("pk", filter=Q(verdict__in=DOUBTS)),
    )
    return [Sums(*row) for row in sums]
