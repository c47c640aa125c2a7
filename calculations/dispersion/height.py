"""The minimum height of a stack taken alone (Art. 9)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from scipy.optimize import brentq

from calculations.dispersion import notices
from calculations.dispersion.modes import emissions_by_mode
from calculations.dispersion.outlet import (
    COLD_FROM_F,
    FAST_ABOVE,
    LOWEST_HEIGHT_M,
    SLOW_BELOW,
    Outlet,
    strength,
)
from calculations.dispersion.pollutants import Pollutant, pollutants_of
from calculations.dispersion.site import Site, Source
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _
from calculations.records import Record

ABATEMENT_FIRST = message(
    _("Art. 9.6 allows a taller stack only once modern means of abatement are fully used.")
)

_MOST_STEPS = 20
_SETTLED_M = 1.0  # Art. 9.3
_JUST = 1e-12  # to one side of a change of regime


class Step(Record):
    """One estimate of the law's iteration, with m and n at that height where it needs them."""

    formula: str
    height_m: float
    m: float | None = None
    n: float | None = None


class Demand(Record):
    """What one substance or group asks of the stack."""

    code: str
    allowed_concentration: float  # c
    min_height_m: float | None  # None when the background leaves no room
    working: tuple[Step, ...]


class StackHeight(Record):
    id: str
    height_m: float
    min_height_m: float | None
    governed_by: str | None  # None when the stack emits nothing that has a TLVC
    demands: tuple[Demand, ...]


class Heights(Record):
    sources: tuple[StackHeight, ...]
    warnings: tuple[str, ...]
    notices: tuple[Message, ...]


def find_heights(site: Site) -> Heights:
    """The minimum height of each point source."""
    pollutants = pollutants_of(site)
    warnings = [ABATEMENT_FIRST, *notices.about_pollutants(site, pollutants)]
    return Heights(
        sources=tuple(
            stack_height(site, source, pollutants)
            for source in site.sources
            if source.kind == "point"
        ),
        warnings=tuple(map(str, warnings)),
        notices=tuple(warnings),
    )


def stack_height(site: Site, source: Source, pollutants: list[Pollutant]) -> StackHeight:
    outlet = Outlet.of(source, site.climate)
    demands = []
    for pollutant in pollutants:
        k = max(  # fractions peak at different distances, so their sum errs high
            sum(
                strength(site.climate, each.g_s, each.settling) * pollutant.factors[each.code]
                for each in emissions
                if each.code in pollutant.factors
            )
            for emissions in emissions_by_mode(source)
        )
        if k and pollutant.tlvc:
            c = pollutant.allowed_concentration
            demands.append(
                Demand(
                    code=pollutant.code,
                    allowed_concentration=c,
                    min_height_m=lowest_height(outlet, k, c) if c else None,
                    working=tuple(iterate_height(outlet, k, c)) if c else (),
                )
            )
    governing = max(demands, key=lambda demand: demand.min_height_m or math.inf, default=None)
    return StackHeight(
        id=source.id,
        height_m=source.height_m,
        min_height_m=governing.min_height_m if governing else LOWEST_HEIGHT_M,
        governed_by=governing.code if governing else None,
        demands=tuple(demands),
    )


def lowest_height(outlet: Outlet, k: float, c: float) -> float:
    """The lowest height, rounded up to 1 cm, from which Cm stays at or below c.

    Cm falls with height within a regime but can jump up between two, so this takes the regimes
    from the top down and stops in the first where Cm is too high.
    """

    def excess(height_m: float) -> float:
        return replace(outlet, height_m=height_m).cm(k) / c - 1

    # Above every change of regime Cm ≤ 4.27·K/H^(7/3), by 6.13 with m at its highest.
    changes = [height_m for height_m in _regime_changes(outlet) if height_m > LOWEST_HEIGHT_M]
    top_m = 2 * max([LOWEST_HEIGHT_M, (4.27 * k / c) ** (3 / 7), *changes])
    for upper, lower in pairwise([top_m, *sorted(changes, reverse=True), LOWEST_HEIGHT_M]):
        if (height_m := _last_excess(excess, lower * (1 + _JUST), upper * (1 - _JUST))) is not None:
            return math.ceil(height_m * (1 + 2 * _JUST) * 100) / 100
    return LOWEST_HEIGHT_M


def _last_excess(excess: Callable[[float], float], lower: float, upper: float) -> float | None:
    if excess(upper) > 0:
        return upper
    return brentq(excess, lower, upper, maxiter=500) if excess(lower) > 0 else None


def _regime_changes(outlet: Outlet) -> list[float]:
    """The heights at which v'm or vm passes 0.5 or 2, or f passes 100."""
    unit = replace(outlet, height_m=1.0)
    changes = [unit.v_prime / v for v in (SLOW_BELOW, FAST_ABOVE)]
    if outlet.is_warm:
        changes += [(unit.vm / v) ** 3 for v in (SLOW_BELOW, FAST_ABOVE)]
        changes.append(math.sqrt(unit.f / COLD_FROM_F))
    return changes


def iterate_height(outlet: Outlet, k: float, c: float) -> Iterator[Step]:
    """The law's own estimates (9.1-9.5). They ignore the slow regimes, so they are only shown."""
    if outlet.flow_m3s < 1e-12:
        return
    height_m = (k * outlet.diameter_m / (8 * outlet.flow_m3s * c)) ** 0.75
    if not outlet.is_warm:
        yield from _repeat(outlet, height_m, ("9.1", "9.2"), power=0.75)
        return
    yield Step(formula="9.1", height_m=height_m)
    if height_m > outlet.speed_ms * math.sqrt(10 * outlet.diameter_m / outlet.excess_c):
        height_m = math.sqrt(k / (c * math.cbrt(outlet.flow_m3s * outlet.excess_c)))
        yield from _repeat(outlet, height_m, ("9.3", "9.4", "9.5"), power=0.5)


def _repeat(
    outlet: Outlet, height_m: float, formulas: tuple[str, ...], power: float
) -> Iterator[Step]:
    previous_m, previous_factor = math.inf, 1.0
    for number in range(_MOST_STEPS):
        at = replace(outlet, height_m=max(height_m, LOWEST_HEIGHT_M))
        m = at.m if outlet.is_warm else None
        yield Step(formula=formulas[min(number, len(formulas) - 1)], height_m=height_m, m=m, n=at.n)
        factor = (m or 1) * at.n
        if factor == previous_factor or abs(height_m - previous_m) < _SETTLED_M:
            return
        previous_m, height_m = height_m, height_m * (factor / previous_factor) ** power
        previous_factor = factor
