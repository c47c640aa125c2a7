"""Fly ash and vanadium from burning fuel."""

from typing import Annotated

from calculations import units
from calculations.emissions.fuel import (
    FuelGS,
    FuelTYear,
    HeatingValue,
    burn,
    check_fuel,
    fuel_method,
)
from calculations.emissions.rates import (
    HIGHEST_RATE,
    HOURS_IN_LEAP_YEAR,
    YEARLY_AMOUNT,
    Rate,
    Trapped,
)
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working
from calculations.methods.inputs import NOT_PER_CENT, fraction, per_cent
from calculations.records import about

CARBON_KJ_KG = 32_680

Ash = Annotated[float, per_cent(_("Ash in the fuel"))]
FlyAsh = Annotated[float, fraction(_("Share of the ash carried off by the gas")), NOT_PER_CENT]


class VanadiumRate(Rate):
    inlet_g_m3: Annotated[float | None, about(_("Concentration before trapping"), units.G_M3)]


@fuel_method("fuel-ash", _("Fly ash from fuel, by its measured combustibles"), "2902", trapped=True)
def fuel_ash(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    ash_pct: Ash,
    fly_ash_fraction: FlyAsh,
    combustibles_pct: Annotated[
        float, about(_("Combustibles in the fly ash"), units.PERCENT, ge=0, lt=100)
    ],
    trapped_fraction: Trapped = 0,
) -> Rate:
    """Formula 2: fly ash and unburnt fuel."""
    solids = ash_pct / (100 - combustibles_pct) * fly_ash_fraction
    if solids > 1:
        raise refusal("combustibles_pct", _("This would give more fly ash than there is fuel."))
    return burn(
        work,
        fuel_g_s,
        fuel_t_year,
        "M = Q·A/(100 − Γ)·α·(1 − η)",
        {"A": ash_pct, "Γ": combustibles_pct, "α": fly_ash_fraction, "η": trapped_fraction},
        solids * (1 - trapped_fraction),
        "2",
    )


@fuel_method("fuel-ash-heat-loss", _("Fly ash from fuel, by the heat lost"), "2902", trapped=True)
def fuel_ash_heat_loss(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    ash_pct: Ash,
    heating_value_mj_kg: HeatingValue,
    fly_ash_fraction: FlyAsh,
    unburnt_loss_pct: Annotated[
        float,
        per_cent(_("Heat lost with unburnt fuel, q₄"), hint=_("0.02 for a boiler on fuel oil.")),
    ],
    trapped_fraction: Trapped = 0,
) -> Rate:
    """Formula 3, for a boiler whose fly ash has not been analysed."""
    kj_kg = work.step(
        _("Lower heating value"),
        "H = 1000·H′",
        {"H′": heating_value_mj_kg},
        1000 * heating_value_mj_kg,
        units.KJ_KG,
    )
    solids_pct = fly_ash_fraction * ash_pct + unburnt_loss_pct * kj_kg / CARBON_KJ_KG
    return burn(
        work,
        fuel_g_s,
        fuel_t_year,
        "M = 0.01·Q·(α·A + q₄·H/32680)·(1 − η)",
        {
            "α": fly_ash_fraction,
            "A": ash_pct,
            "q₄": unburnt_loss_pct,
            "H": kj_kg,
            "η": trapped_fraction,
        },
        0.01 * solids_pct * (1 - trapped_fraction),
        "3",
    )


@fuel_method("fuel-vanadium", _("Vanadium oxides from fuel oil"), "0110", trapped=True)
def fuel_vanadium(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    vanadium_pct: Annotated[float, per_cent(_("Vanadium in the fuel, as V₂O₅"))],
    hours_year: Annotated[
        float | None, about(_("Working time in a year"), units.H_YEAR, gt=0, le=HOURS_IN_LEAP_YEAR)
    ] = None,
    gas_m3_h: Annotated[float | None, about(_("Flue gas"), units.M3_H, gt=0, le=1e8)] = None,
    trapped_fraction: Trapped = 0,
) -> VanadiumRate:
    """Formulas 7 to 10. The working time and the gas flow serve only the concentration."""
    check_fuel(work, fuel_g_s, fuel_t_year)
    formed = work.step(
        _("Amount formed in a year"),
        "M₀ = 0.01·V·Q",
        {"V": vanadium_pct, "Q": fuel_t_year},
        0.01 * vanadium_pct * fuel_t_year,
        units.T_YEAR,
        "7",
    )
    inlet_g_m3 = None
    if hours_year and gas_m3_h:
        inlet_g_m3 = work.step(
            _("Concentration before trapping"),
            "C = 10⁶·M₀/(τ·Vg)",
            {"M₀": formed, "τ": hours_year, "Vg": gas_m3_h},
            1e6 * formed / (hours_year * gas_m3_h),
            units.G_M3,
            "8",
        )
    passing = 1 - trapped_fraction
    values = {"M₀": formed, "η": trapped_fraction}
    t_year = work.step(YEARLY_AMOUNT, "M = M₀·(1 − η)", values, formed * passing, units.T_YEAR, "9")
    fuel_t_h = work.step(
        _("Fuel burnt at the highest load"),
        "Qmax = Q·3600/10⁶",
        {"Q": fuel_g_s},
        fuel_g_s * 3600 / 1e6,
        units.T_H,
    )
    g_s = work.step(
        HIGHEST_RATE,
        "M = 2.78·V·Qmax·(1 − η)",
        {"V": vanadium_pct, "Qmax": fuel_t_h, "η": trapped_fraction},
        2.78 * vanadium_pct * fuel_t_h * passing,
        units.G_S,
        "10",
    )
    return VanadiumRate(g_s=g_s, t_year=t_year, inlet_g_m3=inlet_g_m3)
