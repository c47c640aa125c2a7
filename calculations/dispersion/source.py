"""An emission source of a site: its shape, its outlet and what it emits."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import ModelWrapValidatorHandler, ValidationError, model_validator

from calculations import units
from calculations.dispersion.site_fields import (
    MAX_SUBSTANCES,
    Coordinate,
    Key,
    Kind,
    Number,
    Whole,
    problem_at,
)
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import Record, about, problems_in

MIN_LENGTH_M = 0.01

Modes = Annotated[tuple[Key, ...], about(_("Operating modes"), max_length=100)]


class Emission(Record):
    code: Annotated[Key, about(_("Substance"))]
    g_s: Annotated[Number, about(_("Emission rate"), units.G_S, ge=0, le=1e7)]
    t_year: Annotated[Number | None, about(_("Yearly emission"), units.T_YEAR, ge=0, le=1e9)] = None
    settling: Annotated[Number, about(_("Settling coefficient F"), ge=1, le=3)] = 1
    modes: Modes = ()  # where it runs in fewer modes than its source, as a reserve fuel does


class Source(Record):
    id: Annotated[Key, about(_("Number"))]
    kind: Annotated[Kind, about(_("Kind"))]
    x: Annotated[Coordinate, about("x", units.M)]
    y: Annotated[Coordinate, about("y", units.M)]
    x2: Annotated[Coordinate | None, about("x₂", units.M)] = None
    y2: Annotated[Coordinate | None, about("y₂", units.M)] = None
    width_m: Annotated[Number | None, about(_("Width"), units.M, ge=0.01, le=20_000)] = None
    height_m: Annotated[Number, about(_("Height"), units.M, ge=0, le=1000)]
    diameter_m: Annotated[Number | None, about(_("Diameter"), units.M, ge=0, le=200)] = None
    outlet_length_m: Annotated[
        Number | None, about(_("Outlet length"), units.M, ge=0.001, le=1000)
    ] = None
    outlet_width_m: Annotated[
        Number | None, about(_("Outlet width"), units.M, ge=0.001, le=200)
    ] = None
    speed_ms: Annotated[Number | None, about(_("Exit speed"), units.M_S, ge=0, le=500)] = None
    flow_m3s: Annotated[Number | None, about(_("Flow"), units.M3_S, ge=1e-6, le=1e5)] = None
    temperature_c: Annotated[
        Number | None, about(_("Gas temperature"), units.CELSIUS, ge=-100, le=2500)
    ] = None
    count: Annotated[Whole, about(_("Number of like stacks"), ge=1, le=10_000)] = 1
    emissions: Annotated[tuple[Emission, ...], about(_("Emissions"), max_length=MAX_SUBSTANCES)]
    modes: Modes = ()  # with none it always runs

    @property
    def end(self) -> tuple[float, float]:
        """The far end of the centre line, which for a point is the point itself."""
        return (self.x if self.x2 is None else self.x2, self.y if self.y2 is None else self.y2)

    @property
    def length_m(self) -> float:
        return math.dist((self.x, self.y), self.end)

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The point, the line's two ends, or the area's four corners in order."""
        if self.kind == "point":
            return [(self.x, self.y)]
        (x1, y1), (x2, y2) = (self.x, self.y), self.end
        if self.width_m is None:
            return [(x1, y1), (x2, y2)]
        scale = self.width_m / 2 / self.length_m
        dx, dy = (y1 - y2) * scale, (x2 - x1) * scale
        return [(x1 - dx, y1 - dy), (x2 - dx, y2 - dy), (x2 + dx, y2 + dy), (x1 + dx, y1 + dy)]

    @model_validator(mode="wrap")
    @classmethod
    def _checked_and_named(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Put the source's id in every problem, since nobody counts to `sources[137]`."""
        try:
            source = validate(data)
        except ValidationError as error:
            name = data.get("id") if isinstance(data, dict) else None
            if not isinstance(name, str) or not name.isprintable() or not name.strip():
                raise
            problems = problems_in(error)
        else:
            name = source.id
            problems = [*shape_problems(source), *outlet_problems(source)]
            if not problems:
                return source
        raise InputError(
            Problem(each.place, message(_("Source {id}: {cause}"), id=name[:200], cause=each.cause))
            for each in problems
        )


def shape_problems(source: Source) -> Iterator[Problem]:
    """The fields that each kind of source needs, and those that it cannot have."""
    required = {"point": (), "line": ("x2", "y2"), "area": ("x2", "y2", "width_m")}[source.kind]
    foreign = {
        "point": ("x2", "y2", "width_m", "flow_m3s"),
        "line": ("width_m", "outlet_length_m", "outlet_width_m"),
        "area": ("flow_m3s", "outlet_length_m", "outlet_width_m"),
    }[source.kind]
    missing = [name for name in required if getattr(source, name) is None]
    for name in missing:
        yield problem_at(name, _("A source of kind {kind} needs this."), kind=source.kind)
    for name in foreign:
        if getattr(source, name) is not None:
            yield problem_at(name, _("A source of kind {kind} cannot have this."), kind=source.kind)
    if source.kind != "point" and source.count != 1:
        yield problem_at("count", _("A source of kind {kind} cannot have this."), kind=source.kind)
    if required and not missing and source.length_m < MIN_LENGTH_M:
        yield problem_at("x2", _("Both ends lie at one place. Move one, or make this a point."))
    fractions = set()
    for index, each in enumerate(source.emissions):
        if source.modes and not set(each.modes) <= set(source.modes):
            yield problem_at(
                f"emissions[{index}].modes", _("Name only modes in which the source runs.")
            )
        if (each.code, each.settling, frozenset(each.modes)) in fractions:
            yield problem_at(
                f"emissions[{index}].code",
                _("{name} is listed twice with the same settling coefficient."),
                name=each.code,
            )
        fractions.add((each.code, each.settling, frozenset(each.modes)))


def outlet_problems(source: Source) -> Iterator[Problem]:
    """An outlet is described in one way, and whole."""
    sides = {"outlet_length_m": source.outlet_length_m, "outlet_width_m": source.outlet_width_m}
    rectangular = source.kind == "point" and any(sides.values())
    lantern = source.kind == "line" and source.flow_m3s is not None
    if rectangular:
        for name in (name for name, side in sides.items() if side is None):
            yield problem_at(name, _("A rectangular outlet needs both its length and its width."))
    if source.diameter_m and rectangular:
        yield problem_at("diameter_m", _("Give the diameter or the outlet's sides, not both."))
    if source.diameter_m and lantern:
        yield problem_at(
            "diameter_m", _("Give the flow of a lantern or the diameter of one outlet, not both.")
        )
    if lantern and not source.speed_ms:
        yield problem_at("speed_ms", _("A lantern needs an exit speed above 0."))
    elif (source.diameter_m or rectangular) and source.speed_ms is None:
        yield problem_at("speed_ms", _("An outlet needs its exit speed."))
    if source.speed_ms and not (source.diameter_m or rectangular or lantern):
        yield problem_at(
            "diameter_m",
            _("An exit speed needs the outlet's size. For a fugitive source leave both out."),
        )
