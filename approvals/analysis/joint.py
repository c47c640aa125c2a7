"""A plan calculated together with the plans that it can reach, or that can reach it (Art. 3 g)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from approvals.analysis.merging import Member
from approvals.analysis.plants import Plant, one_at_a_time, without_repeats
from approvals.workflow.models import Submission
from calculations.dispersion.modes import side_by_side
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import Pollutant, emitted_codes, pollutants_of
from calculations.dispersion.site import Group, Site
from calculations.records import Record
from portal.catalogue.extract import Extract, extract_for
from portal.plans.coordinates import Frame

if TYPE_CHECKING:
    from calculations.dispersion.findings import Findings
    from calculations.dispersion.search import Search

_LEAST_PART = 0.0005
REAL_PART = 0.01  # of the limit


class Part(Record):
    facility: str
    submission: int | None  # None for the plan itself
    part: float  # of the plants' own concentration, from 0 to 1


class JointShare(Record):
    """The worst of one plan's deciding places, in the metres of the plan that is judged."""

    code: str
    share: float
    limit: float
    x: float
    y: float
    parts: tuple[Part, ...]
    # Whose place it is, if a neighbour's.
    facility: str = ""
    submission: int | None = None

    @property
    def exceeds(self) -> bool:
        return self.share > self.limit


def joint_shares(site: Site, frame: Frame, others: Sequence[Submission]) -> list[JointShare]:
    """For each substance that the site emits, and each group of which it emits a member.

    Its own places are judged if a neighbour reaches them. A neighbour's are given where they
    exceed, and the site has a real part in that.
    """
    own = Plant(site)
    neighbours = [Plant.of(Member(each, frame), site.climate) for each in others]
    plants = [own, *neighbours]
    catalogue = extract_for({each.code for plant in plants for each in plant.site.substances})
    rows: list[JointShare] = []
    for host in [own, *filter(own.reaches, neighbours)]:
        visitors = [e for e in plants if e.facility != host.facility and e.reaches(host)]
        if visitors:
            rows += _at_places_of(host, visitors, own, catalogue)
    return rows


def _at_places_of(
    host: Plant, visitors: Sequence[Plant], own: Plant, catalogue: Extract
) -> Iterator[JointShare]:
    from calculations.dispersion.places import Places
    from calculations.dispersion.search import Search

    joint, owners = _joint_site(host, visitors, own, catalogue)
    emitted = [emitted_codes(each.site) for each in (own, host)]
    pollutants = [
        each
        for each in pollutants_of(joint)
        if each.tlvc and all(codes & each.factors.keys() for codes in emitted)
    ]
    if not pollutants:
        return
    theirs = tuple(e for e, owner in zip(joint.sources, owners, strict=True) if owner is not own)
    before = {e.code: e for e in pollutants_of(joint.model_copy(update={"sources": theirs}))}
    search = Search(joint)
    is_own = np.array([owner is own for owner in owners])[search.source_numbers]
    loads = [search.load_of(each) for each in pollutants]
    everywhere = Places(host.site, joint).wherever_decides(search, loads)
    for pollutant, load, found in zip(pollutants, loads, everywhere, strict=True):
        worst = (
            found.highest()
            if host is own
            else _worst_excess(found, search, load, is_own, pollutant, before.get(pollutant.code))
        )
        if worst is None:
            continue
        [plumes] = search.plumes(worst.points, worst.wind_from_deg, worst.wind_ms, load)
        parts: Counter[Plant] = Counter()
        for number, value in enumerate(np.bincount(search.source_numbers, plumes)):
            parts[owners[number]] += value / (plumes.sum() or math.inf)
        yield JointShare(
            code=pollutant.code,
            share=pollutant.share(worst.concentration[0]) or 0.0,
            limit=joint.limit,
            x=worst.points[0, 0],
            y=worst.points[0, 1],
            parts=tuple(
                Part(facility=plant.site.name, submission=plant.submission, part=part)
                for plant, part in parts.most_common()
                if part > _LEAST_PART or plant is own
            ),
            facility="" if host is own else host.site.name,
            submission=host.submission,
        )


def _worst_excess(
    found: "Findings",
    search: "Search",
    load: Floats,
    is_own: NDArray[np.bool_],
    pollutant: Pollutant,
    without_it: Pollutant | None,
) -> "Findings | None":
    """Of those to which the plan adds enough to matter, or that would not be there without it."""
    enough = REAL_PART * pollutant.limit * (pollutant.tlvc or 0)
    allowed_without = without_it.allowed_concentration if without_it else math.inf
    over = found.take(found.concentration > pollutant.allowed_concentration)
    cases = over.points, over.wind_from_deg, over.wind_ms
    added = search.plumes(*cases, load * is_own).sum(axis=1)  # in its own worst mode
    real = over.take((added >= enough) | (over.concentration - added <= allowed_without))
    return real.highest() if len(real.points) else None


def _joint_site(
    host: Plant, visitors: Sequence[Plant], own: Plant, catalogue: Extract
) -> tuple[Site, list[Plant]]:
    """The host with the visitors' sources, and whose each source is. The background counts once."""
    by_facility = defaultdict(list)
    for each in (host, *visitors):
        by_facility[each.facility].append(each)
    facilities = [without_repeats(plans) for plans in by_facility.values()]
    owners = [plan for plans in facilities for plan in plans for _source in plan.site.sources]
    substances = {e.code: e for plant in (*visitors, host) for e in plant.site.substances}
    for newer in own.site.substances:  # the host may have been filed under a laxer TLVC
        if (newer.tlvc or math.inf) < (substances[newer.code].tlvc or math.inf):
            tlvcs = newer.model_dump(include={"tlvc_single", "tlvc_daily"})
            substances[newer.code] = substances[newer.code].model_copy(update=tlvcs)
    top_ms = max(each.site.climate.wind_5pct_ms for each in (host, *visitors))
    changes = {
        "sources": tuple(side_by_side([one_at_a_time(plans) for plans in facilities])),
        "substances": tuple(substances.values()),
        "groups": tuple(
            Group(code=code, members=listed, limit=group.limit)
            for code, group in catalogue.groups.items()
            if len(listed := tuple(each for each in group.members if each in substances)) > 1
        ),
        "climate": host.site.climate.model_copy(update={"wind_5pct_ms": top_ms}),
    }
    return host.site.model_copy(update=changes), owners
