"""A measured value against its limit, and what would bring it within."""

from collections.abc import Callable
from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working
from calculations.records import about

Passes = Annotated[bool | None, about(_("Within the limit"))]
Cut = Annotated[float | None, about(_("Cut that would meet the limit"), units.PERCENT)]
HeightNeeded = Annotated[float | None, about(_("Height that would meet the limit"), units.M)]

HIGHEST_STACK_M = 300


def is_within(measured: float, limit: float) -> bool:
    return measured <= limit * (1 + 1e-9)  # a value at the limit must not fail by rounding


def judge(work: Working, measured: float | None, limit: float) -> tuple[bool | None, float | None]:
    """Whether it passes and, if not, the cut in per cent. Both figures are on a linear scale."""
    if measured is None:
        return None, None
    if is_within(measured, limit):
        return True, None
    return False, work.step(
        _("Cut that would meet the limit"),
        "100·(1 − limit/measured)",
        {"limit": limit, "measured": measured},
        100 * (1 - limit / measured),
        units.PERCENT,
    )


def lowest_height(passes: Callable[[float], bool], above_m: float, most_m: float) -> float | None:
    """To a tenth of a metre, by stepping: a wake makes the limit jump, which defeats bisection."""
    first, last = int(above_m * 10) + 1, round(most_m * 10)
    for coarse in (*range(first, last, 10), last):
        if coarse >= first and passes(coarse / 10):
            return next(
                each / 10 for each in range(max(first, coarse - 9), coarse + 1) if passes(each / 10)
            )
    return None
