"""The public copies of approved reports, and their sums by municipality."""

import math
from collections.abc import Iterator
from typing import Any

from approvals.reports.account import Verdict
from approvals.reports.drawing_up import account_of
from approvals.reports.models import Emission, MunicipalTotal, Report, State
from approvals.reports.public import summed_over

_COPIED = ("year", "municipality_id", "code", "t_year", "limit_t_year", "verdict")
_SUMMED = ("t_year", "limit_t_year", "facilities", "exceeding", "unjudged")


def publish(report: Report) -> None:
    """Bring the copies in line with the report's state.

    Call it after the event is committed: the chain's lock then puts two approvals in turn.
    """
    report.emissions.all().delete()
    Emission.objects.bulk_create(_copies(report))
    add_up(year=report.year, municipality=report.municipality_id)


def add_up(year: int, municipality: int) -> None:
    MunicipalTotal.objects.filter(year=year, municipality=municipality).delete()
    MunicipalTotal.objects.bulk_create(_sums(year, municipality))


def _copies(report: Report) -> list[Emission]:
    if report.state != State.APPROVED:
        return []
    place = {"report": report, "year": report.year, "municipality_id": report.municipality_id}
    account = account_of(report)
    rows = list(account.totals)
    # A public row is read without its report, so it carries the report's doubt.
    if account.has_gaps and report.verdict != Verdict.NOTHING:
        rows = [each.at_best(Verdict.GAPS) for each in rows]
    return [Emission(**place, **dict(each)) for each in rows]


def _sums(year: int, municipality: int) -> list[MunicipalTotal]:
    rows = summed_over(Emission.objects.filter(year=year, municipality=municipality), "code")
    return [
        MunicipalTotal(
            year=year,
            municipality_id=municipality,
            code=each.key,
            **{name: getattr(each, name) for name in _SUMMED},
        )
        for each in rows
    ]


def faults_in_copies(report: Report) -> Iterator[str]:
    stored = set(report.emissions.values_list(*_COPIED))
    if stored != {tuple(getattr(each, name) for name in _COPIED) for each in _copies(report)}:
        yield "its public tonnes differ from those that were approved."
    where = {"year": report.year, "municipality": report.municipality_id}
    # A municipality's sums are checked once, with the first of its reports.
    if not Report.objects.filter(**where, pk__lt=report.pk).exclude(state=State.DRAFT).exists():
        kept, true = MunicipalTotal.objects.filter(**where), _sums(**where)
        if not _agree({each.code: each for each in kept}, {each.code: each for each in true}):
            yield "its municipality's public totals differ from the sum of the reports."


def _agree(kept: dict[str, Any], true: dict[str, Any]) -> bool:
    return kept.keys() == true.keys() and all(
        math.isclose(getattr(kept[code], name) or 0, getattr(true[code], name) or 0)
        for code in kept
        for name in _SUMMED
    )
