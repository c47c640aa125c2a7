"""What the verdict would be with the cautious value of each doubtful input."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from calculations.dispersion.doubt import ALL_DOUBTS, Caution, Doubt, condensed, with_cautions
from calculations.dispersion.places import Places
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.result import DoubtResult
from calculations.dispersion.search import Search
from calculations.dispersion.site import Site
from calculations.dispersion.site_doubts import doubts_in
from calculations.messages import InputError, message
from calculations.messages import gettext_noop as _
from calculations.records import parse

MOST_SINGLE_TRIALS = 12  # beyond it, the doubts of one kind are tried together


def try_doubts(site: Site, threads: int = 1) -> list[DoubtResult]:
    doubts = condensed(doubts_in(site)) if site.doubts is None else site.doubts
    cautions = {i: doubt.caution for i, doubt in enumerate(doubts) if doubt.caution}
    trials = defaultdict(list)
    for i in cautions:
        trials[i if len(cautions) <= MOST_SINGLE_TRIALS else doubts[i].name].append(i)
    outcomes: dict[int, dict[str, Any]] = {}
    for members in trials.values():
        outcome = verdict_with(site, [cautions[i] for i in members], threads)
        outcomes |= dict.fromkeys(members, outcome)
    rows = [_row(doubt, outcomes.get(i, {})) for i, doubt in enumerate(doubts)]
    if len(trials) > 1 and (outcome := verdict_with(site, list(cautions.values()), threads)):
        cause = message(_("More than one figure is in doubt."))
        rows.append(_row(Doubt(name=ALL_DOUBTS, place="", cause=cause), outcome))
    return rows


def _row(doubt: Doubt, outcome: dict[str, Any]) -> DoubtResult:
    return DoubtResult(name=doubt.name, place=doubt.place, cause=doubt.cause, **outcome)


def verdict_with(site: Site, cautions: Sequence[Caution], threads: int = 1) -> dict[str, Any]:
    """The worst deciding share alone. Empty if the values make no site, or none with a TLVC."""
    try:
        cautious = parse(Site, with_cautions(site, cautions))
    except InputError:
        return {}
    pollutants = [each for each in pollutants_of(cautious) if each.tlvc]
    if not pollutants:
        return {}
    search = Search(cautious, threads)
    found = Places(cautious).wherever_decides(search, [search.load_of(p) for p in pollutants])
    highest = (float(each.concentration.max()) for each in found)
    exceeds, share, code = max(
        (not pollutant.admits(own), pollutant.share(own) or 0.0, pollutant.code)
        for pollutant, own in zip(pollutants, highest, strict=True)
    )
    return {
        "code": code,
        "share": share,
        "limit": cautious.limit,
        "complies": not exceeds,
        "tried_together": len(cautions),
    }
