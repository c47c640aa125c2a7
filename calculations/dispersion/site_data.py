"""What a site holds beside its sources: climate, substances, places and grid."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calculations import units
from calculations.dispersion.site_fields import (
    MAX_NODES,
    MAX_PARTS,
    MAX_RECEPTORS,
    MAX_SOURCES,
    MAX_SPAN_M,
    MAX_SUBSTANCES,
    MAX_ZONES,
    Coordinate,
    Flag,
    Key,
    Name,
    Number,
    Outline,
    Status,
)
from calculations.dispersion.source import Source
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record, about

DAILY_TO_SINGLE_TLVC = 10  # Art. 5.4


class Climate(Record):
    stratification: Annotated[Number, about(_("Stratification coefficient A"), ge=1, le=500)] = 200
    relief: Annotated[Number, about(_("Relief coefficient η"), ge=1, le=10)] = 1
    air_temperature_c: Annotated[
        Number, about(_("Air temperature of the hottest month"), units.CELSIUS, ge=-60, le=60)
    ]
    wind_5pct_ms: Annotated[
        Number, about(_("Wind speed exceeded 5% of the time"), units.M_S, ge=0.5, le=50)
    ]
    xm_factor: Annotated[Number, about(_("Factor on Xm"), ge=0.1, le=1)] = 1  # for trials on relief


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
    particulate: Annotated[Flag | None, about(_("Particulate"))] = None  # None: by its code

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


class Receptor(Record):
    id: Annotated[Key, about(_("Name"))]
    x: Annotated[Coordinate, about("x", units.M)]
    y: Annotated[Coordinate, about("y", units.M)]


class Zone(Record):
    """A sensitive place with an extent, whole or in parts, or one known only by its distance."""

    id: Annotated[Key, about(_("Name"))]
    outline: Annotated[
        Outline | None, about(_("Outline"), units.M, min_length=3, max_length=5000)
    ] = None
    parts: Annotated[
        tuple[Annotated[Outline, Field(min_length=3)], ...] | None,
        about(_("Outlines of its parts"), units.M, min_length=1, max_length=MAX_PARTS),
    ] = None
    distance_m: Annotated[
        Number | None, about(_("Distance from the boundary"), units.M, ge=0, le=MAX_SPAN_M)
    ] = None

    @model_validator(mode="after")
    def _given_one_way(self) -> Self:
        if [self.outline, self.parts, self.distance_m].count(None) != 2:
            raise refusal("outline", _("Give one of the outline, the parts and the distance."))
        return self

    @property
    def outlines(self) -> tuple[Outline, ...]:
        return self.parts or ((self.outline,) if self.outline else ())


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


class SiteData(Record):
    """A site's fields. `Site` adds the rules that hold between them."""

    format: Literal["tlve-site/1"]
    name: Annotated[Name, about(_("Name"))]
    status: Annotated[Status, about(_("Status"))]
    protected_area: Annotated[Flag, about(_("In a resort or protected area"))] = False
    full_background: Annotated[Flag, about(_("Carry the whole background"))] = False
    full_group_background: Annotated[
        Flag, about(_("A group carries the background of all its members"))
    ] = False
    total_dust: Annotated[Flag, about(_("Judge all dusts together"))] = False
    population: Annotated[Number | None, about(_("Population"), ge=0, le=1e8)] = None
    boundary: Annotated[
        Outline | None,
        about(_("Boundary"), units.M, min_length=3, max_length=5000),
    ] = None
    climate: Climate
    substances: Annotated[tuple[Substance, ...], Field(min_length=1, max_length=MAX_SUBSTANCES)]
    groups: Annotated[tuple[Group, ...], Field(max_length=MAX_SUBSTANCES)] = ()
    sources: Annotated[tuple[Source, ...], Field(min_length=1, max_length=MAX_SOURCES)]
    receptors: Annotated[tuple[Receptor, ...], Field(max_length=MAX_RECEPTORS)] = ()
    zones: Annotated[tuple[Zone, ...], Field(max_length=MAX_ZONES)] = ()
    grid: Grid | None = None

    @property
    def limit(self) -> float:
        """The highest share of TLVC that complies (Art. 5.3)."""
        return 0.8 if self.protected_area else 1.0
