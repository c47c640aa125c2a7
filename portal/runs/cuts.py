"""Limits that comply, as trapping devices that a plan can take on."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

from django.utils import translation

from calculations.messages import Message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record
from portal.plans.content import PlanContent
from portal.plans.content.releases import Device
from portal.plans.draft import Draft
from portal.plans.inventory import emitted_by_source

PLANNED_DEVICE = _("Planned abatement")
_MOST_ROUNDS = 8


class Cut(Record):
    source: str
    code: str
    g_s: float
    allowed_g_s: float
    trapping_pct: float  # of one more device, after those that are there


class Cuts(Record):
    feasible: bool
    cuts: tuple[Cut, ...]
    notices: tuple[Message, ...]


def find_cuts(draft: Draft, fixed: Collection[str], weights: Mapping[str, float]) -> Cuts:
    """Better trapping lowers F (6.1), and finer dust travels farther: so solve until settled."""
    from calculations.dispersion.limits import find_limits

    emitted = emitted_by_source(draft.inventory.streams)
    rates = {(e.source, e.code): e.g_s for s in draft.site.sources for e in emitted.get(s.id, [])}
    passing: dict[tuple[str, str], float] = {}
    for _round in range(_MOST_ROUNDS):
        cuts = tuple(_cut(*key, rates[key], passing[key]) for key in rates if key in passing)
        trial = Draft(draft.facility, with_devices(draft, cuts))
        limits = find_limits(trial.site, fixed, weights)
        further = [each for each in limits.limits if each.allowed_g_s < each.g_s]
        if not further:
            return Cuts(feasible=limits.feasible, cuts=cuts, notices=limits.notices)
        # One device takes all fractions of a substance, so the deepest cut among them holds.
        before = {(cut.source, cut.code): cut.allowed_g_s / cut.g_s for cut in cuts}
        for each in further:
            key = (each.id, each.code)
            kept = before.get(key, 1) * each.allowed_g_s / each.g_s
            passing[key] = min(kept, passing.get(key, 1))
    raise refusal("", _("The rates did not settle. Fix some of the sources, and try again."))


def _cut(source: str, code: str, g_s: float, passing: float) -> Cut:
    """The efficiency is rounded up, to a figure that leaves three digits of what passes."""
    places = 2 - math.floor(math.log10(100 * passing))
    passing_pct = math.floor(100 * passing * 10**places) / 10**places
    return Cut(
        source=source,
        code=code,
        g_s=g_s,
        allowed_g_s=g_s * passing_pct / 100,
        trapping_pct=round(100 - passing_pct, places),
    )


def with_devices(draft: Draft, cuts: Collection[Cut]) -> PlanContent:
    """The plan with one more device on every stream that leads to a cut emission."""
    releases_of = defaultdict(list)
    for stream in draft.inventory.streams:
        releases_of[stream.release.source, stream.code].append(stream.release.number)
    with translation.override(draft.content.narrative.language):
        name = translation.gettext(PLANNED_DEVICE)
    added = [
        Device(
            release=release,
            code=cut.code,
            name=name,
            design_pct=cut.trapping_pct,
            actual_pct=cut.trapping_pct,
            planned=True,
        )
        for cut in cuts
        for release in releases_of[cut.source, cut.code]
    ]
    releases = draft.content.releases
    releases = releases.model_copy(update={"devices": (*releases.devices, *added)})
    return draft.content.model_copy(update={"releases": releases})
