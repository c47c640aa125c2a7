"""Draws up a year's account: each figure against its limit."""

import math
from collections import defaultdict
from functools import cached_property

from approvals.reports.account import Account, Amount, Total, Verdict, gravest
from approvals.reports.activity import Planned
from approvals.reports.content import Burnt, Entries
from approvals.reports.permitted import Key, Permitted
from approvals.reports.tonnes import Calculated, Tonnes


def is_above(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit)


def _levelled(t_year: float | None, limit: float | None) -> float | None:
    """Two sums of the same terms may differ in their last digit, which would read as an excess."""
    return limit if t_year and limit and math.isclose(t_year, limit) else t_year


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
        return dict(Tonnes(self.facility_id, self.permitted, self.planned, self.entries).found)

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
        totals = {code: self._total(code, rows) for code, rows in sorted(by_code.items())}
        amounts = (self._in_view_of(totals[code], e) for code in totals for e in by_code[code])
        return Account(
            year=self.year,
            covers=tuple(self.permitted.covers),
            entries=self.entries,
            amounts=tuple(sorted(amounts, key=lambda e: (len(e.source), e.source, e.code))),
            totals=tuple(totals.values()),
        )

    def _keys(self) -> set[Key]:
        """A figure for the whole facility stands for the sources that have none."""
        keys = {*self.permitted.by_source, *self._calculated, *self._typed}
        keys |= {("", code) for code in self.permitted.pooled - {code for _, code in keys}}
        return {
            key
            for key in keys
            if ("", key[1]) not in self._typed
            or key in self._typed
            or (key in self._calculated and self._calculated[key].t_year is not None)
        }

    def _amount(self, key: Key) -> Amount:
        typed, calculated = self._typed.get(key), self._calculated.get(key)
        limit = self.permitted.limit_at(*key)
        calculated_t = _levelled(calculated.t_year, limit) if calculated else None
        t_year = typed.t_year if typed else calculated_t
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
            origin="typed" if typed else shown.origin if shown else None,
            basis=typed.basis if typed else "",
            calculated_t=calculated_t,
            working=tuple(shown.work.steps) if shown else (),
        )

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
        known = [each.t_year for each in rows if each.t_year is not None]
        limit, verdicts = self.permitted.totals.get(code), {each.verdict for each in rows}
        if code in self.permitted.pooled and all(each.origin == "typed" for each in rows):
            verdicts.discard(Verdict.UNJUDGED)  # the sum is what the permit limits
        if known:
            verdicts.add(self._verdict(code, sum(known), limit))
        t_year = _levelled(sum(known), limit) if len(known) == len(rows) else None
        return Total(code=code, t_year=t_year, limit_t_year=limit, verdict=gravest(verdicts))

    def _in_view_of(self, total: Total, row: Amount) -> Amount:
        """Sources that share one limit exceed it together."""
        if row.code in self.permitted.pooled and row.t_year and total.verdict is Verdict.EXCEEDS:
            return row.model_copy(update={"verdict": Verdict.EXCEEDS})
        return row
