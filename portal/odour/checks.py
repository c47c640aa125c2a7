"""The odour section is advisory, so its faults are warnings and never bar a submission."""

from collections.abc import Iterator

from calculations.messages import Problem
from portal.odour.assessment import NO_STANDARDS, UNKNOWN_SOURCE
from portal.odour.measurers import objections
from portal.odour.models import standards_in
from portal.plans.checks.finding import Severity, at, check
from portal.plans.derived import Derived


@check("odour-no-standards", Severity.WARNING)
def no_standards(draft: Derived) -> Iterator[Problem]:
    if draft.content.odour.is_started and not standards_in(draft.facility.municipality).are_set:
        yield at("odour.description", NO_STANDARDS)


@check("odour-unknown-source", Severity.WARNING)
def unknown_source(draft: Derived) -> Iterator[Problem]:
    known = {"", *(source.number for source in draft.content.layout.sources)}
    for table in ("air", "tall_outlets"):
        for row, each in enumerate(getattr(draft.content.odour, table)):
            if each.source not in known:
                yield at(f"odour.{table}[{row}].source", UNKNOWN_SOURCE, source=each.source)


@check("odour-not-counted", Severity.WARNING)
def not_counted(draft: Derived) -> Iterator[Problem]:
    return (problem for _sample, problem in objections(draft.content.odour, "odour."))
