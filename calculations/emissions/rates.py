"""What the rate methods share: their result, and the step from one period to another."""

from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working
from calculations.methods.inputs import NOT_PER_CENT, fraction
from calculations.records import Record, about

ROAD_PLANTS = _("Lynnyk, Prediction of harmful emissions at road-sector plants (Ukraine)")

HIGHEST_RATE = _("Rate at the highest load")
YEARLY_AMOUNT = _("Amount in a year")

HOURS_IN_LEAP_YEAR = 8784

HoursYear = Annotated[
    float, about(_("Working time in a year"), units.H_YEAR, gt=0, le=HOURS_IN_LEAP_YEAR)
]
Trapped = Annotated[float, fraction(_("Share caught by trapping devices")), NOT_PER_CENT]


class Rate(Record):
    g_s: Annotated[float, about(HIGHEST_RATE, units.G_S)]
    t_year: Annotated[float, about(YEARLY_AMOUNT, units.T_YEAR)]


def steady_rate(work: Working, g_s: float, hours_year: float) -> Rate:
    """A source that runs at its highest rate for all of its working time."""
    t_year = work.step(
        YEARLY_AMOUNT,
        "G = M·τ·3600/10⁶",
        {"M": g_s, "τ": hours_year},
        g_s * hours_year * 3600 / 1e6,
        units.T_YEAR,
    )
    return Rate(g_s=g_s, t_year=t_year)
