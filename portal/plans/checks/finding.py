"""What a check is, and what it finds."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from calculations.messages import Message, Problem
from portal.translating import translated

if TYPE_CHECKING:
    from portal.plans.draft import Draft

Inspect = Callable[["Draft"], Iterator[Problem]]


class Severity(Enum):
    STOP = auto()  # an error that would also make a calculation wrong or impossible
    ERROR = auto()  # blocks submission
    WARNING = auto()


@dataclass(frozen=True)
class Finding:
    name: str
    severity: Severity
    problem: Problem

    @property
    def is_error(self) -> bool:
        return self.severity is not Severity.WARNING

    @property
    def text(self) -> str:
        return translated(self.problem.cause)

    @property
    def section(self) -> str:
        return re.split(r"[.\[]", self.problem.place)[0]

    @property
    def place_in_section(self) -> str:
        return self.problem.place.removeprefix(self.section).removeprefix(".")


CHECKS: list[tuple[str, Severity, Inspect]] = []


def check(name: str, severity: Severity) -> Callable[[Inspect], Inspect]:
    def register(inspect: Inspect) -> Inspect:
        CHECKS.append((name, severity, inspect))
        return inspect

    return register


def at(place: str, template: str, /, **values: str | int | float | Message) -> Problem:
    """A problem at a place such as `layout.sources[3].flow_m3s`."""
    return Problem(place, Message(template, values))
