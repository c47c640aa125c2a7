"""What a check is, and what it finds."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from calculations.findings import Finding as Finding
from calculations.findings import Severity as Severity
from calculations.messages import Message, Problem

if TYPE_CHECKING:
    from portal.plans.draft import Draft

Inspect = Callable[["Draft"], Iterator[Problem]]


CHECKS: list[tuple[str, Severity, Inspect]] = []


def check(name: str, severity: Severity) -> Callable[[Inspect], Inspect]:
    def register(inspect: Inspect) -> Inspect:
        CHECKS.append((name, severity, inspect))
        return inspect

    return register


def at(place: str, template: str, /, **values: str | int | float | Message) -> Problem:
    """A problem at a place such as `layout.sources[3].flow_m3s`."""
    return Problem(place, Message(template, values))
