"""What a named check finds, in a plan or in a protocol."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from calculations.messages import Message, Problem, Translate


class Severity(StrEnum):
    STOP = "stop"  # an error that would also make a calculation wrong or impossible
    ERROR = "error"  # blocks signing
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    name: str
    severity: Severity
    problem: Problem

    translate: ClassVar[Translate] = str  # the portal puts Django's gettext here

    @property
    def is_error(self) -> bool:
        return self.severity is not Severity.WARNING

    @property
    def place(self) -> str:
        return self.problem.place

    @property
    def cause(self) -> Message:
        return self.problem.cause

    @property
    def text(self) -> str:
        return self.cause.render(Finding.translate)

    @property
    def section(self) -> str:
        return re.split(r"[.\[]", self.place)[0]

    @property
    def place_in_section(self) -> str:
        return self.place.removeprefix(self.section).removeprefix(".")
