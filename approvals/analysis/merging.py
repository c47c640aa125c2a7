"""Several filed plans as one site, for one substance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.ops import substring

from approvals.analysis.filed import filed_site
from approvals.analysis.temporary import site_on
from approvals.workflow.models import Submission
from calculations.dispersion.geometry import outline, zone_parts
from calculations.dispersion.maps import choose_grid
from calculations.dispersion.modes import side_by_side
from calculations.dispersion.result import ReceptorResult
from calculations.dispersion.site import Site, Source
from calculations.dispersion.site_checks import MAX_RECEPTORS
from calculations.messages import InputError
from calculations.records import parse
from portal.catalogue.extract import SubstanceEntry
from portal.core.clock import today
from portal.plans.coordinates import Frame, Point

_MOST_LINE_POINTS = 72
_LONGEST_NAME = 180
_ON_LINE = "#"
_SPAN_M = 1000
_STRIP_M = 0.05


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

    def moved_all(self, points: Iterable[Sequence[float]]) -> tuple[Point, ...]:
        """By one shift and turn, since a projection for each of a town's houses is slow."""
        origin, turn = self._shift_and_turn
        return tuple((z.real, z.imag) for z in (origin + turn * complex(x, y) for x, y in points))

    @cached_property
    def _shift_and_turn(self) -> tuple[complex, complex]:
        origin = complex(*self.moved(0, 0))
        turn = complex(*self.moved(_SPAN_M, 0)) - origin
        return origin, turn / abs(turn)  # not scaled, or a house at 500 m might cease to decide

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
        named = [(name, case.x, case.y) for name, case in self._cases(code)]
        fractions = np.arange(line_points) / line_points
        ring = shapely.LineString(result.line).interpolate(fractions, normalized=True)
        points = [(case.x, case.y) for case in result.limit_line if case.code == code]
        points += shapely.get_coordinates(ring).tolist()
        named += [(f"{_ON_LINE}{row}", *point) for row, point in enumerate(points)]
        for name, x, y in named:
            east, north = self.moved(x, y)
            yield {"id": f"{self.submission.number} {name}", "x": east, "y": north}

    def zones(self, code: str) -> Iterator[dict[str, Any]]:
        """Those of its places that decide and have an extent, under the names of `places`."""
        zones = {each.id: each for each in self.site.zones}
        for name, case in self._cases(code):
            if case.decides and (zone := zones.get(case.id)):
                parts = zone.outlines or _strips_along(zone_parts(zone, self.site))
                parts = tuple(map(self.moved_all, parts))
                yield {"id": f"{self.submission.number} {name}", "parts": parts}

    def _cases(self, code: str) -> Iterator[tuple[str, ReceptorResult]]:
        cases = (case for case in self.submission.filing.result.receptors if case.code == code)
        return ((f"{n}. {case.id[:_LONGEST_NAME]}", case) for n, case in enumerate(cases, start=1))

    def background(self, code: str) -> float:
        verdicts = self.submission.filing.result.verdicts
        return next(verdict.background for verdict in verdicts if verdict.code == code)


def _strips_along(shapes: NDArray[np.object_]) -> tuple[tuple[Point, ...], ...]:
    """A zone's outline can have no hole, so each ring becomes a thin strip with a small gap."""
    lines = (substring(ring, 0, ring.length - 4 * _STRIP_M) for ring in shapely.get_rings(shapes))
    return tuple(outline(each.buffer(_STRIP_M, quad_segs=1)) for each in lines)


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
    places = [place for member in members for place in member.places(code, line_points)]
    is_whole = any(member.site.full_background for member in members)
    data: dict[str, Any] = {
        "format": "tlve-site/1",
        "name": name,
        "status": "construction" if is_whole else "operating",
        "full_background": is_whole,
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
        "receptors": places,
    }
    data["grid"] = choose_grid(parse(Site, data))
    # A zone's worst point moves with the other plants, and with today's heights and rates.
    zones = {zone["id"]: zone for member in members for zone in member.zones(code)}
    points = [each for each in places if each["id"] not in zones]
    try:
        return parse(Site, data | {"receptors": points, "zones": list(zones.values())})
    except InputError:  # too many for one run, so each keeps the point that its plan found
        return parse(Site, data)
