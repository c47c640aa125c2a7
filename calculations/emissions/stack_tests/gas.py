"""The instruction's formulas for a gas stream, each also offered as a method."""

from typing import Annotated, Any

from pydantic import AfterValidator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.records import Record, about

STACK_TESTS = _("Instruction on stack-test protocols (Bulgaria)")
OXYGEN_IN_AIR_PCT = 21
SULPHUR_DIOXIDE = "0330"

ACTUAL_FLOW, NORMAL_FLOW = _("Flow as measured"), _("Dry flow at normal conditions")
MASS_FLOW, CORRECTED = _("Mass flow"), _("Concentration at the reference oxygen")
MEASURED = _("Concentration as measured")
OXYGEN, REFERENCE_OXYGEN = _("Oxygen as measured"), _("Reference oxygen")


def _below_air(oxygen_pct: float | None) -> float | None:
    if oxygen_pct is not None and oxygen_pct >= OXYGEN_IN_AIR_PCT:
        raise refusal(
            "",
            _("Oxygen at 21 per cent or above is plain air, for which there is no correction."),
        )
    return oxygen_pct


BELOW_AIR = AfterValidator(_below_air)


def oxygen(label: str) -> Any:
    """`Annotated[float, oxygen(…), BELOW_AIR]`: the validator explains the upper end."""
    return about(label, units.PERCENT, ge=0, le=100)


Barometric = Annotated[float, about(_("Barometric pressure"), units.HPA, ge=500, le=1100)]
DuctPressure = Annotated[
    float,
    about(_("Pressure in the duct"), units.HPA, hint=_("Below 0 for suction."), ge=-300, le=500),
]
GasTemperature = Annotated[float, about(_("Gas temperature"), units.CELSIUS, ge=-60, le=2000)]
Moisture = Annotated[float, about(_("Moisture by volume"), units.PERCENT, ge=0, lt=100)]


class NormalFlow(Record):
    normal_m3_h: Annotated[float, about(NORMAL_FLOW, units.NM3_H)]


class OxygenCorrection(Record):
    measured_mg_nm3: Annotated[float, about(MEASURED, units.MG_NM3)]
    corrected_mg_nm3: Annotated[float, about(CORRECTED, units.MG_NM3)]
    kg_h: Annotated[float | None, about(MASS_FLOW, units.KG_H)]


class ThermalPower(Record):
    power_mw: Annotated[float, about(_("Thermal power"), units.MW)]


def normal_volume_ratio(pressure_hpa: float, temperature_c: float, moisture_pct: float) -> float:
    """III.3.8: dry m³ at 273 K and 1013 hPa in one m³ of the duct's gas."""
    return 273 * pressure_hpa / (1013 * (273 + temperature_c)) * (1 - moisture_pct / 100)


def oxygen_factor(measured_pct: float, reference_pct: float) -> float:
    """III.3.16: k, which multiplies a concentration and divides a flow."""
    return (OXYGEN_IN_AIR_PCT - reference_pct) / (OXYGEN_IN_AIR_PCT - measured_pct)


@method("duct-flow", _("A duct's flow at normal conditions"), STACK_TESTS)
def duct_flow(
    work: Working,
    *,
    actual_m3_h: Annotated[float, about(ACTUAL_FLOW, units.M3_H, ge=0, le=1e8)],
    barometric_hpa: Barometric,
    duct_hpa: DuctPressure,
    temperature_c: GasTemperature,
    moisture_pct: Moisture,
) -> NormalFlow:
    normal_m3_h = work.step(
        NORMAL_FLOW,
        "Qn = Q·273·(B + P)/(1013·(273 + T))·(1 − φ/100)",
        {
            "Q": actual_m3_h,
            "B": barometric_hpa,
            "P": duct_hpa,
            "T": temperature_c,
            "φ": moisture_pct,
        },
        actual_m3_h * normal_volume_ratio(barometric_hpa + duct_hpa, temperature_c, moisture_pct),
        units.NM3_H,
        "III.3.8",
    )
    return NormalFlow(normal_m3_h=normal_m3_h)


@method("oxygen-correction", _("A concentration at the reference oxygen"), STACK_TESTS)
def oxygen_correction(
    work: Working,
    *,
    concentration_mg_nm3: Annotated[float, about(_("Concentration"), units.MG_NM3, ge=0, le=1e7)],
    oxygen_pct: Annotated[float, oxygen(OXYGEN), BELOW_AIR],
    reference_oxygen_pct: Annotated[float, oxygen(REFERENCE_OXYGEN), BELOW_AIR],
    already_corrected: Annotated[bool, about(_("The analyser has corrected it"))] = False,
    normal_m3_h: Annotated[float | None, about(NORMAL_FLOW, units.NM3_H, ge=0, le=1e8)] = None,
) -> OxygenCorrection:
    """III.3.11 and III.3.16. The mass flow is the same whichever way it is reached."""
    k = work.step(
        _("Correction for oxygen"),
        "k = (21 − O₂ref)/(21 − O₂)",
        {"O₂ref": reference_oxygen_pct, "O₂": oxygen_pct},
        oxygen_factor(oxygen_pct, reference_oxygen_pct),
        clause="III.3.16",
    )
    measured = corrected = concentration_mg_nm3
    if already_corrected:
        values = {"Cref": corrected, "k": k}
        measured = work.step(
            MEASURED, "C = Cref/k", values, corrected / k, units.MG_NM3, "III.3.11"
        )
    else:
        values = {"C": measured, "k": k}
        corrected = work.step(
            CORRECTED, "Cref = C·k", values, measured * k, units.MG_NM3, "III.3.13"
        )
    kg_h = None
    if normal_m3_h is not None:
        values = {"Qn": normal_m3_h, "C": measured}
        kg_h = normal_m3_h * measured / 1e6
        work.step(MASS_FLOW, "M = Qn·C/10⁶", values, kg_h, units.KG_H, "III.3.11")
    return OxygenCorrection(measured_mg_nm3=measured, corrected_mg_nm3=corrected, kg_h=kg_h)


@method("thermal-power", _("Thermal power of a boiler"), STACK_TESTS)
def thermal_power(
    work: Working,
    *,
    fuel_t_h: Annotated[
        float,
        about(
            _("Fuel burnt at the rated load"),
            units.T_H,
            hint=_("For gas, thousand Nm³ an hour, with its heating value in MJ/Nm³."),
            ge=0,
            le=1e5,
        ),
    ],
    heating_value_mj_kg: Annotated[
        float, about(_("Lower heating value"), units.MJ_KG, gt=0, le=150)
    ],
) -> ThermalPower:
    """II.3.3. MJ/kg is the instruction's GJ/t."""
    values = {"T": fuel_t_h, "Qr": heating_value_mj_kg}
    power_mw = 0.278 * fuel_t_h * heating_value_mj_kg
    work.step(_("Thermal power"), "Q = 0.278·T·Qr", values, power_mw, units.MW, "II.3.3")
    return ThermalPower(power_mw=power_mw)
