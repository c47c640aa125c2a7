"""A result with all that it takes to show it, whether a draft's, a filed or a cumulative one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from calculations.dispersion.geometry import outline, zone_parts
from calculations.dispersion.maps import Isoline, isolines
from calculations.dispersion.result import ReceptorResult, Result, Verdict, WorstCase
from calculations.dispersion.site import Site
from calculations.messages import gettext_noop, refusal
from portal.catalogue.extract import Extract, extract_for
from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame
from portal.plans.derived import Derived
from portal.plans.ground import GroundUsed
from portal.plans.mapping import map_setup
from portal.plans.naming import PlanNames
from portal.runs.actions import plan_of, require_done
from portal.runs.models import Run
from portal.runs.statements import excess_statements


@dataclass(frozen=True)
class Line:
    """A substance or group, as a row of Annex 8."""

    name: str
    verdict: Verdict
    receptor: ReceptorResult | None  # the worst of the places that decide, or else of any
    on_line: WorstCase

    @property
    def code(self) -> str:
        return self.verdict.code

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}"

    @property
    def background_share(self) -> float | None:
        return self.verdict.background / self.verdict.tlvc if self.verdict.tlvc else None


@dataclass(frozen=True)
class Calculated:
    name: str
    site: Site
    result: Result
    catalogue: Extract
    frame: Frame | None
    map_setup: dict[str, Any]
    url: str  # of its page, under which the point, source and isoline routes lie
    ground: GroundUsed | None = field(default=None, kw_only=True)
    plan: PlanContent | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, run: Run) -> "Calculated":
        plan, site = plan_of(require_done(run)), run.site
        return cls(
            name=site.name,
            site=site,
            result=run.result,
            catalogue=extract_for(e.code for source in site.sources for e in source.emissions),
            frame=Frame.of(run.content),
            map_setup=map_setup(run.content, plan.facility_id),
            url=run.get_absolute_url(),
            ground=Derived(plan.facility, run.content).surroundings.used,
            plan=run.content,
        )

    @cached_property
    def lines(self) -> list[Line]:
        worst: dict[str, ReceptorResult] = {}
        for row in sorted(self.result.receptors, key=lambda r: (r.decides, r.concentration)):
            worst[row.code] = row
        return [
            Line(self.catalogue.name_of(verdict.code), verdict, worst.get(verdict.code), on_line)
            for verdict, on_line in zip(self.result.verdicts, self.result.limit_line, strict=True)
        ]

    @property
    def worst(self) -> Line:
        """An excess comes first, since a higher share that is all background may still comply."""
        return max(self.lines, key=lambda e: (e.verdict.complies is False, e.verdict.share or 0))

    @property
    def first_shown(self) -> Line:
        """In a plan that complies, the map opens on ground that is over the limit, if any is."""
        highest = max(self.result.excess, key=lambda each: each.share, default=None)
        return self.line(highest.code) if highest and self.result.complies else self.worst

    @property
    def excess(self) -> list[str]:
        return excess_statements(self.result, self.catalogue)

    def line(self, code: str | None) -> Line:
        """The chosen substance or group, or with no choice the worst."""
        found = next((each for each in self.lines if each.code == code), None)
        if code and found is None:
            raise refusal(
                "code", gettext_noop("The site emits no substance or group {code}."), code=code
            )
        return found or self.worst

    @cached_property
    def names(self) -> PlanNames:
        return PlanNames(self.catalogue, self.plan)

    def receptors(self, code: str) -> list[ReceptorResult]:
        rows = (row for row in self.result.receptors if row.code == code)
        return sorted(rows, key=lambda row: -row.concentration)

    def explain(self, code: str, x: float, y: float) -> WorstCase:
        from calculations.dispersion.engine import explain_point

        return explain_point(self.site, code, x, y)

    def isolines(self, code: str) -> list[Isoline]:
        return isolines(self.site, self.result, code)

    def map_data(self, code: str) -> dict[str, Any]:
        """What `static/js/results-map.js` draws."""
        zones = {
            zone.id: list(map(outline, zone_parts(zone, self.site))) for zone in self.site.zones
        }
        return {
            "setup": self.map_setup,
            "limit": self.result.limit,
            "isolines": [line.model_dump() for line in self.isolines(code)],
            "outlines": [{"boundary": self.result.boundary, "line": self.result.line}],
            "sources": [
                {"id": s.id, "label": self.names.source(s.id), "corners": s.corners}
                for s in self.site.sources
            ],
            "receptors": [receptor.model_dump() for receptor in self.site.receptors],
            "zones": [
                {"id": row.id, "outlines": zones[row.id], "x": row.x, "y": row.y}
                for row in self.result.receptors
                if row.code == code and row.id in zones
            ],
            "excess": [each.model_dump() for each in self.result.excess if each.code == code],
        }

    def geojson(self, codes: Sequence[str]) -> dict[str, Any]:
        """RFC 7946 allows only longitude and latitude, so the facility needs its position."""
        if (frame := self.frame) is None:
            raise refusal("", gettext_noop("Give the facility's position, and calculate again."))
        features = [
            {
                "type": "Feature",
                "properties": {"code": code, "name": self.line(code).name, "share": line.share},
                "geometry": {
                    "type": "MultiLineString",
                    "coordinates": [
                        [[round(degrees, 7) for degrees in frame.to_world(*xy)] for xy in path]
                        for path in line.paths
                    ],
                },
            }
            for code in codes
            for line in self.isolines(code)
        ]
        return {"type": "FeatureCollection", "name": self.name, "features": features}
