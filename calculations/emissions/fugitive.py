"""Emissions with no outlet: formulas 16 and 17 of the road-plant paper."""

from statistics import fmean
from typing import Annotated

from calculations import units
from calculations.emissions.rates import (
    HIGHEST_RATE,
    ROAD_PLANTS,
    YEARLY_AMOUNT,
    HoursYear,
    Rate,
    steady_rate,
)
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import per_cent
from calculations.records import Record, about

LAYER_HEIGHT_M = 2
READINGS_IN_A_LAYER = 3


class PlaneReading(Record):
    layer: Annotated[
        int,
        about(_("Layer"), hint=_("1 is from 0 to 2 m, 2 from 2 to 4 m, and so on."), ge=1, le=50),
    ]
    upwind_mg_m3: Annotated[float, about(_("Concentration upwind"), units.MG_M3, ge=0, le=1e6)]
    downwind_mg_m3: Annotated[float, about(_("Concentration downwind"), units.MG_M3, ge=0, le=1e6)]
    wind_ms: Annotated[float, about(_("Wind speed"), units.M_S, gt=0, le=50)]


class PlaneRate(Rate):
    kg_h: Annotated[float, about(_("Mass flow"), units.KG_H)]


@method(
    "fugitive-plane",
    _("Fugitive flux through a plane downwind"),
    ROAD_PLANTS,
    rate=RateStage.BEFORE_TRAPPING,
)
def fugitive_plane(
    work: Working,
    *,
    length_m: Annotated[float, about(_("Length of the plane"), units.M, gt=0, le=5000)],
    hours_year: HoursYear,
    readings: Annotated[
        tuple[PlaneReading, ...], about(_("Readings"), min_length=1, max_length=1000)
    ],
) -> PlaneRate:
    """Formula 16, from the ground up to the highest layer that has readings."""
    top = max(reading.layer for reading in readings)
    flux = sum(_layer_flux(work, layer, readings) for layer in range(1, top + 1))
    kg_h = work.step(
        _("Mass flow"),
        "M = Σf·3600·H·L·10⁻⁶",
        {"Σf": flux, "H": LAYER_HEIGHT_M, "L": length_m},
        flux * 3600 * LAYER_HEIGHT_M * length_m * 1e-6,
        units.KG_H,
        "16",
    )
    g_s = work.step(HIGHEST_RATE, "M′ = M/3.6", {"M": kg_h}, kg_h / 3.6, units.G_S)
    return PlaneRate(g_s=g_s, t_year=steady_rate(work, g_s, hours_year).t_year, kg_h=kg_h)


def _layer_flux(work: Working, layer: int, readings: tuple[PlaneReading, ...]) -> float:
    own = [reading for reading in readings if reading.layer == layer]
    if len(own) < READINGS_IN_A_LAYER:
        raise refusal(
            "readings",
            _("Layer {layer} has {count} readings, and needs at least {least}."),
            layer=layer,
            count=len(own),
            least=READINGS_IN_A_LAYER,
        )
    upwind = fmean(reading.upwind_mg_m3 for reading in own)
    downwind = fmean(reading.downwind_mg_m3 for reading in own)
    wind = fmean(reading.wind_ms for reading in own)
    if downwind < upwind:
        raise refusal(
            "readings",
            _("In layer {layer} the air is cleaner downwind than upwind. Are the two swapped?"),
            layer=layer,
        )
    return work.step(
        _("Flux through a layer"),
        "f = (C₂ − C₁)·W",
        {"C₂": downwind, "C₁": upwind, "W": wind},
        (downwind - upwind) * wind,
        units.MG_M2_S,
        "16",
        subject=f"{(layer - 1) * LAYER_HEIGHT_M}–{layer * LAYER_HEIGHT_M}",
    )


@method(
    "storage-losses",
    _("Dust from storing and handling bulk materials"),
    ROAD_PLANTS,
    rate=RateStage.BEFORE_TRAPPING,
    substance_code="2908",
)
def storage_losses(
    work: Working,
    *,
    material_t_year: Annotated[
        float, about(_("Material handled in a year"), units.T_YEAR, ge=0, le=1e9)
    ],
    loss_pct: Annotated[float, per_cent(_("Norm of natural loss"))],
    hours_year: HoursYear,
    peak_t_h: Annotated[
        float | None, about(_("Material handled at the highest load"), units.T_H, ge=0, le=1e5)
    ] = None,
) -> Rate:
    """Formula 17. The paper gives the year's amount only; the rate follows from the same share."""
    t_year = work.step(
        YEARLY_AMOUNT,
        "G = Qm·q/100",
        {"Qm": material_t_year, "q": loss_pct},
        material_t_year * loss_pct / 100,
        units.T_YEAR,
        "17",
    )
    mean_t_h = material_t_year / hours_year
    if peak_t_h is None:
        work.note(_("No highest load is given, so the rate is the mean over the working time."))
        values = {"Qm": material_t_year, "τ": hours_year}
        peak_t_h = work.step(
            _("Material handled in an hour"), "Q = Qm/τ", values, mean_t_h, units.T_H
        )
    elif peak_t_h < mean_t_h * (1 - 1e-9):
        raise refusal(
            "peak_t_h", _("The highest load cannot be below the mean, {mean:g} t/h."), mean=mean_t_h
        )
    g_s = work.step(
        HIGHEST_RATE,
        "M = Q·q/100·10⁶/3600",
        {"Q": peak_t_h, "q": loss_pct},
        peak_t_h * loss_pct / 100 * 1e6 / 3600,
        units.G_S,
        "17",
    )
    return Rate(g_s=g_s, t_year=t_year)
