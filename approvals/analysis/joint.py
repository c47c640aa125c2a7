"""A plan calculated together with the plans that it can reach, or that can reach it (Art. 3 g)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from approvals.analysis.merging import Member
from approvals.analysis.plants import Plant, one_at_a_time, with_lower_tlvc, without_repeats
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
    # The plan exceeds here as it runs today, and the neighbours have no real part in that.
    is_own_excess: bool = False

    @property
    def exceeds(self) -> bool:
        return self.share > self.limit


def joint_shares(site: Site, frame: Frame, others: Sequence[Submission]) -> list[JointShare]:
    """For each substance that the site emits, and each group of which it emits a member.

    Its own places are judged if a neighbour reaches them. A neighbour's are given where they
    exceed, and the site has a real part in that.
    """
    filed = [Plant(site), *(Plant.of(Member(each, frame), site.climate) for each in others)]
    catalogue = extract_for({each.code for plant in filed for each in plant.site.substances})
    own, *neighbours = plants = [each.judged_by(catalogue) for each in filed]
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
    # At its own places the neighbours are the newcomers, and at theirs the plan is.
    is_new = np.array([(owner is own) != (host is own) for owner in owners])
    rest = joint.model_copy(update={"sources": tuple(compress(joint.sources, ~is_new))})
    before = {each.code: each for each in pollutants_of(rest)}
    search = Search(joint)
    loads = [search.load_of(each) for each in pollutants]
    everywhere = Places(host.site, joint).wherever_decides(search, loads)
    for pollutant, load, found in zip(pollutants, loads, everywhere, strict=True):
        added = load * is_new[search.source_numbers]
        excess = _worst_excess(found, search, added, pollutant, _allowed(pollutant, before))
        worst = found.highest() if host is own else excess
        if worst is None:
            continue
        [plumes] = search.plumes(worst.points, worst.wind_from_deg, worst.wind_ms, load)
        parts: Counter[Plant] = Counter()
        for number, value in enumerate(np.bincount(search.source_numbers, plumes)):
            parts[owners[number]] += value / (plumes.sum() or math.inf)
        share = pollutant.share(worst.concentration[0]) or 0.0
        yield JointShare(
            code=pollutant.code,
            share=share,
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
            is_own_excess=share > joint.limit and excess is None,
        )


def _allowed(pollutant: Pollutant, before: Mapping[str, Pollutant]) -> float:
    """Without the newcomers. A group that only they complete was one of its members."""
    if pollutant.code in before:
        return before[pollutant.code].allowed_concentration
    members = pollutant.factors.keys() & before.keys()
    allowed = (pollutant.factors[code] * before[code].allowed_concentration for code in members)
    return max(allowed, default=math.inf)


def _worst_excess(
    found: "Findings", search: "Search", load: Floats, pollutant: Pollutant, allowed_without: float
) -> "Findings | None":
    """Of those to which the load adds enough to matter, or that would not be there without it."""
    enough = REAL_PART * pollutant.limit * (pollutant.tlvc or 0)
    over = found.take(found.concentration > pollutant.allowed_concentration)
    cases = over.points, over.wind_from_deg, over.wind_ms
    added = search.plumes(*cases, load).sum(axis=1)  # in its own worst mode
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
        substances[newer.code] = with_lower_tlvc(substances[newer.code], newer)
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
