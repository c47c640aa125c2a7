"""What a draft takes, given the year's plans. No figure that was saved changes unasked."""

from collections.abc import Iterator

from approvals.reports.activity import Planned
from approvals.reports.content import Entries, Worked
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import parse


def replaced(planned: Planned, given: Entries) -> Entries:
    """A planned row that is left out would come back at the plan's figure, so it is asked for."""
    if problems := [*impossible(planned, given), *_left_out(planned, given)]:
        raise InputError(problems)
    return _tidy(planned, given)


def amended(planned: Planned, kept: Entries, given: Entries) -> Entries:
    """Rows and cells that are not given stay. 0 hours take back a row that no plan has any more."""
    gone = {row.release for row in kept.hours} - planned.releases.keys()
    dropped = {row.release for row in given.hours if not row.hours} & gone
    excused = {f"hours[{n}].release" for n, row in enumerate(given.hours) if row.release in dropped}
    if problems := [each for each in impossible(planned, given) if each.place not in excused]:
        raise InputError(problems)
    shown = {e.key: e for e in planned.entries.overlaid_with(kept).hours if planned.knows(e)}
    hours = tuple(
        shown[row.key].model_copy(update=row.model_dump(exclude_unset=True))
        if row.key in shown
        else row
        for row in given.hours
    )
    entries = kept.overlaid_with(given.model_copy(update={"hours": hours}))
    hours = tuple(row for row in entries.hours if row.release not in dropped)
    return _tidy(planned, entries.model_copy(update={"hours": hours}))


def _tidy(planned: Planned, entries: Entries) -> Entries:
    """A row of hours keeps its name, which shows if a later plan gives its number to another."""

    def named(row: Worked) -> Worked:
        if not planned.knows(row):
            return row
        return row.model_copy(update={"name": planned.releases[row.release].name})

    tables = {
        "hours": [named(row) for row in entries.hours],
        "amounts": [row for row in entries.amounts if row.basis],
    }
    return parse(Entries, dict(entries) | tables)


def _left_out(planned: Planned, given: Entries) -> Iterator[Problem]:
    for table, rows in planned.entries:
        keys = {row.key for row in getattr(given, table)}
        for row in rows:
            if row.key not in keys:
                name = f"{row.release}, {row.name}" if isinstance(row, Worked) else row.name
                cause = _("The plan has “{name}”, which is left out. Add its row, with 0 for none.")
                yield Problem(table, message(cause, name=name))


def impossible(planned: Planned, entries: Entries) -> Iterator[Problem]:
    permitted = planned.permitted
    for row, worked in enumerate(entries.hours):
        if worked.hours > planned.year_hours:
            cause = _("The year {year} has only {most} hours.")
            values = {"year": permitted.year, "most": planned.year_hours}
            yield Problem(f"hours[{row}].hours", message(cause, **values))
        if worked.release not in planned.releases:
            cause = _("No plan of that year has this release source. Type its tonnes instead.")
            yield Problem(f"hours[{row}].release", message(cause))
        elif not planned.knows(worked):
            cause = _(
                "In the plan, release source {number} is “{planned}”, not “{name}”. "
                "Correct the number or the name."
            )
            names = {"planned": planned.releases[worked.release].name, "name": worked.name}
            yield Problem(f"hours[{row}].name", message(cause, number=worked.release, **names))
    for row, fuel in enumerate(entries.fuels):
        if fuel.key in planned.fuels and not planned.tonnes_in_one(fuel.key, fuel.unit):
            cause = _("The plan gives no density for this fuel. Give it in tonnes.")
            yield Problem(f"fuels[{row}].unit", message(cause))
    by_source = {code for _source, code in permitted.by_source} - permitted.pooled.keys()
    for row, typed in enumerate(entries.amounts):
        if not typed.source and typed.code in by_source:
            cause = _("{code} is limited source by source. Name the emission source.")
            yield Problem(f"amounts[{row}].source", message(cause, code=typed.code))
