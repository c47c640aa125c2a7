"""Kinds of field that the parts of a site share, and the limits on a site's size."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _

MAX_SOURCES = 5_000
MAX_SUBSTANCES = 500
MAX_RECEPTORS = 2_000
MAX_ZONES = 200
MAX_PARTS = 100_000  # of one zone
MAX_NODES = 2_001**2
MAX_SPAN_M = 100_000  # OND-86 does not reach farther

# Strict, so that `true` or "12" is refused rather than taken for a number.
Number = Annotated[float, Field(strict=True)]
Whole = Annotated[int, Field(strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Key = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]
Status = Literal["operating", "reconstruction", "construction"]
Kind = Literal["point", "line", "area"]
Outline = tuple[tuple[Coordinate, Coordinate], ...]


def repeats(place: str, names: Iterable[str]) -> Iterator[Problem]:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            yield problem_at(place.format(index), _("{name} is listed twice."), name=name)
        seen.add(name)


def problem_at(place: str, template: str, **values: str | int | float) -> Problem:
    return Problem(place, message(template, **values))
