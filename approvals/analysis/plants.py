"""A plan and its neighbours in that plan's metres and climate, and which of them reach which."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely

from approvals.analysis.merging import Member
from calculations.dispersion.exposure import EXPOSURE_SHARE, Exposure
from calculations.dispersion.geometry import LINE_DISTANCE_M, boundary_of, shape_of
from calculations.dispersion.modes import mode_names, modes_of
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.pollutants import emitted_codes, pollutants_of
from calculations.dispersion.site import Climate, Site, Source, Substance
from portal.catalogue.extract import Extract


@dataclass(frozen=True, eq=False)
class Plant:
    site: Site
    submission: int | None = None  # both None for the plan itself
    facility: int | None = None

    @classmethod
    def of(cls, member: Member, climate: Climate) -> Self:
        """It keeps its own ΔT, η and 5% wind."""
        theirs, submission = member.site, member.submission
        changes = {
            "name": submission.name,
            "sources": tuple(_sources(member, climate)),
            "climate": climate.model_copy(update={"wind_5pct_ms": theirs.climate.wind_5pct_ms}),
            **_places(member),
        }
        return cls(theirs.model_copy(update=changes), submission.pk, submission.facility_id)

    def judged_by(self, catalogue: Extract) -> Self:
        """With each TLVC that has been tightened, or first set, since the site was built."""
        substances = (
            with_lower_tlvc(each, entry.for_a_site) if entry else each
            for each in self.site.substances
            for entry in [catalogue.entry(each.code)]
        )
        return replace(self, site=self.site.model_copy(update={"substances": tuple(substances)}))

    def reaches(self, other: "Plant") -> bool:
        """Whether a zone of exposure (Art. 6.11) meets the other's 500 m line.

        That of any one source, or of them all, since many small ones reach as far as their sum.
        """
        shapes, radii_m = self._exposure
        return bool((shapely.distance(other._boundary, shapes) - LINE_DISTANCE_M <= radii_m).any())

    @cached_property
    def _boundary(self) -> shapely.Geometry:
        return boundary_of(self.site)

    @cached_property
    def _exposure(self) -> tuple[list[shapely.Geometry], list[float]]:
        site = self.site
        exposure, tlvcs = Exposure(site), {each.code: each.tlvc for each in site.substances}
        emitting = [source for source in site.sources if source.emissions]
        radii_m = (
            max(exposure.radius_m(source.id, e.code, xm, tlvcs[e.code]) for e in source.emissions)
            for source in emitting
            for xm in [Outlet.of(source, site.climate).xm(1)]
        )
        of_all_m = max(
            (
                exposure.reach_m(each.factors, EXPOSURE_SHARE * each.tlvc)
                for each in pollutants_of(site)
                if each.tlvc
            ),
            default=0,
        )
        return list(map(shape_of, emitting)), [max(each, of_all_m) for each in radii_m]


def with_lower_tlvc(substance: Substance, other: Substance) -> Substance:
    if (other.tlvc or math.inf) < (substance.tlvc or math.inf):
        return substance.model_copy(update=other.model_dump(include={"tlvc_single", "tlvc_daily"}))
    return substance


def without_repeats(plans: Sequence[Plant]) -> list[Plant]:
    """Of one facility's plans. A renewal often has the very sources of the plan in force."""
    if len(plans) == 1:
        return list(plans)
    unnamed = (tuple(e.model_copy(update={"id": ""}) for e in p.site.sources) for p in plans)
    return list(dict(zip(unnamed, plans, strict=True)).values())


def one_at_a_time(plans: Sequence[Plant]) -> list[Source]:
    """The sources of one facility's plans, with each plan as modes of its own."""
    if len(plans) == 1:
        return list(plans[0].site.sources)
    sources = []
    for plan in plans:
        every = mode_names(plan.site.sources) or [""]
        for source in plan.site.sources:
            emissions = tuple(
                each.model_copy(update={"modes": tuple(f"{plan.submission} {m}" for m in modes)})
                for each in source.emissions
                for modes in [modes_of(source, each) or every]
            )
            sources.append(source.model_copy(update={"modes": (), "emissions": emissions}))
    return sources


def _sources(member: Member, climate: Climate) -> Iterator[Source]:
    merged: dict[str, dict[str, Any]] = {}
    for code in sorted(emitted_codes(member.site)):
        for data in member.sources(code, climate.air_temperature_c):
            rates = [each | {"g_s": each["g_s"] / climate.relief} for each in data["emissions"]]
            merged.setdefault(data["id"], data | {"emissions": []})["emissions"] += rates
    return (Source.model_validate(data) for data in merged.values())


def _places(member: Member) -> dict[str, Any]:
    site, moved = member.site, member.moved_all
    # Sources that emit nothing are dropped, but they still span a site that has no boundary.
    fence = site.boundary or shapely.get_coordinates(_with_area(boundary_of(site)))
    places = moved((each.x, each.y) for each in site.receptors)
    return {
        "boundary": moved(np.asarray(fence).tolist()),
        "receptors": tuple(
            each.model_copy(update={"x": x, "y": y})
            for each, (x, y) in zip(site.receptors, places, strict=True)
        ),
        "zones": tuple(
            each.model_copy(
                update={"outline": None, "parts": tuple(map(moved, each.outlines)) or None}
            )
            for each in site.zones
        ),
    }


def _with_area(hull: shapely.Geometry) -> shapely.Geometry:
    return hull if hull.area else hull.buffer(0.001, quad_segs=1)
