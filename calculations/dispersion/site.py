"""The site file, `tlve-site/1`: everything that a dispersion calculation needs."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    StringConstraints,
    ValidationError,
    model_validator,
)

from calculations import units
from calculations.dispersion.site_checks import (
    MAX_NODES,
    MAX_RECEPTORS,
    MAX_SOURCES,
    MAX_SUBSTANCES,
    outlet_problems,
    refuse_long_lists,
    shape_problems,
    site_problems,
)
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import MAX_PROBLEMS, Record, about, load_json, parse, problems_in

MAX_FILE_BYTES = 32 * 2**20
DAILY_TO_SINGLE_TLVC = 10  # Art. 5.4

# Strict, so that `true` or "12" is refused rather than taken for a number.
Number = Annotated[float, Field(strict=True)]
Whole = Annotated[int, Field(strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Key = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]
Status = Literal["operating", "reconstruction", "construction"]
Kind = Literal["point", "line", "area"]


class Climate(Record):
    stratification: Annotated[Number, about(_("Stratification coefficient A"), ge=1, le=500)] = 200
    relief: Annotated[Number, about(_("Relief coefficient η"), ge=1, le=10)] = 1
    air_temperature_c: Annotated[
        Number, about(_("Air temperature of the hottest month"), units.CELSIUS, ge=-60, le=60)
    ]
    wind_5pct_ms: Annotated[
        Number, about(_("Wind speed exceeded 5% of the time"), units.M_S, ge=0.5, le=50)
    ]


class Substance(Record):
    code: Annotated[Key, about(_("Code"))]
    name: Annotated[Name, about(_("Name"))]
    tlvc_single: Annotated[
        Number | None, about(_("Single TLVC"), units.MG_M3, ge=1e-12, le=1e6)
    ] = None
    tlvc_daily: Annotated[Number | None, about(_("Daily TLVC"), units.MG_M3, ge=1e-12, le=1e6)] = (
        None
    )
    background: Annotated[Number | None, about(_("Background"), units.MG_M3, ge=0, le=1e6)] = None

    @property
    def tlvc(self) -> float | None:
        """The limit that is judged against, in mg/m³ (Art. 5.4)."""
        if self.tlvc_single is None and self.tlvc_daily is not None:
            return DAILY_TO_SINGLE_TLVC * self.tlvc_daily
        return self.tlvc_single


class Group(Record):
    code: Annotated[Key, about(_("Code"))]
    members: Annotated[tuple[Key, ...], about(_("Members"), min_length=2, max_length=50)]
    limit: Annotated[Number, about(_("Limit of the sum of shares"), ge=0.01, le=100)] = 1


class Emission(Record):
    code: Annotated[Key, about(_("Substance"))]
    g_s: Annotated[Number, about(_("Emission rate"), units.G_S, ge=0, le=1e7)]
    t_year: Annotated[Number | None, about(_("Yearly emission"), units.T_YEAR, ge=0, le=1e9)] = None
    settling: Annotated[Number, about(_("Settling coefficient F"), ge=1, le=3)] = 1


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


class Receptor(Record):
    id: Annotated[Key, about(_("Name"))]
    x: Annotated[Coordinate, about("x", units.M)]
    y: Annotated[Coordinate, about("y", units.M)]


class Grid(Record):
    x_min: Annotated[Coordinate, about(_("West edge"), units.M)]
    x_max: Annotated[Coordinate, about(_("East edge"), units.M)]
    y_min: Annotated[Coordinate, about(_("South edge"), units.M)]
    y_max: Annotated[Coordinate, about(_("North edge"), units.M)]
    step_m: Annotated[Number, about(_("Step"), units.M, ge=0.01, le=1e5)]

    @property
    def columns(self) -> int:
        return self._nodes_along(self.x_max - self.x_min)

    @property
    def rows(self) -> int:
        return self._nodes_along(self.y_max - self.y_min)

    @property
    def nodes(self) -> int:
        return self.columns * self.rows

    def _nodes_along(self, span_m: float) -> int:
        # The allowance keeps the far edge when 0.3 / 0.1 comes out just below 3.
        return math.floor(span_m / self.step_m + 1e-6) + 1

    @model_validator(mode="after")
    def _check(self) -> Self:
        for axis, low, high in (("x", self.x_min, self.x_max), ("y", self.y_min, self.y_max)):
            if high < low:
                raise refusal(
                    f"{axis}_max",
                    _("Must be at least {axis}_min, which is {low:.10g}, but is {high:.10g}."),
                    axis=axis,
                    low=low,
                    high=high,
                )
        if self.nodes > MAX_NODES:
            raise refusal(
                "step_m",
                _(
                    "The grid has {nodes:,} nodes, and the limit is {most:,}. "
                    "Use a longer step or a smaller grid."
                ),
                nodes=self.nodes,
                most=MAX_NODES,
            )
        return self


class Site(Record):
    format: Literal["tlve-site/1"]
    name: Annotated[Name, about(_("Name"))]
    status: Annotated[Status, about(_("Status"))]
    protected_area: Annotated[Flag, about(_("In a resort or protected area"))] = False
    full_background: Annotated[Flag, about(_("Carry the whole background"))] = False
    population: Annotated[Number | None, about(_("Population"), ge=0, le=1e8)] = None
    boundary: Annotated[
        tuple[tuple[Coordinate, Coordinate], ...] | None,
        about(_("Boundary"), units.M, min_length=3, max_length=5000),
    ] = None
    climate: Climate
    substances: Annotated[tuple[Substance, ...], Field(min_length=1, max_length=MAX_SUBSTANCES)]
    groups: Annotated[tuple[Group, ...], Field(max_length=MAX_SUBSTANCES)] = ()
    sources: Annotated[tuple[Source, ...], Field(min_length=1, max_length=MAX_SOURCES)]
    receptors: Annotated[tuple[Receptor, ...], Field(max_length=MAX_RECEPTORS)] = ()
    grid: Grid | None = None

    @property
    def limit(self) -> float:
        """The highest share of TLVC that complies (Art. 5.3)."""
        return 0.8 if self.protected_area else 1.0

    @model_validator(mode="before")
    @classmethod
    def _check_lengths(cls, data: Any) -> Any:
        if isinstance(data, dict):
            refuse_long_lists(data)
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problems := site_problems(self):
            raise InputError(problems[:MAX_PROBLEMS])
        return self


def read_site(content: bytes | str) -> Site:
    """Read a site file, or raise an InputError that names each faulty field and the cause."""
    if isinstance(content, str):
        content = content.removeprefix("\ufeff")
    return parse(Site, load_json(content))
