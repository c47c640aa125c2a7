"""Paper permits from a table that has a row for each limit."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from approvals.paper.content import PaperEntry
from approvals.workflow.paper_content import PaperLimit
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import MAX_PROBLEMS, Record, parse
from portal.core.translating import translated
from portal.tables import Table, read_rows
from portal.web.record_fields import label_of
from portal.web.table_upload import georgian_headers


class Row(Record):
    """Loosely typed, since a permit's further rows may leave its own cells empty."""

    facility: str | None = None
    municipality: str | None = None
    operator: str | None = None
    operator_code: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    number: str | None = None
    valid_from: date | None = None
    valid_until: date | None = None
    source: str | None = None
    code: str | None = None
    g_s: float | None = None
    t_year: float | None = None


COLUMNS = tuple(Row.model_fields)


@dataclass
class Listed:
    """One plant or permit, with the rows that it came from."""

    row: int
    values: dict[str, Any]
    limits: dict[int, dict[str, Any]] = field(default_factory=dict)

    def entry(self) -> PaperEntry:
        return parse(PaperEntry, self.values | {"limits": list(self.limits.values())})

    def placed(self, problem: Problem) -> Problem:
        row, column = self.row, problem.place
        if limit := re.match(r"limits\[(\d+)\]\.?(.*)", column):
            row, column = list(self.limits)[int(limit[1])], limit[2]
        return Problem(_place(row, column), problem.cause)


def listed_in(table: Table) -> list[Listed]:
    """Rows of one facility with the same number are one permit, and so are bare limits below it."""
    found: dict[tuple[Any, ...], Listed] = {}
    problems, above = [], None
    for number, row in read_rows(table, Row, _aliases()).items():
        values = row.model_dump(exclude_none=True)
        limit = {name: values.pop(name) for name in PaperLimit.model_fields if name in values}
        if values or above is None:
            key = tuple(values.get(name) for name in ("facility", "municipality", "number"))
            key += () if row.number else (row.operator,)
            above = found.setdefault(key, Listed(number, values))
        for name, value in values.items():
            if above.values.setdefault(name, value) != value:
                cause = message(_("Row {row} has another value for this permit."), row=above.row)
                problems.append(Problem(_place(number, name), cause))
        if limit:
            above.limits[number] = limit
    if problems:
        raise InputError(problems[:MAX_PROBLEMS])
    return list(found.values())


def _place(row: int, column: str) -> str:
    in_words = message(_("row {number}"), number=row).render(translated)
    return f"{in_words}, {column}" if column else in_words


def _aliases() -> dict[str, tuple[str, ...]]:
    """The form's labels, in both languages. A limit's is known only with its unit."""
    found: dict[str, tuple[str, ...]] = {}
    for record in (PaperEntry, PaperLimit):
        georgian = georgian_headers(record)
        for name, described in record.model_fields.items():
            found[name] = (georgian[name][1], label_of(described), described.title or name)
    found["g_s"] = (*found["g_s"][:2], "გ/წმ")
    found["t_year"] = (*found["t_year"][:2], "ტ/წელი", "t/yr")
    return found
