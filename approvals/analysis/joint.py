"""A plan calculated together with the plans that can reach it (Art. 3 g)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from approvals.analysis.merging import Member
from approvals.workflow.models import Submission
from calculations.dispersion.exposure import Exposure
from calculations.dispersion.geometry import boundary_of, zone_around
from calculations.dispersion.modes import side_by_side
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.pollutants import emitted_codes, pollutants_of
from calculations.dispersion.site import Group, Site, Source
from calculations.records import Record
from portal.catalogue.extract import extract_for
from portal.plans.coordinates import Frame

_LEAST_PART = 0.0005


class Part(Record):
    facility: str
    submission: int | None  # None for the plan itself
    part: float  # of the plants' own concentration, from 0 to 1


class JointShare(Record):
    """The worst of the plan's deciding places, in its own metres."""

    code: str
    share: float
    limit: float
    x: float
    y: float
    parts: tuple[Part, ...]

    @property
    def exceeds(self) -> bool:
        return self.share > self.limit


def joint_shares(site: Site, frame: Frame, others: Sequence[Submission]) -> list[JointShare]:
    """For each substance that the site emits, and each group of which it emits a member."""
    from calculations.dispersion.places import Places
    from calculations.dispersion.search import Search

    members = [member for each in others if _reaches(member := Member(each, frame), site)]
    joint, owners = _joint_site(site, members)
    own = emitted_codes(site)
    pollutants = [each for each in pollutants_of(joint) if each.tlvc and own & each.factors.keys()]
    search = Search(joint)
    loads = [search.load_of(each) for each in pollutants]
    names = {None: site.name} | {each.submission.pk: each.submission.name for each in members}
    rows = []
    for pollutant, load, found in zip(
        pollutants, loads, Places(site, joint).wherever_decides(search, loads), strict=True
    ):
        worst = found.highest()
        [plumes] = search.plumes(worst.points, worst.wind_from_deg, worst.wind_ms, load)
        parts: Counter[int | None] = Counter()
        for number, value in enumerate(np.bincount(search.source_numbers, plumes)):
            parts[owners[number]] += value / (plumes.sum() or math.inf)
        rows.append(
            JointShare(
                code=pollutant.code,
                share=pollutant.share(worst.concentration[0]) or 0.0,
                limit=site.limit,
                x=worst.points[0, 0],
                y=worst.points[0, 1],
                parts=tuple(
                    Part(facility=names[pk], submission=pk, part=part)
                    for pk, part in parts.most_common()
                    if part > _LEAST_PART or pk is None
                ),
            )
        )
    return rows


def _reaches(member: Member, site: Site) -> bool:
    """Whether the zone of exposure (Art. 6.11) of any of its sources meets the 500 m line."""
    theirs, zone = member.site, zone_around(boundary_of(site))
    exposure, tlvcs = Exposure(theirs), {each.code: each.tlvc for each in theirs.substances}
    for source in theirs.sources:
        xm = Outlet.of(source, theirs.climate).xm(1)
        radii_m = (
            exposure.radius_m(source.id, e.code, xm, tlvcs[e.code]) for e in source.emissions
        )
        distance_m = (
            zone.distance(shapely.Point(member.moved(source.x, source.y))) - source.length_m
        )
        if distance_m <= max(radii_m, default=-1):
            return True
    return False


def _joint_site(site: Site, members: Sequence[Member]) -> tuple[Site, list[int | None]]:
    """The site with the others' sources, and whose each source is. The background counts once."""
    substances = {each.code: each for member in members for each in member.site.substances}
    substances |= {each.code: each for each in site.substances}
    plants, owners = [list(site.sources)], list[int | None]([None] * len(site.sources))
    for member in members:
        theirs = list(_sources(member, site))
        plants.append(theirs)
        owners += [member.submission.pk] * len(theirs)
    groups = {
        code: Group(code=code, members=listed, limit=group.limit)
        for code, group in extract_for(substances).groups.items()
        if len(listed := tuple(each for each in group.members if each in substances)) > 1
    }
    top_ms = max([site.climate.wind_5pct_ms, *(m.site.climate.wind_5pct_ms for m in members)])
    changes = {
        "sources": tuple(side_by_side(plants)),
        "substances": tuple(substances.values()),
        "groups": tuple(groups.values()) if members else site.groups,
        "climate": site.climate.model_copy(update={"wind_5pct_ms": top_ms}),
    }
    return site.model_copy(update=changes), owners


def _sources(member: Member, site: Site) -> Iterator[Source]:
    """Each keeps its own plan's ΔT and η."""
    merged: dict[str, dict[str, Any]] = {}
    for code in sorted(emitted_codes(member.site)):
        for data in member.sources(code, site.climate.air_temperature_c):
            rates = [
                each | {"g_s": each["g_s"] / site.climate.relief} for each in data["emissions"]
            ]
            merged.setdefault(data["id"], data | {"emissions": []})["emissions"] += rates
    return (Source.model_validate(data) for data in merged.values())
