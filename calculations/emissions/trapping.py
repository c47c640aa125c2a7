"""Trapping devices and a plant's totals: formulas 14, 15, 18 and 19 of the road-plant paper."""

import math
from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import model_validator

from calculations import units
from calculations.emissions.rates import HIGHEST_RATE, ROAD_PLANTS, HoursYear, Rate, steady_rate
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import per_cent
from calculations.records import Record, about

_EFFICIENCY = _("Trapping efficiency")
_RELEASED, _TRAPPED, _EMITTED = _("Released"), _("Trapped"), _("Emitted")
_AVOIDED = _("Avoided by improving the process")

Flow = Annotated[float, about(_("Flow"), units.M3_S, gt=0, le=1e5)]


class Device(Record):
    efficiency_pct: Annotated[float, per_cent(_EFFICIENCY)]


class Balance(Record):
    substance: Annotated[str, about(_("Substance"), min_length=1, max_length=200)]
    released_t_year: Annotated[float, about(_RELEASED, units.T_YEAR, ge=0, le=1e9)]
    trapped_t_year: Annotated[float, about(_TRAPPED, units.T_YEAR, ge=0, le=1e9)] = 0
    avoided_t_year: Annotated[float, about(_AVOIDED, units.T_YEAR, ge=0, le=1e9)] = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.trapped_t_year + self.avoided_t_year > self.released_t_year * (1 + 1e-9):
            raise refusal("trapped_t_year", _("More is trapped and avoided than is released."))
        return self


class Totals(Record):
    released_t_year: Annotated[float, about(_RELEASED, units.T_YEAR)]
    trapped_t_year: Annotated[float, about(_TRAPPED, units.T_YEAR)]
    avoided_t_year: Annotated[float, about(_AVOIDED, units.T_YEAR)]
    emitted_t_year: Annotated[float, about(_EMITTED, units.T_YEAR)]


def series_efficiency_pct(efficiencies_pct: Iterable[float]) -> float:
    """Formula 15: each device works on what the one before it let through."""
    return 100 * (1 - math.prod(1 - efficiency / 100 for efficiency in efficiencies_pct))


@method(
    "measured-before-trapping",
    _("A concentration measured before any trapping device"),
    ROAD_PLANTS,
    rate=RateStage.BEFORE_TRAPPING,
    trapping_inputs=("efficiency_pct",),
)
def measured_before_trapping(
    work: Working,
    *,
    concentration_g_m3: Annotated[
        float, about(_("Concentration before trapping"), units.G_M3, ge=0, le=5000)
    ],
    flow_m3_s: Flow,
    hours_year: HoursYear,
    efficiency_pct: Annotated[float, per_cent(_EFFICIENCY)] = 0,
) -> Rate:
    """Formula 14, right side. The paper's minus between the sides is a misprinted equals sign."""
    g_s = work.step(
        HIGHEST_RATE,
        "M = Cn·Vn·(100 − η)/100",
        {"Cn": concentration_g_m3, "Vn": flow_m3_s, "η": efficiency_pct},
        concentration_g_m3 * flow_m3_s * (100 - efficiency_pct) / 100,
        units.G_S,
        "14",
    )
    return steady_rate(work, g_s, hours_year)


@method(
    "measured-after-trapping",
    _("A concentration measured after the trapping devices"),
    ROAD_PLANTS,
    rate=RateStage.AFTER_TRAPPING,
)
def measured_after_trapping(
    work: Working,
    *,
    concentration_g_m3: Annotated[
        float, about(_("Concentration after trapping"), units.G_M3, ge=0, le=5000)
    ],
    flow_m3_s: Flow,
    hours_year: HoursYear,
) -> Rate:
    """Formula 14, left side."""
    values = {"Cx": concentration_g_m3, "Vx": flow_m3_s}
    g_s = work.step(
        HIGHEST_RATE, "M = Cx·Vx", values, concentration_g_m3 * flow_m3_s, units.G_S, "14"
    )
    return steady_rate(work, g_s, hours_year)


@method(
    "release-from-stack-test",
    _("A release worked back from a rate measured at the stack"),
    ROAD_PLANTS,
    rate=RateStage.BEFORE_TRAPPING,
)
def release_from_stack_test(
    work: Working,
    *,
    measured_g_s: Annotated[float, about(_("Measured rate"), units.G_S, ge=0, le=1e7)],
    efficiency_during_test_pct: Annotated[
        float, about(_("Trapping efficiency during the test"), units.PERCENT, ge=0, lt=100)
    ],
    load_pct: Annotated[float, about(_("Load"), units.PERCENT, gt=0, le=150)],
    hours_year: HoursYear,
) -> Rate:
    """Formula 14 turned round, so that a plan's own devices do not trap the same mass twice."""
    if load_pct < 100:
        work.note(
            _("The test ran at {load:g} per cent load, and Art. 4.5 asks for the highest load."),
            load=load_pct,
        )
    g_s = work.step(
        _RELEASED,
        "M = Mx·100/(100 − η)",
        {"Mx": measured_g_s, "η": efficiency_during_test_pct},
        measured_g_s * 100 / (100 - efficiency_during_test_pct),
        units.G_S,
        "14",
    )
    return steady_rate(work, g_s, hours_year)


@method("devices-in-series", _("Trapping devices in series"), ROAD_PLANTS)
def devices_in_series(
    work: Working,
    *,
    devices: Annotated[tuple[Device, ...], about(_("Devices"), min_length=1, max_length=20)],
) -> Device:
    stages = {f"η{stage}": each.efficiency_pct for stage, each in enumerate(devices, start=1)}
    overall = series_efficiency_pct(stages.values())
    work.step(_EFFICIENCY, "η = 100·[1 − Π(1 − ηi/100)]", stages, overall, units.PERCENT, "15")
    return Device(efficiency_pct=overall)


@method("plant-totals", _("A plant's total emission"), ROAD_PLANTS)
def plant_totals(
    work: Working,
    *,
    substances: Annotated[
        tuple[Balance, ...], about(_("Substances"), min_length=1, max_length=500)
    ],
) -> Totals:
    """Formulas 18 and 19. With nothing avoided this is Annex 7's column 3 less column 7."""
    parts = {f"M{index}": row.released_t_year for index, row in enumerate(substances, start=1)}
    released = work.step(
        _RELEASED, "M₀ = ΣMi", parts, math.fsum(parts.values()), units.T_YEAR, "18"
    )
    trapped = math.fsum(row.trapped_t_year for row in substances)
    avoided = math.fsum(row.avoided_t_year for row in substances)
    emitted = work.step(
        _EMITTED,
        "M = M₀ − (My + Mc)",
        {"M₀": released, "My": trapped, "Mc": avoided},
        max(0, released - (trapped + avoided)),  # rounding may leave a trace below 0
        units.T_YEAR,
        "19",
    )
    return Totals(
        released_t_year=released,
        trapped_t_year=trapped,
        avoided_t_year=avoided,
        emitted_t_year=emitted,
    )
