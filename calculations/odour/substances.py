"""Limits for a single substance: its flow from an outlet (Art. 3) and in waste water (Art. 4)."""

import math
from typing import Annotated

from calculations import units
from calculations.messages import Message, refusal
from calculations.messages import gettext_noop as _
from calculations.methods import Working, method
from calculations.odour.standards import (
    ODORANTS,
    ORDINANCE,
    SUBSTANCE,
    BoundaryPpm,
    OdorantName,
    check_boundary_ppm,
)
from calculations.odour.verdict import (
    HIGHEST_STACK_M,
    Cut,
    HeightNeeded,
    Passes,
    is_within,
    judge,
    lowest_height,
)
from calculations.records import Record, about

LOWEST_EFFECTIVE_HEIGHT_M = 5
AIR_K = 288

# Table 2: k for an outflow up to 0.001 m³/s, up to 0.1 m³/s, and above that.
WATER_BANDS_M3_S = (0.001, 0.1)
WATER_FACTORS = {
    "methyl-mercaptan": (16, 3.4, 0.71),
    "hydrogen-sulphide": (5.6, 1.2, 0.26),
    "dimethyl-sulphide": (32, 6.9, 1.4),
    "dimethyl-disulphide": (63, 14, 2.9),
}
MERCAPTAN_FLOOR_MG_L = 0.002

_EFFECTIVE_HEIGHT = _("Corrected height")
_PERMITTED, _MEASURED = _("Permitted flow of the substance"), _("Flow of the substance")
_IN_WATER = _("Permitted concentration in the water")
_EXCLUDED = _("Art. {article} does not apply to this substance: {name}.")


class FlowLimit(Record):
    effective_height_m: Annotated[float, about(_EFFECTIVE_HEIGHT, units.M)]
    limit_m3_h: Annotated[float | None, about(_PERMITTED, units.NM3_H)] = None
    measured_m3_h: Annotated[float | None, about(_MEASURED, units.NM3_H)] = None
    passes: Passes = None
    cut_pct: Cut = None
    height_needed_m: HeightNeeded = None


class WaterLimit(Record):
    limit_mg_l: Annotated[float, about(_IN_WATER, units.MG_L)]
    passes: Passes
    cut_pct: Cut


@method("odour-flow-limit", _("Permitted flow of an odorous substance"), ORDINANCE)
def odour_flow_limit(
    work: Working,
    *,
    height_m: Annotated[float, about(_("Height"), units.M, ge=0, le=1000)],
    flow_m3_s: Annotated[float, about(_("Gas flow at 15 °C"), units.M3_S, gt=0, le=1e4)],
    speed_ms: Annotated[float, about(_("Exit speed"), units.M_S, gt=0, le=200)],
    temperature_k: Annotated[float, about(_("Gas temperature"), units.KELVIN, ge=200, le=2500)],
    boundary_ppm: BoundaryPpm,
    substance: Annotated[OdorantName | None, SUBSTANCE] = None,
    measured_ppm: Annotated[
        float | None, about(_("Concentration as measured"), units.PPM, ge=0, le=1e6)
    ] = None,
) -> FlowLimit:
    """Art. 3."""
    if substance and not ODORANTS[substance].has_flow_limit:
        raise refusal("substance", _EXCLUDED, article=3, name=Message(ODORANTS[substance].label))
    check_boundary_ppm(substance, boundary_ppm)
    momentum_m = work.step(
        _("Rise by momentum"),
        "Hm = 0.795·√(Q·V)/(1 + 2.58/V)",
        {"Q": flow_m3_s, "V": speed_ms},
        0.795 * math.sqrt(flow_m3_s * speed_ms) / (1 + 2.58 / speed_ms),
        units.M,
        "3.2",
    )
    buoyancy_m = _rise_by_heat(work, flow_m3_s, speed_ms, temperature_k)
    rise_m = 0.65 * (momentum_m + buoyancy_m)
    values = {"Ho": height_m, "Hm": momentum_m, "Ht": buoyancy_m}
    effective_m = work.step(
        _EFFECTIVE_HEIGHT, "He = Ho + 0.65·(Hm + Ht)", values, height_m + rise_m, units.M, "3.2"
    )
    if effective_m < LOWEST_EFFECTIVE_HEIGHT_M:
        work.note(_("Art. 3 does not apply below a corrected height of 5 m, so there is no limit."))
        return FlowLimit(effective_height_m=effective_m)

    def limit_at(outlet_m: float) -> float:
        return 0.108 * (outlet_m + rise_m) ** 2 * boundary_ppm

    values = {"He": effective_m, "Cm": boundary_ppm}
    limit = work.step(
        _PERMITTED, "q = 0.108·He²·Cm", values, limit_at(height_m), units.NM3_H, "3.1"
    )
    if measured_ppm is None:
        return FlowLimit(effective_height_m=effective_m, limit_m3_h=limit)
    measured = work.step(
        _MEASURED,
        "q′ = C·10⁻⁶·Q·273/288·3600",
        {"C": measured_ppm, "Q": flow_m3_s},
        measured_ppm * 1e-6 * flow_m3_s * 273 / AIR_K * 3600,
        units.NM3_H,
    )
    passes, cut_pct = judge(work, measured, limit)
    needed_m = None
    if not passes:
        needed_m = lowest_height(
            lambda m: is_within(measured, limit_at(m)), height_m, HIGHEST_STACK_M
        )
        if needed_m is None:
            work.note(_("No height up to {most:g} m would meet the limit."), most=HIGHEST_STACK_M)
    return FlowLimit(
        effective_height_m=effective_m,
        limit_m3_h=limit,
        measured_m3_h=measured,
        passes=passes,
        cut_pct=cut_pct,
        height_needed_m=needed_m,
    )


