"""Annexes 4 and 6: where substances are released, how much, and what traps them."""

import re
from datetime import date
from typing import Annotated, Any, Self

from pydantic import model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.records import Record, about
from portal.plans.content.fields import MAX_RATES, MAX_SOURCES, Code, Line, Name, refuse_repeats

FIRST_FUGITIVE_NUMBER = 500  # Annex 4 gives 500 to both kinds; we give it to the fugitive ones
# Release 1.0 marked the devices that its search for cuts added by this name alone.
_PLACEHOLDER_NAMES = ("Planned abatement", "დაგეგმილი შემცირების ღონისძიება")

ReleaseNumber = Annotated[int, about(_("Release source"), ge=1, le=99_999)]
FineAerosol = Annotated[
    bool, about(_("Fine aerosol"), hint=_("Fume or soot that settles like a gas: F = 1."))
]


class ReleaseSource(Record):
    number: Annotated[ReleaseNumber, about(_("Number"))]
    name: Annotated[Name, about(_("Name"))]
    workshop: Annotated[Line, about(_("Workshop or unit"))] = ""
    source: Annotated[Name, about(_("Emission source"))]
    count: Annotated[int, about(_("Pieces"), ge=1, le=10_000)] = 1
    hours_day: Annotated[float | None, about(_("Working time"), units.H_DAY, gt=0, le=24)] = None
    hours_year: Annotated[float | None, about(_("Working time"), units.H_YEAR, gt=0, le=8784)] = (
        None
    )
    modes: Annotated[Line, about(_("Operating modes"))] = ""

    @property
    def mode_names(self) -> tuple[str, ...]:
        """In one spelling, since "Winter" and "winter" would part sources that run together."""
        names = (name.strip().casefold() for name in re.split("[,;]", self.modes))
        return tuple(sorted({name for name in names if name}))

    @property
    def is_organised(self) -> bool:
        return self.number < FIRST_FUGITIVE_NUMBER


class Rate(Record):
    """What a release source gives off at full load, before any device, all its pieces together."""

    release: ReleaseNumber
    code: Code
    g_s: Annotated[float, about(_("Released"), units.G_S, ge=0, le=1e7)]
    t_year: Annotated[float | None, about(_("Released"), units.T_YEAR, ge=0, le=1e9)] = None
    basis: Annotated[Line, about(_("Basis of the figure"))] = ""
    fine: FineAerosol = False


class CalculatedRate(Record):
    """A rate that a method gives. A named fuel supplies the method's inputs about the fuel."""

    release: ReleaseNumber
    code: Code
    method: Annotated[Name, about(_("Method"))]
    inputs: Annotated[dict[str, Any], about(_("Inputs"))]
    fuel: Annotated[Line, about(_("Fuel"))] = ""
    fuel_share_pct: Annotated[
        float, about(_("Part of that fuel burnt here"), units.PERCENT, gt=0, le=100)
    ] = 100
    basis: Annotated[Line, about(_("Basis of the figure"))] = ""
    fine: FineAerosol = False


class Device(Record):
    """One device for one substance. Rows with the same release and substance are in series."""

    release: ReleaseNumber
    code: Code
    name: Annotated[Name, about(_("Device"))]
    count: Annotated[int, about(_("Pieces"), ge=1, le=1000)] = 1
    inlet_g_m3: Annotated[float | None, about(_("Before"), units.G_M3, gt=0, le=1e4)] = None
    outlet_g_m3: Annotated[float | None, about(_("After"), units.G_M3, ge=0, le=1e4)] = None
    design_pct: Annotated[
        float | None, about(_("Design efficiency"), units.PERCENT, ge=0, lt=100)
    ] = None
    actual_pct: Annotated[float, about(_("Actual efficiency"), units.PERCENT, ge=0, lt=100)]
    utilised_pct: Annotated[
        float, about(_("Catch that is utilised"), units.PERCENT, ge=0, le=100)
    ] = 0
    planned: Annotated[bool, about(_("Only planned"))] = False
    promised_by: Annotated[date | None, about(_("Will work by"))] = None
    measured_on: Annotated[date | None, about(_("Efficiency measured on"))] = None

    @property
    def is_placeholder(self) -> bool:
        """Also with another case, a number or a full stop, which name nothing more."""
        words = " ".join(re.findall(r"[^\W\d]+", self.name)).casefold()
        return any(words == each.casefold() for each in _PLACEHOLDER_NAMES)

    @property
    def is_promised(self) -> bool:
        return self.planned or self.promised_by is not None or self.is_placeholder


class Releases(Record):
    sources: Annotated[
        tuple[ReleaseSource, ...],
        about(
            _("Release sources"),
            hint=_(
                "Number organised ones from 1 to 499, and fugitive ones from 500. If some never "
                "run together, name the modes of each, such as “winter, reserve fuel”. "
                "One with no mode always runs."
            ),
            max_length=2 * MAX_SOURCES,
        ),
    ] = ()
    rates: Annotated[
        tuple[Rate, ...],
        about(
            _("Released amounts"),
            hint=_(
                "At full load and before any device. "
                "With t/year empty, it follows from g/s and the working time."
            ),
            max_length=MAX_RATES,
        ),
    ] = ()
    devices: Annotated[
        tuple[Device, ...],
        about(
            _("Trapping devices"),
            hint=_(
                "Rows with the same release source and substance work in series, in order. "
                "For a device that is not there yet, give the day by which it will work."
            ),
            max_length=MAX_RATES,
        ),
    ] = ()

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        refuse_repeats("sources", "number", (source.number for source in self.sources))
        refuse_repeats("rates", "code", ((rate.release, rate.code) for rate in self.rates))
        return self


class Workings(Record):
    rates: Annotated[
        tuple[CalculatedRate, ...], about(_("Calculated rates"), max_length=MAX_SOURCES)
    ] = ()
