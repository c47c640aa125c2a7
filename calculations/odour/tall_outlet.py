"""Art. 6-2 for an outlet of 15 m or more: a limit on the odour that it gives off a minute."""

from dataclasses import replace
from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.odour import unconfirmed
from calculations.odour.buildings import TALL_FROM_M, BuildingHeight, BuildingToBoundary, Diameter
from calculations.odour.plume import Plume
from calculations.odour.standards import ORDINANCE, BoundaryIndex, MeasuredIndex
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

_FMAX = _("Highest dilution factor at ground level, Fmax")
_LIMIT, _MEASURED = _("Permitted odour intensity"), _("Odour intensity")


class IntensityLimit(Record):
    fmax_s_m3: Annotated[float, about(_FMAX, units.S_M3)]
    distance_m: Annotated[float | None, about(_("Its distance downwind"), units.M)]
    limit_m3_min: Annotated[float, about(_LIMIT, units.NM3_MIN)]
    measured_m3_min: Annotated[float | None, about(_MEASURED, units.NM3_MIN)]
    passes: Passes
    cut_pct: Cut
    height_needed_m: HeightNeeded


@method("odour-tall-outlet", _("Permitted odour intensity of an outlet from 15 m"), ORDINANCE)
def odour_tall_outlet(
    work: Working,
    *,
    height_m: Annotated[float, about(_("Height"), units.M, ge=0, le=1000)],
    diameter_m: Diameter,
    speed_ms: Annotated[float, about(_("Exit speed"), units.M_S, ge=0, le=200)],
    flow_nm3_s: Annotated[float, about(_("Gas flow at 0 °C"), units.NM3_S, ge=1e-6, le=1e4)],
    boundary_distance_m: Annotated[
        float, about(_("Distance from the outlet to the boundary"), units.M, ge=0, le=2e4)
    ],
    building_m: BuildingHeight,
    building_boundary_m: BuildingToBoundary = None,
    boundary_index: BoundaryIndex,
    rise_m: Annotated[
        float, about(_("Final rise of the plume"), units.M, hint=_("0 is safe."), ge=0, le=500)
    ] = 0,
    fmax_s_m3: Annotated[
        float | None, about(_("Fmax worked out elsewhere"), units.S_M3, ge=1e-12, le=1e6)
    ] = None,
    measured_index: MeasuredIndex = None,
) -> IntensityLimit:
    if height_m < TALL_FROM_M:
        raise refusal(
            "height_m", _("Below 15 m this formula does not apply: use odour-low-outlet.")
        )
    plume = Plume(height_m, diameter_m, speed_ms, building_m, rise_m)

    def worst_m(plume: Plume) -> float:
        if plume.is_clear_of_building:
            return plume.worst_distance_m(boundary_distance_m)
        return plume.worst_distance_m(min(boundary_distance_m, building_boundary_m or 0))

    def capped(fmax: float) -> float:
        """The air cannot smell more strongly than the gas itself."""
        return min(fmax, 1 / flow_nm3_s)

    def limit_for(fmax: float) -> float:
        return 60 * 10 ** (boundary_index / 10 - 0.2255) / capped(fmax)

    distance_m = None
    if fmax_s_m3 is None:
        if building_boundary_m is None and not plume.is_clear_of_building:
            work.note(_("The building is taken to stand on the boundary, which is the safe side."))
        distance_m = worst_m(plume)
        fmax_s_m3 = _write_down(work, plume, distance_m)
    values = {"F": fmax_s_m3, "Q": flow_nm3_s}
    fmax = work.step(_FMAX, "Fmax = min(F, 1/Q)", values, capped(fmax_s_m3), units.S_M3, "6-2")
    values = {"L": boundary_index, "Fmax": fmax}
    limit = work.step(
        _LIMIT, "qt = 60·10^(L/10 − 0.2255)/Fmax", values, limit_for(fmax), units.NM3_MIN, "6-2"
    )
    measured = None
    if measured_index is not None:
        values = {"I": measured_index, "Q": flow_nm3_s}
        measured = 60 * 10 ** (measured_index / 10) * flow_nm3_s
        work.step(_MEASURED, "q = 60·10^(I/10)·Q", values, measured, units.NM3_MIN)
    passes, cut_pct = judge(work, measured, limit)

    def passes_at(outlet_m: float) -> bool:
        raised = replace(plume, outlet_m=outlet_m)
        return is_within(measured or 0, limit_for(raised.ground_level(worst_m(raised))))

    needed_m = None
    if passes is False and distance_m is not None:  # a given Fmax holds for one height only
        needed_m = lowest_height(passes_at, height_m, HIGHEST_STACK_M)
        if needed_m is None:
            work.note(_("No height up to {most:g} m would meet the limit."), most=HIGHEST_STACK_M)
    return IntensityLimit(
        fmax_s_m3=fmax,
        distance_m=distance_m,
        limit_m3_min=limit,
        measured_m3_min=measured,
        passes=passes,
        cut_pct=cut_pct,
        height_needed_m=needed_m,
    )


def _write_down(work: Working, plume: Plume, distance_m: float) -> float:
    work.mark_indicative(unconfirmed.PLUME_NOTE)
    initial_m = work.step(
        _("Initial height"),
        "Hi = min(Ho, Ho + 2·(V − 1.5)·D)",
        {"Ho": plume.outlet_m, "V": plume.speed_ms, "D": plume.diameter_m},
        plume.initial_height_m,
        units.M,
        "6-2.2",
    )
    axis_m = work.step(
        _("Height of the plume's axis"),
        "He = 0 (Hi + ΔHd < 0.5·Hb)" if plume.is_in_wake else "He = Hi + ΔH + ΔHd",
        {"Hi": initial_m, "ΔH": plume.rise_m, "ΔHd": plume.downwash_m, "Hb": plume.building_m},
        plume.axis_height_m,
        units.M,
        "6-2",
    )
    across_m, upward_m = plume.widths_m(distance_m)
    return work.step(
        _("Dilution factor at the worst distance"),
        "F = exp(−He²/(2σz²))/(3.14·σy·σz)",
        {"x": distance_m, "He": axis_m, "σy": across_m, "σz": upward_m},
        plume.ground_level(distance_m),
        units.S_M3,
        "6-2",
    )