def _rise_by_heat(work: Working, flow_m3_s: float, speed_ms: float, temperature_k: float) -> float:
    warmth = temperature_k - AIR_K
    j = 0.0
    if warmth > 0:
        j = work.step(
            _("Auxiliary figure"),
            "J = (1460 − 296·V/(T − 288))/√(Q·V) + 1",
            {"V": speed_ms, "T": temperature_k, "Q": flow_m3_s},
            (1460 - 296 * speed_ms / warmth) / math.sqrt(flow_m3_s * speed_ms) + 1,
            clause="3.2",
        )
    if j <= 1:
        work.note(_("The gas is too cool for the formula of rise by heat, so that rise is 0."))
        return 0
    return work.step(
        _("Rise by heat"),
        "Ht = 2.01·10⁻³·Q·(T − 288)·(2.30·log₁₀J + 1/J − 1)",
        {"Q": flow_m3_s, "T": temperature_k, "J": j},
        # 2.30 is ln 10 rounded down, which leaves a trace below 0 just above J = 1.
        max(0, 2.01e-3 * flow_m3_s * warmth * (2.30 * math.log10(j) + 1 / j - 1)),
        units.M,
        "3.2",
    )


@method("odour-water-limit", _("Permitted sulphur compounds in waste water"), ORDINANCE)
def odour_water_limit(
    work: Working,
    *,
    substance: Annotated[OdorantName, SUBSTANCE],
    outflow_m3_s: Annotated[
        float, about(_("Waste water leaving the site"), units.M3_S, gt=0, le=1e3)
    ],
    boundary_ppm: BoundaryPpm,
    measured_mg_l: Annotated[
        float | None, about(_("Concentration as measured"), units.MG_L, ge=0, le=1e6)
    ] = None,
) -> WaterLimit:
    """Art. 4 and Table 2, with the supplement of 1994 on methyl mercaptan."""
    if substance not in WATER_FACTORS:
        raise refusal("substance", _EXCLUDED, article=4, name=Message(ODORANTS[substance].label))
    check_boundary_ppm(substance, boundary_ppm)
    k = WATER_FACTORS[substance][sum(outflow_m3_s > top for top in WATER_BANDS_M3_S)]
    formula, limit = "CLm = k·Cm", k * boundary_ppm
    if substance == "methyl-mercaptan":
        formula, limit = "CLm = max(k·Cm, 0.002)", max(limit, MERCAPTAN_FLOOR_MG_L)
    work.step(_IN_WATER, formula, {"k": k, "Cm": boundary_ppm}, limit, units.MG_L, "4")
    passes, cut_pct = judge(work, measured_mg_l, limit)
    return WaterLimit(limit_mg_l=limit, passes=passes, cut_pct=cut_pct)
