"""The analysis of part (g): what brings about the highest shares."""

from django.utils.translation import gettext as _

from calculations.dispersion.result import Result, Verdict, WorstCase
from portal.core.figures import figure, share
from portal.documents.plan.dispersion import main_sources
from portal.documents.plan.dossier import Dossier

_EXPLAINED = 3


def findings(dossier: Dossier, result: Result) -> list[str]:
    """A sentence on each of the highest shares, and on every one that exceeds."""
    judged = (each for each in result.verdicts if each.judged and each.concentration)
    ranked = sorted(judged, key=lambda each: each.share or 0, reverse=True)
    return [
        _finding(dossier.label_of(each.code), each, _case_of(each, result), result.limit)
        for rank, each in enumerate(ranked)
        if rank < _EXPLAINED or not each.complies
    ]


def _case_of(verdict: Verdict, result: Result) -> WorstCase:
    at_receptor = [row for row in result.receptors if row.id == verdict.place.id]
    return next(row for row in at_receptor or result.limit_line if row.code == verdict.code)


def _finding(label: str, verdict: Verdict, case: WorstCase, limit: float) -> str:
    tlvc = verdict.tlvc or 1
    return _(
        "{substance}: {share} TLVC ({place}), in a wind of {speed} m/s from {direction}°. "
        "The enterprise's own part is {own}, and the background's {background}. "
        "Main sources: {sources}."
    ).format(
        substance=label,
        share=share(verdict.share, limit),
        place=verdict.place.id or _("The 500 m line"),
        speed=figure(case.wind_ms, 2),
        direction=round(case.wind_from_deg) % 360,
        own=share(case.concentration / tlvc),
        background=share(case.background / tlvc),
        sources=main_sources(case),
    )
