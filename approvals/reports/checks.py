"""What a report's reader should know. A doubt gives the figure that was expected."""

from collections.abc import Callable, Iterator
from typing import Literal

from approvals.reports.account import Account, Amount, Finding, Total, Verdict
from approvals.reports.activity import FUEL, Driver
from approvals.reports.deadlines import days_in
from approvals.reports.entering import impossible
from approvals.reports.judging import Judgement, is_above, of_sources
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _
from portal.catalogue.models import Substance
from portal.plans.content.enterprise import AMOUNT_UNITS

_JUMP = 10
_THOUSANDFOLD = 200  # a true figure may be a fifth of the expected one
_ROUNDING = 1 + 1e-5  # of the figures that a new report offers
_UNDERSTATED = 0.8

Check = Callable[[Judgement, Account | None], Iterator[Finding]]


def findings_on(judgement: Judgement, last_year: Account | None) -> tuple[Finding, ...]:
    checks: tuple[Check, ...] = (
        *(_impossible, _missing, _below_its_parts, _excess, _fuel, _days_uncovered),
        *(_kilograms, _thousandfold, _jumps, _repeats, _understated, _output, _as_planned),
        *(_promises, _unknown_codes, _nothing),
    )
    return tuple(finding for check in checks for finding in check(judgement, last_year))


def _found(
    name: str,
    severity: Literal["error", "excess", "warning"],
    text: str,
    /,
    **values: str | float | Message,
) -> Finding:
    return Finding(name=name, severity=severity, text=message(text, **values))


def _where(row: Amount) -> str:
    return f"{row.source}, {row.code}" if row.source else row.code


