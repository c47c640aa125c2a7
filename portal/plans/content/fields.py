"""Kinds of field that the sections of a plan share."""

import re
from collections.abc import Hashable, Iterable
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import about

MAX_SOURCES = 2000
MAX_RATES = 10_000

# Neither PostgreSQL nor a PDF can hold these.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def _printable(text: str) -> str:
    if found := _UNPRINTABLE.search(text):
        raise refusal(
            "", _("Character {position} is a control character."), position=found.start() + 1
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _one_line(text: str) -> str:
    return " ".join(_printable(text).split())


def _with_leading_zeros(code: str) -> str:
    return code.zfill(4) if code.isascii() and code.isdigit() else code


Line = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=300), AfterValidator(_one_line)
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_one_line),
]
Prose = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=50_000), AfterValidator(_printable)
]
Code = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=10),
    AfterValidator(_one_line),
    AfterValidator(_with_leading_zeros),  # a spreadsheet turns 0301 into 301
    about(_("Substance code")),
]
Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]


def refuse_repeats(table: str, column: str, keys: Iterable[Hashable]) -> None:
    first_rows: dict[Hashable, int] = {}
    problems = [
        Problem(
            f"{table}[{row}].{column}",
            message(_("This repeats row {row}."), row=first_rows[key] + 1),
        )
        for row, key in enumerate(keys)
        if first_rows.setdefault(key, row) != row
    ]
    if problems:
        raise InputError(problems)
