"""The instruction's figures for a combustion plant as a whole."""

from collections import defaultdict
from typing import Annotated

from calculations import units
from calculations.emissions.stack_tests.gas import STACK_TESTS, ThermalPower
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.records import Record, about

SULPHUR_IN_SO2 = 32.06 / 64.06
_DEGREE = _("Degree of desulphurisation")


def desulphurisation_pct(so2_kg_h: float, fuel_sulphur_kg_h: float) -> float:
    """I.3.9: the part of the fuel's sulphur that does not reach the air."""
    return 100 * (1 - so2_kg_h * SULPHUR_IN_SO2 / fuel_sulphur_kg_h)


class Desulphurisation(Record):
    degree_pct: Annotated[float, about(_DEGREE, units.PERCENT)]


@method("desulphurisation", _DEGREE, STACK_TESTS)
def desulphurisation(
    work: Working,
    *,
    fuel_sulphur_kg_h: Annotated[
        float, about(_("Sulphur in the fuel burnt"), units.KG_H, gt=0, le=1e7)
    ],
    so2_kg_h: Annotated[float, about(_("Sulphur dioxide emitted"), units.KG_H, ge=0, le=1e7)],
) -> Desulphurisation:
    degree_pct = desulphurisation_pct(so2_kg_h, fuel_sulphur_kg_h)
    if degree_pct < 0:
        raise refusal("so2_kg_h", _("More sulphur leaves the stack than the fuel holds."))
    values = {"M": so2_kg_h, "S": fuel_sulphur_kg_h}
    work.step(_DEGREE, "η = 100·(1 − 0.5005·M/S)", values, degree_pct, units.PERCENT, "I.3.9")
    return Desulphurisation(degree_pct=degree_pct)


class BoilerFuel(Record):
    boiler: Annotated[str, about(_("Boiler"), min_length=1, max_length=200)]
    fuel_t_h: Annotated[float, about(_("Fuel burnt at the rated load"), units.T_H, ge=0, le=1e5)]
    heating_value_mj_kg: Annotated[
        float, about(_("Lower heating value"), units.MJ_KG, gt=0, le=150)
    ]
    scrapped: Annotated[bool, about(_("Scrapped for good"))] = False


@method("stack-thermal-power", _("Thermal power of the boilers on one stack"), STACK_TESTS)
def stack_thermal_power(
    work: Working,
    *,
    boilers: Annotated[
        tuple[BoilerFuel, ...],
        about(_("Boilers, with a row for each fuel"), min_length=1, max_length=200),
    ],
) -> ThermalPower:
    """II.3.2 to II.3.5. Each counts by its main fuel, and an idle one counts too."""
    fuels = defaultdict(list)
    for each in boilers:
        if not each.scrapped:
            fuels[each.boiler.strip()].append(each)
    total_mw = 0.0
    for name, rows in fuels.items():
        main = max(rows, key=lambda each: each.fuel_t_h * each.heating_value_mj_kg)
        values = {"T": main.fuel_t_h, "Qr": main.heating_value_mj_kg}
        power_mw = 0.278 * main.fuel_t_h * main.heating_value_mj_kg
        total_mw += work.step(
            _("Thermal power"),
            "Qi = 0.278·T·Qr",
            values,
            power_mw,
            units.MW,
            "II.3.3",
            subject=name,
        )
    work.step(_("Thermal power"), "Q = ΣQi", {}, total_mw, units.MW, "II.3.2")
    return ThermalPower(power_mw=total_mw)
