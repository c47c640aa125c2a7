"""The optional, advisory odour section. Its outlets and boundary are those of the layout."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.inputs import choice
from calculations.odour.standards import ODORANTS, SUBSTANCE, OdorantName
from calculations.records import Record, about
from portal.plans.content.fields import Coordinate, Line, Name, Prose, refuse_repeats

INDEX = "index"
SUBJECTS = {INDEX: _("Odour index")} | {name: each.label for name, each in ODORANTS.items()}
if TYPE_CHECKING:
    Subject = str
else:
    Subject = Literal[*SUBJECTS]

MeasuredOn = Annotated[date, about(_("Measured on"))]
CredentialNumber = Annotated[Name, about(_("Measurer's credential"), max_length=30)]


class SiteBuilding(Record):
    name: Annotated[Name, about(_("Name"))]
    height_m: Annotated[float, about(_("Height"), units.M, gt=0, le=500)]
    x: Annotated[Coordinate, about("x")]
    y: Annotated[Coordinate, about("y")]
    x2: Annotated[Coordinate, about("x₂")]
    y2: Annotated[Coordinate, about("y₂")]
    width_m: Annotated[float, about(_("Width"), units.M, gt=0, le=2000)]

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if (self.x, self.y) == (self.x2, self.y2):
            raise refusal("x2", _("The two ends of the building are the same point."))
        return self


class AirSample(Record):
    source: Annotated[Line, about(_("Emission source"), max_length=20)] = ""
    subject: Annotated[Subject, choice(_("What was measured"), SUBJECTS)] = INDEX
    value: Annotated[float, about(_("Index, or ppm"), ge=0, le=1e6)]
    measured_on: MeasuredOn
    credential: CredentialNumber

    @model_validator(mode="after")
    def _index_is_no_dilution(self) -> Self:
        if self.subject == INDEX and self.value > 100:
            raise refusal("value", _("An index is at most 100. For a dilution C give 10·log₁₀C."))
        return self


class WaterSample(Record):
    name: Annotated[Name, about(_("Outfall"))]
    outflow_m3_s: Annotated[
        float, about(_("Waste water leaving the site"), units.M3_S, gt=0, le=1e3)
    ]
    subject: Annotated[OdorantName, SUBSTANCE]
    value: Annotated[float, about(_("Concentration as measured"), units.MG_L, ge=0, le=1e6)]
    measured_on: MeasuredOn
    credential: CredentialNumber


class TallOutlet(Record):
    source: Annotated[Name, about(_("Emission source"), max_length=20)]
    rise_m: Annotated[float, about(_("Final rise of the plume"), units.M, ge=0, le=500)] = 0
    fmax_s_m3: Annotated[
        float | None, about(_("Fmax worked out elsewhere"), units.S_M3, ge=1e-12, le=1e6)
    ] = None


class Odour(Record):
    description: Annotated[Prose, about(_("What smells, and what is done about it"))] = ""
    buildings: Annotated[
        tuple[SiteBuilding, ...],
        about(
            _("Buildings on the site"),
            hint=_("Each is a rectangle of its width around the line from x, y to x₂, y₂."),
            max_length=200,
        ),
    ] = ()
    air: Annotated[
        tuple[AirSample, ...],
        about(
            _("Measurements in gas and air"),
            hint=_(
                "With no source, the air at the boundary is meant. An index needs an odour "
                "judge's licence, and a substance a laboratory's accreditation."
            ),
            max_length=100,
        ),
    ] = ()
    water: Annotated[
        tuple[WaterSample, ...], about(_("Measurements in waste water"), max_length=100)
    ] = ()
    tall_outlets: Annotated[
        tuple[TallOutlet, ...],
        about(
            _("More about outlets from 15 m"),
            hint=_("Optional. An outlet that is not listed has no rise, which is the safe side."),
            max_length=100,
        ),
    ] = ()

    @property
    def is_started(self) -> bool:
        return self != Odour()

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        refuse_repeats("buildings", "name", (each.name for each in self.buildings))
        refuse_repeats("tall_outlets", "source", (each.source for each in self.tall_outlets))
        return self
