"""What the authority sets, what the operator sends, and the report that the two make."""

from datetime import date
from itertools import count, pairwise, takewhile
from typing import Annotated, Literal

from dateutil.relativedelta import relativedelta
from pydantic import AfterValidator

from calculations.emissions.solvents.balance import (
    BASES,
    DEVICES,
    UNIT_SYSTEMS,
    Basis,
    DeviceKind,
    Period,
    SolventBalance,
    solvent_balance,
)
from calculations.emissions.solvents.records import GasStream, SolventEntry
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.inputs import choice
from calculations.records import Record, about
from portal.core.clock import DAY
from portal.core.digests import sha256


def _in_this_century(day: date) -> date:
    if not 2000 <= day.year < 2100:
        raise refusal("", _("The year is {year}. Give all four of its digits."), year=day.year)
    return day


class Terms(Record):
    starts_on: Annotated[date, about(_("First day")), AfterValidator(_in_this_century)]
    months: Annotated[int, about(_("Months in a report"), ge=1, le=12)] = 3
    due_days: Annotated[int, about(_("Days allowed for filing"), ge=1, le=366)] = 30
    basis: Annotated[Basis, choice(_("Basis"), BASES)]
    unit_system: Annotated[Literal["metric", "us"], choice(_("Units"), UNIT_SYSTEMS)] = "metric"
    period_days: Annotated[int, about(_("Days in an averaging period"), ge=1, le=366)] = 1
    limit: Annotated[
        float,
        about(
            _("Limit"), hint=_("In kg/L or lb/gal; in kg/kg on the basis of mass."), ge=0, le=1e3
        ),
    ]

    def ended_before(self, day: date) -> dict[date, date]:
        """The last day of each reporting period that is over, by its first day."""
        edges = (self.starts_on + relativedelta(months=n * self.months) for n in count())
        starts = list(takewhile(lambda each: each <= day, edges))
        return {first: following - DAY for first, following in pairwise(starts)}


class SolventRecords(Record):
    first_day: Annotated[date, about(_("First day"))]
    device: Annotated[DeviceKind, choice(_("Device"), DEVICES)] = "none"
    entries: Annotated[
        tuple[SolventEntry, ...],
        about(_("Daily records"), hint=_("Leave empty if no solvent was used."), max_length=20_000),
    ] = ()
    streams: Annotated[tuple[GasStream, ...], about(_("Gas streams"), max_length=100)] = ()


class ReportContent(Record):
    """As it is printed and signed."""

    first_day: Annotated[date, about(_("First day"))]
    last_day: Annotated[date, about(_("Last day"))]
    basis: Annotated[Basis, choice(_("Basis"), BASES)]
    limit: Annotated[float, about(_("Limit"))]
    unit: Annotated[str, about(_("Unit"))] = ""
    outcome: Annotated[
        Literal["within", "exceeds"],
        choice(_("Result"), {"within": _("Within the limit"), "exceeds": _("Exceeds the limit")}),
    ]
    records_sha256: Annotated[str, about(_("SHA-256 of the daily records"))]
    periods: Annotated[tuple[Period, ...], about(_("Averaging periods"))] = ()


def report_from(terms: Terms, records: SolventRecords, last_day: date) -> ReportContent:
    """The limit and the averaging period are the authority's, whatever the operator sends."""
    for row, entry in enumerate(records.entries):
        if entry.day is None or not records.first_day <= entry.day <= last_day:
            cause = _("The day must lie from {first} to {last}.")
            raise refusal(
                f"entries[{row}].day", cause, first=str(records.first_day), last=str(last_day)
            )
    report = ReportContent(
        first_day=records.first_day,
        last_day=last_day,
        basis=terms.basis,
        limit=terms.limit,
        outcome="within",
        records_sha256=sha256(records.model_dump_json()),
    )
    if not records.entries:
        return report
    inputs = terms.model_dump(include={"basis", "unit_system", "period_days", "limit"})
    inputs |= records.model_dump(mode="json", exclude={"first_day"})
    balance = SolventBalance.model_validate(solvent_balance.run(inputs).results)
    outcome = "within" if balance.passes else "exceeds"
    return report.model_copy(
        update={"unit": balance.unit, "outcome": outcome, "periods": balance.periods}
    )
