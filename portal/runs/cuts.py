"""Limits that comply, as trapping devices that a plan can take on."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

from django.utils import translation

from calculations.messages import Message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record
from portal.plans.checks.trapping import BEST_IN_THE_OPEN, BEST_PROMISED_FOR_GAS
from portal.plans.content import PlanContent
from portal.plans.content.releases import Device
from portal.plans.draft import Draft
from portal.plans.inventory import emitted_by_source

PLANNED_DEVICE = _("Planned abatement")
# Our own estimates of what devices achieve, in per cent: one more, and all of a stream's together.
BEST_FOR_DUST, BEST_FOR_GAS = (99, 99.9), (BEST_PROMISED_FOR_GAS,) * 2
_MOST_ROUNDS = 8
_ROUNDING = 1 - 1e-9  # or a cut at the very cap would be rounded beyond it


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


def find_cuts(
    draft: Draft,
    fixed: Collection[str],
    weights: Mapping[str, float],
    margin_pct: float = 0,
    evenly: bool = False,
) -> Cuts:
    """Better trapping lowers F (6.1), and finer dust travels farther: so solve until settled."""
    from calculations.dispersion.limits import find_limits

    emitted = emitted_by_source(draft.inventory.streams)
    rates = {(e.source, e.code): e.g_s for s in draft.site.sources for e in emitted.get(s.id, [])}
    passing: dict[tuple[str, str], float] = {}
    least = _least_passing(draft)
    for _round in range(_MOST_ROUNDS):
        cuts = tuple(_cut(*key, rates[key], passing[key]) for key in rates if key in passing)
        trial = Draft(draft.facility, with_devices(draft, cuts))
        before = {(cut.source, cut.code): cut.allowed_g_s / cut.g_s for cut in cuts}
        left = {key: min(1, least[key] / before.get(key, 1) / _ROUNDING) for key in rates}
        limits = find_limits(
            trial.site, fixed, weights, margin_pct=margin_pct, least_kept=left, evenly=evenly
        )
        further = [each for each in limits.limits if each.allowed_g_s < each.g_s]
        if not further:
            return Cuts(feasible=limits.feasible, cuts=cuts, notices=limits.notices)
        # One device takes all fractions of a substance, so the deepest cut among them holds.
        for each in further:
            key = (each.id, each.code)
            kept = before.get(key, 1) * each.allowed_g_s / each.g_s
            passing[key] = min(kept, passing.get(key, 1))
    raise refusal("", _("The rates did not settle. Fix some of the sources, and try again."))


def _least_passing(draft: Draft) -> dict[tuple[str, str], float]:
    """By source and code, what the best further device lets through, given those in place."""
    least: dict[tuple[str, str], float] = {}
    for stream in draft.inventory.streams:
        key = (stream.release.source, stream.code)
        alone, in_all = (
            BEST_FOR_DUST if draft.catalogue.substances[stream.code].particulate else BEST_FOR_GAS
        )
        if draft.sources[key[0]].is_fugitive:
            alone = in_all = BEST_IN_THE_OPEN
        passing = max(1 - alone / 100, (100 - in_all) / max(100 - stream.efficiency_pct, 1e-9))
        least[key] = min(1, max(passing, least.get(key, 0)))
    return least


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
