"""Several filed plans as one site, for one substance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from approvals.analysis.filed import filed_site
from approvals.analysis.temporary import site_on
from approvals.workflow.models import Submission
from calculations.dispersion.maps import choose_grid
from calculations.dispersion.modes import side_by_side
from calculations.dispersion.site import Site, Source
from calculations.dispersion.site_checks import MAX_RECEPTORS
from calculations.records import parse
from portal.catalogue.extract import SubstanceEntry
from portal.core.clock import today
from portal.plans.coordinates import Frame, Point

_MOST_LINE_POINTS = 72
_LONGEST_NAME = 180
_ON_LINE = "#"


@dataclass(frozen=True)
class Member:
    """A plan, seen from the common frame."""

    submission: Submission
    common: Frame

    @cached_property
    def site(self) -> Site:
        """At the rates and heights that hold today."""
        snapshot = self.submission.filing.snapshot
        return site_on(today(), filed_site(self.submission), snapshot.plan, snapshot.streams)

    def moved(self, x: float, y: float) -> Point:
        own = Frame.of(self.submission.filing.snapshot.plan)
        assert own is not None  # a plan cannot be submitted without its position
        east, north = own.to_world(x, y, self.common.zone)
        return round(east - self.common.origin[0], 3), round(north - self.common.origin[1], 3)

    def sources(self, code: str, air_temperature_c: float) -> Iterator[dict[str, Any]]:
        """Each keeps its own plan's ΔT and η, the latter as a factor of its rate (6.1)."""
        climate = self.site.climate
        for source in self.site.sources:
            rates = [
                {"code": code, "g_s": each.g_s * climate.relief, "settling": each.settling}
                | {"modes": each.modes}
                for each in source.emissions
                if each.code == code
            ]
            if not rates:
                continue
            data: dict[str, Any] = source.model_dump() | {
                "id": f"{self.submission.number} {source.id}"
            }
            data["x"], data["y"] = self.moved(source.x, source.y)
            if source.kind != "point":
                data["x2"], data["y2"] = self.moved(*source.end)
            if source.temperature_c is not None:
                data["temperature_c"] += air_temperature_c - climate.air_temperature_c
            yield data | {"emissions": rates}

    def places(self, code: str, line_points: int) -> Iterator[dict[str, Any]]:
        """Its sensitive places, and points of its 500 m line, each with the worst alone."""
        result = self.submission.filing.result
        named = [
            (f"{row + 1}. {each.id[:_LONGEST_NAME]}", each.x, each.y)
            for row, each in enumerate(case for case in result.receptors if case.code == code)
        ]
        fractions = np.arange(line_points) / line_points
        ring = shapely.LineString(result.line).interpolate(fractions, normalized=True)
        points = [(case.x, case.y) for case in result.limit_line if case.code == code]
        points += shapely.get_coordinates(ring).tolist()
        named += [(f"{_ON_LINE}{row}", *point) for row, point in enumerate(points)]
        for name, x, y in named:
            east, north = self.moved(x, y)
            yield {"id": f"{self.submission.number} {name}", "x": east, "y": north}

    def background(self, code: str) -> float:
        verdicts = self.submission.filing.result.verdicts
        return next(verdict.background for verdict in verdicts if verdict.code == code)


def origin_of(name: str) -> tuple[str, str]:
    """A merged source's or place's plan number and own name, which is empty on a 500 m line."""
    number, _space, own = name.partition(" ")
    return number, "" if own.startswith(_ON_LINE) else own


def merged_site(name: str, members: Sequence[Member], substance: SubstanceEntry) -> Site:
    """The strictest of the plans' backgrounds, top wind speeds and limits holds for all."""
    code, climates = substance.code, [member.site.climate for member in members]
    air_temperature_c = climates[0].air_temperature_c
    line_points = min(_MOST_LINE_POINTS, MAX_RECEPTORS // 2 // len(members))
    plants = [
        [parse(Source, data) for data in member.sources(code, air_temperature_c)]
        for member in members
    ]
    data = {
        "format": "tlve-site/1",
        "name": name,
        "status": "operating",
        "doubts": [],  # each plan's own result gives them
        "protected_area": any(member.site.protected_area for member in members),
        "climate": {
            "air_temperature_c": air_temperature_c,
            "wind_5pct_ms": max(climate.wind_5pct_ms for climate in climates),
        },
        "substances": [
            substance.model_dump(include={"code", "name", "tlvc_single", "tlvc_daily"})
            | {"background": max(member.background(code) for member in members)}
        ],
        "sources": [each.model_dump() for each in side_by_side(plants)],
        "receptors": [place for member in members for place in member.places(code, line_points)],
    }
    return parse(Site, data | {"grid": choose_grid(parse(Site, data))})
