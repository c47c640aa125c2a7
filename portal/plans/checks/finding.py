"""What a check is, and what it finds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from calculations.dispersion.doubt import Caution
from calculations.findings import Finding as Finding
from calculations.findings import Severity as Severity
from calculations.messages import Message, Problem
from portal.plans.derived import Derived

Inspect = Callable[[Derived], Iterator[Problem]]


CHECKS: list[tuple[str, Severity, Inspect]] = []


def check(name: str, severity: Severity) -> Callable[[Inspect], Inspect]:
    def register(inspect: Inspect) -> Inspect:
        CHECKS.append((name, severity, inspect))
        return inspect

    return register


def at(place: str, template: str, /, **values: str | int | float | Message) -> Problem:
    """A problem at a place such as `layout.sources[3].flow_m3s`."""
    return Problem(place, Message(template, values))


@dataclass(frozen=True)
class Doubtful(Problem):
    """A problem that could hide an excess. Every run also tries its cautious value."""

    caution: Caution | None


def doubted(
    place: str, template: str, caution: Caution | None, /, **values: str | int | float | Message
) -> Doubtful:
    return Doubtful(place, Message(template, values), caution)