def _impossible(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    """Saving refuses these, but the year's plans may have changed since."""
    for problem in impossible(judgement.planned, judgement.entries):
        yield Finding(name="impossible", severity="error", text=problem.cause)


def _missing(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    for row in judgement.account.amounts:
        if row.t_year is None and row.calculated_t is not None:
            text = _(
                "{where}: type the whole year's tonnes, since the paper permit's days have no "
                "method. At the plan's rates they would be {expected:.6g} t."
            )
            yield _found("missing", "error", text, where=_where(row), expected=row.calculated_t)
        elif row.t_year is None:
            text = _(
                "{where}: the tonnes cannot be calculated. Type them, or 0 if there were none."
            )
            yield _found("missing", "error", text, where=_where(row))


def _below_its_parts(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    for row in judgement.account.amounts:
        if row.source or row.t_year is None:
            continue
        if is_above(parts := of_sources(judgement.rows_of(row.code)), row.t_year):
            text = _(
                "{where}: the sources add up to {parts:.6g} t, which is more than the whole "
                "facility's {tonnes:.6g} t. Name the source of each figure that is not a total."
            )
            values = {"parts": parts, "tonnes": row.t_year}
            yield _found("below-its-parts", "error", text, where=row.code, **values)


def _excess(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    texts = {
        Verdict.EXCEEDS: _("{where}: {tonnes:.6g} t against a limit of {limit:.6g} t."),
        Verdict.UNLISTED: _("{where}: {tonnes:.6g} t, which no plan of that year lists."),
        Verdict.NO_PLAN: _("{where}: {tonnes:.6g} t, with no plan in force that year."),
    }
    told = set()
    for row in judgement.account.amounts:
        shares_a_limit = row.verdict is Verdict.EXCEEDS and not _is_over(row)
        if row.verdict in texts and not shares_a_limit:
            told.add(row.code)
            figures = {"tonnes": row.t_year or 0, "limit": row.limit_t_year or 0}
            yield _found(
                row.verdict.value, "excess", texts[row.verdict], where=_where(row), **figures
            )
    for total in judgement.account.totals:
        if total.verdict is not Verdict.EXCEEDS or total.code in told:
            continue
        if _is_over(total):
            text = texts[total.verdict]
            figures = {"tonnes": total.t_year or 0, "limit": total.limit_t_year or 0}
        else:
            text = _(
                "{where}: {tonnes:.6g} t lie above the sources' own limits, "
                "and the paper permit's days allow {limit:.6g} t."
            )
            drawn = judgement.drawn(total.code, judgement.rows_of(total.code))
            figures = {"tonnes": drawn, "limit": judgement.permitted.pooled.get(total.code, 0)}
        yield _found("exceeds", "excess", text, where=total.code, **figures)


def _is_over(row: Total) -> bool:
    return row.limit_t_year is not None and is_above(row.t_year or 0, row.limit_t_year)


def _fuel(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    planned = judgement.planned
    burnt = planned.figures_in(judgement.entries)
    for row in judgement.entries.fuels:
        if Driver(FUEL, row.key) not in burnt:
            continue
        allowed = planned.fuel_in(row.key, row.unit)
        values = {"amount": row.amount, "allowed": allowed}
        unit = Message(AMOUNT_UNITS[row.unit])
        if row.amount > allowed * _ROUNDING:
            text = _(
                "{name}: {amount:.8g} {unit} were burnt, and the plan allows {allowed:.8g} for its "
                "days in that year. More fuel is a change under Art. 4.11."
            )
            yield _found("more-fuel", "excess", text, name=row.name, unit=unit, **values)
    for row in judgement.unplanned_fuels:
        text = _(
            "{name} is not among the plan's fuels. Another fuel is a change under Art. 4.11, "
            "and the calculated tonnes leave it out."
        )
        yield _found("other-fuel", "excess", text, name=row.name)


def _for_a_year(judgement: Judgement, by_days: float) -> float:
    return by_days * days_in(judgement.year) / (judgement.permitted.days or 1)


def _days_uncovered(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    covered = judgement.permitted.days
    if not 0 < covered < days_in(judgement.year):
        return
    hours = max((each.hours for each in judgement.entries.hours), default=0)
    if hours > max([24 * covered, *(each.hours for each in judgement.planned.entries.hours)]):
        text = _(
            "A source worked {hours:g} hours, and the days with a plan in force have only {most}. "
            "So it also worked with no plan."
        )
        yield _found("worked-uncovered", "excess", text, hours=hours, most=24 * covered)
    text = _(
        "No plan was in force on {days} days of the year, and nothing was permitted on them. "
        "The figures must cover the whole year."
    )
    yield _found("days-uncovered", "warning", text, days=days_in(judgement.year) - covered)


def _earlier(last_year: Account | None) -> dict[tuple[str, str], float]:
    return {row.key: row.t_year for row in last_year.amounts if row.t_year} if last_year else {}


def _kilograms(judgement: Judgement, last_year: Account | None) -> Iterator[Finding]:
    earlier = _earlier(last_year)
    for row in judgement.account.amounts:
        limit = row.limit_t_year or judgement.permitted.totals.get(row.code, 0)
        expected = earlier.get(row.key) or _for_a_year(judgement, limit)
        if row.origin == "typed" and row.t_year and 0 < expected * _THOUSANDFOLD <= row.t_year:
            text = _(
                "{where}: about {expected:.4g} t were expected. "
                "Is {tonnes:.8g} in kilograms? That is {meant:.8g} t."
            )
            values = {"expected": expected, "tonnes": row.t_year, "meant": row.t_year / 1000}
            yield _found("kilograms", "warning", text, where=_where(row), **values)


def _thousandfold(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    """Of fuel, material and output."""
    planned, entries = judgement.planned, judgement.entries
    materials = {row.key: row.material_t or 0 for row in planned.entries.hours}
    output = {(row.key, row.unit): row.amount for row in planned.entries.output}
    figures = [
        *(
            (row.name, row.amount, row.unit, planned.fuel_in(row.key, row.unit))
            for row in entries.fuels
            if row.key in planned.fuels
        ),
        *((e.name, e.material_t or 0, "t_year", materials.get(e.key, 0)) for e in entries.hours),
        *(
            (row.name, row.amount, row.unit, output.get((row.key, row.unit), 0))
            for row in entries.output
            if row.unit in ("t_year", "thousand_m3_year")
        ),
    ]
    text = _("{name}: is {amount:.8g} in kilograms or cubic metres? That is {meant:.8g} {unit}.")
    for name, amount, unit, expected in figures:
        if 0 < _for_a_year(judgement, expected) * _THOUSANDFOLD <= amount:
            values, label = {"amount": amount, "meant": amount / 1000}, Message(AMOUNT_UNITS[unit])
            yield _found("kilograms", "warning", text, name=name, unit=label, **values)


def _jumps(judgement: Judgement, last_year: Account | None) -> Iterator[Finding]:
    earlier = _earlier(last_year)
    for row in judgement.account.amounts:
        tonnes, before = row.t_year, earlier.get(row.key)
        if tonnes and before and not is_above(_JUMP, max(tonnes / before, before / tonnes)):
            text = _(
                "{where}: {tonnes:.6g} t differs tenfold or more from last year's {before:.6g} t."
            )
            yield _found(
                "tenfold", "warning", text, where=_where(row), tonnes=tonnes, before=before
            )


def _repeats(judgement: Judgement, last_year: Account | None) -> Iterator[Finding]:
    """A tank that breathes all year repeats honestly, so one calculated figure may."""
    earlier = _earlier(last_year)
    emitted = [row for row in judgement.account.amounts if row.t_year]
    same = [row for row in emitted if row.t_year == earlier.get(row.key)]
    if len(same) == len(emitted) > 1:
        text = _("Every figure repeats last year's exactly: {tonnes:.6g} t in all.")
        tonnes = sum(each.t_year or 0 for each in judgement.account.totals)
        yield _found("repeated", "warning", text, tonnes=tonnes)
        return
    for row in same:
        if row.origin == "typed" or len(emitted) == 1:
            text = _("{where}: {tonnes:.6g} t repeats last year's figure exactly.")
            yield _found("repeated", "warning", text, where=_where(row), tonnes=earlier[row.key])


def _understated(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    for row in judgement.account.amounts:
        if row.t_year is None:
            continue
        typed, calculated = row.t_year, row.calculated_t or 0
        hides_excess = not row.verdict.exceeds and is_above(calculated, row.limit_t_year or 0)
        if typed < calculated and (hides_excess or typed < _UNDERSTATED * calculated):
            text = _(
                "{where}: {tonnes:.6g} t were typed, and the calculation gives {expected:.6g} t."
            )
            values = {"tonnes": typed, "expected": calculated}
            yield _found("below-calculated", "warning", text, where=_where(row), **values)


def _output(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    planned = {(row.key, row.unit): row.amount for row in judgement.planned.entries.output}
    for row in judgement.entries.output:
        expected = planned.get((row.key, row.unit), 0)
        if 0 < expected * _ROUNDING < row.amount:
            text = _("{name}: {amount:.8g} were produced, and the plan expects {expected:.8g}.")
            values = {"amount": row.amount, "expected": expected}
            yield _found("more-output", "warning", text, name=row.name, **values)


def _as_planned(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    rows = [row for row in judgement.account.amounts if row.verdict is Verdict.PLANNED]
    if rows:
        text = _(
            "Figures that rest on the plan's own hours or fuel: {count} of {all}. "
            "They say nothing new unless the year really went as planned."
        )
        yield _found(
            "as-planned", "warning", text, count=len(rows), all=len(judgement.account.amounts)
        )


def _promises(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    promised = {
        (step.until, name)
        for period in judgement.permitted.periods
        for step in period.granted.temporary
        for name in step.devices
        if step.until and step.until <= period.first_day
    }
    for day, name in sorted(promised):
        text = _("The calculation takes it that {name} has worked since {day}, as was promised.")
        yield _found("promised-device", "warning", text, name=name, day=str(day))


def _unknown_codes(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    codes = {each.code for each in judgement.account.totals}
    for code in sorted(codes - set(Substance.objects.values_list("code", flat=True))):
        text = _("{code} is not in the catalogue, so no plan lists it.")
        yield _found("unknown-substance", "warning", text, code=code)


def _nothing(judgement: Judgement, _last: Account | None) -> Iterator[Finding]:
    if all(row.t_year == 0 for row in judgement.account.amounts):
        yield _found("nothing", "warning", _("The report says that nothing was emitted all year."))
