"""What is copied from a permit that was granted on paper."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Self

from pydantic import model_validator

from approvals.workflow.term import last_day
from calculations import units
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record, about
from portal.core.clock import DAY
from portal.plans.content.fields import MAX_RATES, Code, Line, refuse_repeats
from portal.plans.limits import PlanLimits, SourceLimit, TotalLimit

_EARLIEST_YEAR = 1990
_TONNES_A_YEAR_AT_1_G_S = 31.6224  # in a leap year
_ROUNDING = 0.05  # a paper's figures have two or three digits


class PaperLimit(Record):
    source: Annotated[
        Line, about(_("Emission source"), hint=_("Empty for the whole facility."), max_length=20)
    ] = ""
    code: Code
    g_s: Annotated[float, about(_("Limit"), units.G_S, ge=0, le=1e6)]
    t_year: Annotated[float, about(_("Yearly limit"), units.T_YEAR, ge=0, le=1e7)]

    @model_validator(mode="after")
    def _a_year_can_hold_it(self) -> Self:
        most = self.g_s * _TONNES_A_YEAR_AT_1_G_S
        if self.t_year > most * (1 + _ROUNDING):
            cause = _("{g_s:g} g/s gives at most {most:.4g} t in a year. Are the columns swapped?")
            raise refusal("t_year", cause, g_s=self.g_s, most=most)
        return self


class PaperContent(Record):
    number: Annotated[Line, about(_("Number of the permit"), min_length=1, max_length=60)]
    valid_from: Annotated[date, about(_("First day"))]
    valid_until: Annotated[date, about(_("Last day"))]
    limits: Annotated[
        tuple[PaperLimit, ...], about(_("Limits"), min_length=1, max_length=MAX_RATES)
    ]

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        refuse_repeats("limits", "code", ((each.source, each.code) for each in self.limits))
        if problems := [*self._term_problems(), *self._total_problems()]:
            raise InputError(problems)
        return self

    def _term_problems(self) -> Iterator[Problem]:
        if not _EARLIEST_YEAR <= self.valid_from.year < _EARLIEST_YEAR + 1000:
            cause = _("The year is {year}. Give all four of its digits.")
            yield Problem("valid_from", message(cause, year=self.valid_from.year))
        elif self.valid_until < self.valid_from:
            yield Problem("valid_until", message(_("The last day is before the first.")))
        # Papers often name the anniversary itself.
        elif self.valid_until > (latest := last_day(self.valid_from) + DAY):
            cause = _("A term is five years (Art. 4.3), so it ends by {last}.")
            yield Problem("valid_until", message(cause, last=str(latest)))

    def _total_problems(self) -> Iterator[Problem]:
        sums = self._sums()
        for row, each in enumerate(self.limits):
            added = None if each.source else sums.get(each.code)
            if added and not math.isclose(each.t_year, added.t_year, rel_tol=_ROUNDING):
                cause = _("The sources of {code} add up to {total:.4g} t a year (Art. 4.4).")
                yield Problem(
                    f"limits[{row}].t_year", message(cause, code=each.code, total=added.t_year)
                )

    def _sums(self) -> dict[str, TotalLimit]:
        parts = defaultdict(list)
        for each in self.limits:
            if each.source:
                parts[each.code].append(each)
        return {
            code: TotalLimit(
                code=code, g_s=sum(e.g_s for e in rows), t_year=sum(e.t_year for e in rows)
            )
            for code, rows in parts.items()
        }

    @property
    def granted(self) -> PlanLimits:
        """A total that the paper does not state is the sum of its sources."""
        totals = self._sums() | {
            each.code: TotalLimit(code=each.code, g_s=each.g_s, t_year=each.t_year)
            for each in self.limits
            if not each.source
        }
        return PlanLimits(
            totals=tuple(totals[code] for code in sorted(totals)),
            by_source=tuple(SourceLimit(**dict(each)) for each in self.limits if each.source),
        )
