"""What stands where: the emission sources of Annex 5, the boundary and the places of Art. 10."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from calculations import units
from calculations.dispersion.site import Kind
from calculations.messages import gettext_noop as _
from calculations.methods.inputs import choice
from calculations.records import Record, about
from portal.plans.content.enterprise import WORLD_SYSTEMS, WorldSystem
from portal.plans.content.fields import MAX_SOURCES, Coordinate, Line, Name, refuse_repeats

PLACED_TABLES = ("sources", "receptors", "boundary", "zones")
SOURCE_KINDS = {"point": _("Point"), "line": _("Line"), "area": _("Area")}
ReceptorKind = Literal[
    "settlement",
    "child_care",
    "school",
    "university",
    "sport",
    "park",
    "health",
    "catering",
    "airport",
    "railway",
]
RECEPTOR_KINDS = {
    "settlement": _("Populated area"),
    "child_care": _("Child care centre"),
    "school": _("School"),
    "university": _("Higher education institution"),
    "sport": _("Sport centre"),
    "park": _("Park"),
    "health": _("Treatment or recreation institution"),
    "catering": _("Public catering"),
    "airport": _("Airport or airfield"),
    "railway": _("Railway station"),
}


class EmissionSource(Record):
    """A stack, vent or fugitive place. The site format says which fields each kind needs."""

    number: Annotated[Name, about(_("Number"), max_length=20)]
    name: Annotated[Line, about(_("Name"))] = ""
    kind: Annotated[Kind, choice(_("Kind"), SOURCE_KINDS)] = "point"
    height_m: Annotated[float, about(_("Height"), units.M, ge=0, le=1000)]
    diameter_m: Annotated[float | None, about(_("Diameter"), units.M, ge=0, le=200)] = None
    speed_ms: Annotated[float | None, about(_("Exit speed"), units.M_S, ge=0, le=500)] = None
    flow_m3s: Annotated[float | None, about(_("Flow"), units.M3_S, ge=0, le=1e7)] = None
    temperature_c: Annotated[
        float | None, about(_("Gas temperature"), units.CELSIUS, ge=-100, le=2500)
    ] = None
    x: Annotated[Coordinate, about("x")]
    y: Annotated[Coordinate, about("y")]
    x2: Annotated[Coordinate | None, about("x₂")] = None
    y2: Annotated[Coordinate | None, about("y₂")] = None
    width_m: Annotated[float | None, about(_("Width"), units.M, gt=0, le=20_000)] = None
    outlet_length_m: Annotated[float | None, about(_("Outlet length"), units.M, gt=0, le=1000)] = (
        None
    )
    outlet_width_m: Annotated[float | None, about(_("Outlet width"), units.M, gt=0, le=200)] = None
    count: Annotated[int, about(_("Like stacks"), ge=1, le=10_000)] = 1
    height_today_m: Annotated[
        float | None, about(_("Height until it is raised"), units.M, ge=0, le=1000)
    ] = None

    @property
    def is_to_be_raised(self) -> bool:
        return self.height_today_m is not None and self.height_today_m < self.height_m

    @property
    def is_fugitive(self) -> bool:
        return not (self.diameter_m or self.outlet_length_m or self.flow_m3s)


class Corner(Record):
    x: Annotated[Coordinate, about("x")]
    y: Annotated[Coordinate, about("y")]


class Receptor(Record):
    name: Annotated[Name, about(_("Name"))]
    kind: Annotated[ReceptorKind, choice(_("Kind"), RECEPTOR_KINDS)] = "settlement"
    x: Annotated[Coordinate, about("x")]
    y: Annotated[Coordinate, about("y")]


class Exclusion(Record):
    place: Annotated[Name, about(_("Its number on the map"), max_length=30)]
    reason: Annotated[Name, about(_("Why nobody there needs protection"))]


class Layout(Record):
    system: Annotated[
        Literal["local", WorldSystem],
        choice(
            _("Coordinates are given in"),
            {"local": _("Local metres")} | WORLD_SYSTEMS,
            hint=_("x runs east (longitude) and y north (latitude)."),
        ),
    ] = "local"
    grid_radius_m: Annotated[
        float | None,
        about(
            _("Reach of the results map"),
            units.M,
            hint=_("Leave empty for the portal to choose."),
            ge=100,
            le=50_000,
        ),
    ] = None
    grid_step_m: Annotated[
        float | None,
        about(
            _("Step of the results map"),
            units.M,
            hint=_("Leave empty for the portal to choose."),
            ge=1,
            le=5000,
        ),
    ] = None
    sources: Annotated[
        tuple[EmissionSource, ...],
        about(
            _("Emission sources"),
            hint=_(
                "A line or an area runs to x₂, y₂, and an area has a width. "
                "For a fugitive source leave the outlet and the temperature empty."
            ),
            max_length=MAX_SOURCES,
        ),
    ] = ()
    receptors: Annotated[
        tuple[Receptor, ...],
        about(
            _("Sensitive places"),
            hint=_("The nearest houses, schools and other places of Art. 10."),
            max_length=500,
        ),
    ] = ()
    boundary: Annotated[
        tuple[Corner, ...],
        about(
            _("Site boundary"),
            hint=_("Corners in order. With none, the outline of the sources is used."),
            max_length=500,
        ),
    ] = ()

    zones: Annotated[
        tuple[Receptor, ...],
        about(
            _("Villages and other sensitive areas"),
            hint=_(
                "One row for each corner, in order, all with the area's name. "
                "An area is judged at its worst point."
            ),
            max_length=2000,
        ),
    ] = ()
    exclusions: Annotated[
        tuple[Exclusion, ...],
        about(
            _("Places of the map to leave out"),
            hint=_(
                "The map's houses and other sensitive places are judged without being listed. "
                "Click one on the map to leave it out. The reviewer and the PDF show your reason."
            ),
            max_length=500,
        ),
    ] = ()

    @property
    def outlines(self) -> dict[str, list[Receptor]]:
        """The corners of each sensitive area, by its name."""
        found: dict[str, list[Receptor]] = {}
        for corner in self.zones:
            found.setdefault(corner.name, []).append(corner)
        return found

    @property
    def settlements(self) -> set[str]:
        return {each.name for each in (*self.receptors, *self.zones) if each.kind == "settlement"}

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        refuse_repeats("sources", "number", (source.number for source in self.sources))
        refuse_repeats("receptors", "name", (receptor.name for receptor in self.receptors))
        refuse_repeats("exclusions", "place", (each.place for each in self.exclusions))
        return self
