"""Draws up a year's account: each figure against its limit."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from approvals.reports.account import Account, Amount, Total, Verdict, gravest
from approvals.reports.activity import Planned
from approvals.reports.content import Burnt, Entries
from approvals.reports.measured import Measured
from approvals.reports.permitted import Key, Permitted
from approvals.reports.tonnes import Calculated, Tonnes


def is_above(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit)


def _levelled(t_year: float | None, limit: float | None) -> float | None:
    """Two sums of the same terms may differ in their last digit, which would read as an excess."""
    return limit if t_year and limit and math.isclose(t_year, limit) else t_year


def of_sources(rows: Sequence[Amount]) -> float:
    return sum(each.t_year or 0 for each in rows if each.source)


def _unnamed(rows: Sequence[Amount]) -> float:
    """What a figure for the whole facility holds beyond those of its sources."""
    whole = sum(each.t_year or 0 for each in rows if not each.source)
    return whole - of_sources(rows) if is_above(whole, of_sources(rows)) else 0


class Judgement:
    """What signing would find now."""

    def __init__(self, facility_id: int, year: int, entered: Entries) -> None:
        self.facility_id, self.year = facility_id, year
        self.permitted = Permitted(facility_id, year)
        self.planned = Planned(self.permitted)
        self.entries = self.planned.entries.overlaid_with(entered)
        self._typed = {row.key: row for row in entered.amounts if row.t_year is not None}

    @cached_property
    def _calculated(self) -> dict[Key, Calculated]:
        tonnes = Tonnes(self.permitted, self.planned, self.entries)
        return dict(Measured(self.facility_id, tonnes).found)

    @cached_property
    def unplanned_fuels(self) -> list[Burnt]:
        """No method covers these, so the calculated tonnes may be too low."""
        if not self.permitted.filed_periods:
            return []
        return [
            row for row in self.entries.fuels if row.amount and row.key not in self.planned.fuels
        ]

    @cached_property
    def account(self) -> Account:
        by_code = defaultdict(list)
        for key in self._keys():
            by_code[key[1]].append(self._amount(key))
        totals, amounts = [], []
        for code, all_rows in sorted(by_code.items()):
            rows = self._needed(code, all_rows)
            totals.append(total := self._total(code, rows))
            is_overdrawn = self.is_overdrawn(code, rows)
            amounts += [self._in_view_of(total, is_overdrawn, each) for each in rows]
        return Account(
            year=self.year,
            covers=tuple(self.permitted.covers),
            entries=self.entries,
            amounts=tuple(sorted(amounts, key=lambda e: (len(e.source), e.source, e.code))),
            totals=tuple(totals),
        )

    def rows_of(self, code: str) -> list[Amount]:
        return [each for each in self.account.amounts if each.code == code]

    def _keys(self) -> set[Key]:
        keys = {*self.permitted.by_source, *self._calculated, *self._typed}
        return keys | {("", code) for code in self.permitted.pooled.keys() - {c for _, c in keys}}

    def _needed(self, code: str, rows: list[Amount]) -> list[Amount]:
        """A whole facility's figure stands for sources with none, if it can hide no excess."""
        if ("", code) not in self._typed:
            return rows
        known = [each for each in rows if each.t_year is not None]
        own = (self.permitted.by_source.get(e.key) for e in rows if e.t_year is None)
        least = min((each for each in own if each is not None), default=None)
        if least is None:
            return known
        at_worst = self._drawn_by_sources(known) + max(0, _unnamed(known) - least)
        return rows if is_above(at_worst, self.permitted.pooled.get(code, 0)) else known

    def _drawn_by_sources(self, rows: Sequence[Amount]) -> float:
        return sum(self.permitted.above_own_limit(e.key, e.t_year or 0) for e in rows if e.source)

    def drawn(self, code: str, rows: Sequence[Amount]) -> float:
        """The pooled tonnes that a substance's rows need, at the least."""
        named = {each.source for each in rows if each.t_year is not None}
        limits = self.permitted.by_source.items()
        unused = sum(t for (source, of), t in limits if of == code and source not in named)
        return self._drawn_by_sources(rows) + max(0, _unnamed(rows) - unused)

    def is_overdrawn(self, code: str, rows: Sequence[Amount]) -> bool:
        pooled = self.permitted.pooled
        return code in pooled and is_above(self.drawn(code, rows), pooled[code])

    def _amount(self, key: Key) -> Amount:
        typed, calculated = self._typed.get(key), self._calculated.get(key)
        limit = self.permitted.limit_at(*key)
        calculated_t = _levelled(calculated.t_year, limit) if calculated else None
        if not key[0]:
            calculated_t = self._calculated_in_all(key[1])
        # A paper permit has no methods, and the plant may have been another on its days.
        is_calculable = calculated is not None and not self.permitted.paper_days
        t_year = typed.t_year if typed else calculated_t if is_calculable else None
        verdict = self._verdict(key[1], t_year, limit)
        if calculated and not typed and verdict is Verdict.WITHIN:
            if self.unplanned_fuels:
                verdict = Verdict.UNJUDGED
            elif calculated.is_as_planned:
                verdict = Verdict.PLANNED
        shown = calculated if calculated_t is not None else None
        return Amount(
            source=key[0],
            code=key[1],
            t_year=t_year,
            limit_t_year=limit,
            verdict=verdict,
            origin="typed" if typed else shown.origin if shown and is_calculable else None,
            basis=typed.basis if typed else "",
            calculated_t=calculated_t,
            working=tuple(shown.work.steps) if shown else (),
        )

    def _calculated_in_all(self, code: str) -> float | None:
        parts = (each.t_year or 0 for (_, of), each in self._calculated.items() if of == code)
        return sum(parts) or None

    def _verdict(self, code: str, t_year: float | None, limit: float | None) -> Verdict:
        if t_year is None:
            return Verdict.MISSING
        if limit is not None:
            return Verdict.EXCEEDS if is_above(t_year, limit) else Verdict.WITHIN
        if not t_year:
            return Verdict.NOTHING
        if code in self.permitted.pooled:
            return Verdict.UNJUDGED
        return Verdict.UNLISTED if self.permitted.periods else Verdict.NO_PLAN

    def _total(self, code: str, rows: list[Amount]) -> Total:
        """One source's margin does not excuse another's excess (Art. 4.4)."""
        limit, verdicts = self.permitted.totals.get(code), {each.verdict for each in rows}
        if code in self.permitted.pooled:
            verdicts.discard(Verdict.UNJUDGED)  # the sum is what the permit limits
        if self.is_overdrawn(code, rows):
            verdicts.add(Verdict.EXCEEDS)
        known = of_sources(rows) + _unnamed(rows)
        if any(each.t_year is not None for each in rows):
            verdicts.add(self._verdict(code, known, limit))
        is_whole = ("", code) in self._typed or all(each.t_year is not None for each in rows)
        t_year = _levelled(known, limit) if is_whole else None
        return Total(code=code, t_year=t_year, limit_t_year=limit, verdict=gravest(verdicts))

    def _in_view_of(self, total: Total, is_overdrawn: bool, row: Amount) -> Amount:
        """Sources that share one limit exceed it together."""
        if not row.source:
            return row.model_copy(update={"verdict": total.verdict})
        if is_overdrawn and self.permitted.above_own_limit(row.key, row.t_year or 0):
            return row.model_copy(update={"verdict": Verdict.EXCEEDS})
        return row
