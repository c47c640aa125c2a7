"""Annex 2, and the background of Art. 5."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.records import Record, about
from portal.plans.content.fields import Code, Line, Prose, refuse_repeats

WIND_ROSE_POINTS = (
    "north",
    "north_east",
    "east",
    "south_east",
    "south",
    "south_west",
    "west",
    "north_west",
)

_Temperature = Annotated[float | None, Field(ge=-60, le=60)]
_Frequency = Annotated[float | None, Field(ge=0, le=100)]


class Climate(Record):
    """Art. 6.1 fixes A at 200 for all of Georgia, so a plan cannot choose it."""

    hottest_c: Annotated[
        _Temperature, about(_("Mean maximum temperature of the hottest month"), units.CELSIUS)
    ] = None
    coldest_c: Annotated[
        _Temperature, about(_("Mean temperature of the coldest month"), units.CELSIUS)
    ] = None
    wind_5pct_ms: Annotated[
        float | None,
        about(_("Wind speed exceeded 5 per cent of the time"), units.M_S, ge=0.5, le=50),
    ] = None
    relief: Annotated[
        float,
        about(
            _("Relief coefficient η"),
            hint=_("1 where the ground falls by no more than 50 m in a kilometre."),
            ge=1,
            le=10,
        ),
    ] = 1
    north: Annotated[_Frequency, about(_("North wind"), units.PERCENT)] = None
    north_east: Annotated[_Frequency, about(_("North-east wind"), units.PERCENT)] = None
    east: Annotated[_Frequency, about(_("East wind"), units.PERCENT)] = None
    south_east: Annotated[_Frequency, about(_("South-east wind"), units.PERCENT)] = None
    south: Annotated[_Frequency, about(_("South wind"), units.PERCENT)] = None
    south_west: Annotated[_Frequency, about(_("South-west wind"), units.PERCENT)] = None
    west: Annotated[_Frequency, about(_("West wind"), units.PERCENT)] = None
    north_west: Annotated[_Frequency, about(_("North-west wind"), units.PERCENT)] = None
    description: Annotated[Prose, about(_("Nature and climate of the area"))] = ""

    @property
    def wind_rose(self) -> list[float]:
        """Per cent of the winds from each point, clockwise from north."""
        return [getattr(self, point) or 0.0 for point in WIND_ROSE_POINTS]


class BackgroundFigure(Record):
    code: Code
    mg_m3: Annotated[float, about(_("Background"), units.MG_M3, ge=0, le=1000)]


class Background(Record):
    population: Annotated[
        int | None,
        about(
            _("Population of the settlement"),
            hint=_("People, not thousands. It sets the background where the agency gives none."),
            ge=0,
            le=10_000_000,
        ),
    ] = None
    protected_area: Annotated[
        bool,
        about(
            _("In a resort or protected area"),
            hint=_("The limit is then 0.8 of the TLVC (Art. 5.3)."),
        ),
    ] = False
    letter: Annotated[
        Line,
        about(
            _("The agency's letter"),
            hint=_("Number and date of the National Environmental Agency's letter."),
        ),
    ] = ""
    figures: Annotated[
        tuple[BackgroundFigure, ...], about(_("Figures from the letter"), max_length=200)
    ] = ()

    @model_validator(mode="after")
    def _codes_differ(self) -> Self:
        refuse_repeats("figures", "code", (figure.code for figure in self.figures))
        return self
