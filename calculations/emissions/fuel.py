"""What the fuel methods share (formulas 2 to 13 of the road-plant paper).

Each formula is linear in the fuel Q, so grams a second of fuel give grams a second of the
substance, and tonnes a year give tonnes a year.
"""

from collections.abc import Callable
from typing import Annotated

from calculations import units
from calculations.emissions.rates import (
    HIGHEST_RATE,
    HOURS_IN_LEAP_YEAR,
    ROAD_PLANTS,
    YEARLY_AMOUNT,
    Rate,
)
from calculations.messages import gettext_noop as _
from calculations.methods import Method, RateStage, Working, method
from calculations.methods.inputs import per_cent
from calculations.records import about

_GAS_HINT = _("For gas, read litres for grams, thousand m³ for tonnes and m³ for kilograms.")

FuelGS = Annotated[
    float, about(_("Fuel burnt at the highest load"), units.G_S, hint=_GAS_HINT, ge=0, le=1e7)
]
FuelTYear = Annotated[float, about(_("Fuel burnt in a year"), units.T_YEAR, ge=0, le=1e8)]
HeatingValue = Annotated[float, about(_("Lower heating value"), units.MJ_KG, gt=0, le=150)]
UnburntLoss = Annotated[float, per_cent(_("Heat lost with unburnt fuel, q₄"))]


def fuel_method(
    name: str, title: str, code: str | None, *, trapped: bool = False
) -> Callable[[Callable[..., Rate]], Method]:
    return method(
        name,
        title,
        ROAD_PLANTS,
        rate=RateStage.BEFORE_TRAPPING,
        trapping_inputs=("trapped_fraction",) if trapped else (),
        substance_code=code,
    )


def burn(
    work: Working,
    fuel_g_s: float,
    fuel_t_year: float,
    formula: str,
    values: dict[str, float],
    per_unit_of_fuel: float,
    clause: str,
) -> Rate:
    check_fuel(work, fuel_g_s, fuel_t_year)
    g_s, t_year = (
        work.step(label, formula, {"Q": fuel, **values}, fuel * per_unit_of_fuel, unit, clause)
        for label, fuel, unit in (
            (HIGHEST_RATE, fuel_g_s, units.G_S),
            (YEARLY_AMOUNT, fuel_t_year, units.T_YEAR),
        )
    )
    return Rate(g_s=g_s, t_year=t_year)


def check_fuel(work: Working, fuel_g_s: float, fuel_t_year: float) -> None:
    most_t_year = fuel_g_s * HOURS_IN_LEAP_YEAR * 3600 / 1e6
    if fuel_t_year > most_t_year:
        work.note(
            _(
                "At the highest load all year round the fuel would come to {most:g} t, "
                "which is less than the {given:g} t given. Check both figures."
            ),
            most=most_t_year,
            given=fuel_t_year,
        )
