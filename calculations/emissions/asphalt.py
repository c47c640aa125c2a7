"""Dust from asphalt mixers: formula 1 and Table 1 of the road-plant paper."""

import math
from typing import Annotated, Literal, NamedTuple

from calculations import units
from calculations.emissions.rates import HIGHEST_RATE, ROAD_PLANTS, YEARLY_AMOUNT, Rate
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import RateStage, Working, method
from calculations.methods.inputs import choice
from calculations.records import about


class Mixer(NamedTuple):
    """The upper end of each of Table 1's ranges."""

    label: str
    gas_m3_h: float
    dust_g_m3: float
    dust_t_h: float


MixerModel = Literal["G-1", "D-597", "D-597-high-flow", "D-597A", "D-508-2A", "D-617-2", "D-645-2"]
MIXERS: dict[MixerModel, Mixer] = {
    "G-1": Mixer("Г-1", 10_000, 30, 0.3),
    "D-597": Mixer("Д-597", 10_000, 40, 0.4),
    "D-597-high-flow": Mixer(_("Д-597, with over 10,000 m³/h of gas"), 20_000, 50, 0.6),
    "D-597A": Mixer("Д-597А", 16_000, 45, 0.72),
    "D-508-2A": Mixer("Д-508-2А", 16_000, 45, 0.72),
    "D-617-2": Mixer("Д-617-2", 30_000, 50, 1.5),
    "D-645-2": Mixer("Д-645-2", 40_000, 16, 0.72),
}
_DUST = _("Dust given off by one unit")


class MixerRate(Rate):
    t_day: Annotated[float, about(_("Amount in a day"), units.T_DAY)]


@method(
    "asphalt-mixer",
    _("Dust from asphalt mixers"),
    ROAD_PLANTS,
    rate=RateStage.BEFORE_TRAPPING,
    substance_code="2908",
)
def asphalt_mixer(
    work: Working,
    *,
    mixer: Annotated[
        MixerModel | None, choice(_("Mixer"), {name: row.label for name, row in MIXERS.items()})
    ] = None,
    measured_t_h: Annotated[
        float | None,
        about(_DUST, units.T_H, hint=_("A measured figure replaces the table's."), ge=0, le=50),
    ] = None,
    count: Annotated[int, about(_("Number of like units"), ge=1, le=100)] = 1,
    hours_day: Annotated[float, about(_("Working time in a day"), units.H_DAY, gt=0, le=24)],
    days_year: Annotated[float, about(_("Working days"), units.DAYS_YEAR, gt=0, le=366)],
) -> MixerRate:
    """Formula 1. The highest load has every unit running at once."""
    dust_t_h = _from_table(work, mixer) if measured_t_h is None else measured_t_h
    values = {"g": dust_t_h, "n": count}
    g_s = work.step(
        HIGHEST_RATE, "M = g·n·10⁶/3600", values, dust_t_h * count * 1e6 / 3600, units.G_S
    )
    t_day = work.step(
        _("Amount in a day"),
        "Mp = g·n·τ",
        values | {"τ": hours_day},
        dust_t_h * count * hours_day,
        units.T_DAY,
        "1",
    )
    t_year = work.step(
        YEARLY_AMOUNT, "G = Mp·d", {"Mp": t_day, "d": days_year}, t_day * days_year, units.T_YEAR
    )
    return MixerRate(g_s=g_s, t_year=t_year, t_day=t_day)


def _from_table(work: Working, mixer: MixerModel | None) -> float:
    if mixer is None:
        raise refusal("mixer", _("Choose a mixer, or give a measured figure."))
    row = MIXERS[mixer]
    product_t_h = row.gas_m3_h * row.dust_g_m3 / 1e6
    if not math.isclose(product_t_h, row.dust_t_h):
        work.note(
            _(
                "Table 1 prints {printed:g} t/h, which is used, but its gas flow and concentration "
                "give {product:g} t/h. A measurement would settle it."
            ),
            printed=row.dust_t_h,
            product=product_t_h,
        )
    label = _("Dust given off by one unit, the upper figure of Table 1")
    return work.step(label, "g", {}, row.dust_t_h, units.T_H, "1", subject=mixer)
