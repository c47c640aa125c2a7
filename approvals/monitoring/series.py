"""A facility's measurements over time, with the limits that held."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from approvals.monitoring.models import Comparison, StackTest
from approvals.workflow.models import Submission
from portal.catalogue.extract import extract_for
from portal.plans.models import Facility


class LimitSpan(NamedTuple):
    first_day: date
    last_day: date
    g_s: float


@dataclass(frozen=True)
class Series:
    source: str
    code: str
    name: str
    measurements: list[Comparison]  # in the order of their days
    limits: list[LimitSpan]


def series_of(facility: Facility) -> list[Series]:
    """One for each source and substance that a standing test has measured."""
    tests = StackTest.objects.standing().filter(facility=facility)
    rows = Comparison.objects.filter(test__in=tests).select_related("test")
    measured = defaultdict(list)
    for row in rows.defer("test__content_json").order_by("test__measured_on", "pk"):
        measured[row.test.source, row.code].append(row)
    spans = _limit_spans(facility) if measured else {}
    catalogue = extract_for(code for _, code in measured)
    return [
        Series(*key, catalogue.name_of(key[1]), measured[key], spans.get(key, []))
        for key in sorted(measured)
    ]


def _limit_spans(facility: Facility) -> dict[tuple[str, str], list[LimitSpan]]:
    spans = defaultdict(list)
    for plan in Submission.objects.filter(facility=facility).ever_approved().order_by("valid_from"):
        first, last = plan.valid_from, plan.last_day_in_force
        if first and last and first <= last:
            for start, end in plan.granted.periods(first, last):
                for key, g_s in plan.granted.by_source_on(start).items():
                    spans[key].append(LimitSpan(start, end, g_s))
    return spans
