"""Bars of emitted and permitted tonnes, each as a share of the longest."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from approvals.reports.public import Sums


class Bar(NamedTuple):
    label: object
    sums: Sums
    # In per cent, and as text, since a template would write a number for the reader's locale.
    emitted: str
    permitted: str


def bars(rows: Sequence[Sums], label: Callable[[Any], object] = str) -> list[Bar]:
    longest = max((max(each.t_year, each.limit_t_year or 0) for each in rows), default=0) or 1

    def length(tonnes: float | None) -> str:
        return f"{100 * (tonnes or 0) / longest:.2f}"

    return [Bar(label(e.key), e, length(e.t_year), length(e.limit_t_year)) for e in rows]
