"""Sorts a source table's rows into sources, leaving out totals, headings and repeated headers."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.records import TOTAL
from portal.tables.source_layout import is_source_number
from portal.tables.table import Cell, Problems, Table, cell_name

EMISSION_KEYS = ("code", "g_s", "t_year", "settling")
CUT_SIZE = re.compile(r"(.+?) ?[xXхХ×*] ?(?!10[\^⁻-])(.+)")

_DITTO = re.compile(r"""[-–— ]*(["”“„«»〃]|//|'')[-–— ]*""")
_KINDS = {
    word: kind
    for kind, words in {
        "point": ("point", "წერტილოვანი", "точечный"),
        "line": ("line", "ხაზოვანი", "линейный"),
        "area": ("area", "ფართობული", "площадной"),
    }.items()
    for word in words
}

Value = str | float | tuple[float, float]


def substance_code(text: str) -> str:
    """Undo what a spreadsheet does to a code: 0301 becomes 301, and 2902 may become 2 902."""
    digits = re.fullmatch(r"'?([0-9]{1,4}|[1-9][ .,][0-9]{3})([.,]0{1,2})?", text)
    return re.sub("[ .,]", "", digits[1]).zfill(4) if digits else text


class Given(NamedTuple):
    value: Value
    place: str


@dataclass
class SourceRows:
    """What the table says of one source, each value with the cell that it came from."""

    id: str
    row: int
    cells: dict[str, Given] = field(default_factory=dict)
    emissions: dict[int, dict[str, Given]] = field(default_factory=dict)  # by row
    unreadable: bool = False


@dataclass
class RowSorter:
    table: Table
    columns: dict[str, int]
    headers: set[tuple[Cell, ...]]
    problems: Problems
    warnings: list[Problem]
    sources: dict[str, SourceRows] = field(default_factory=dict)
    _current: SourceRows | None = None
    _in_totals: bool = False

    def take(self, row: int) -> None:
        table = self.table
        keys = [key for key, column in self.columns.items() if self._holds_value(row, column)]
        if not keys or table.rows[row] in self.headers:  # repeated after a page break
            return
        if self._is_total(row, keys):
            self._in_totals = True
            if "height_m" in keys:
                self._skip(row, _("This row was taken for a total, and was left out."))
        elif self._is_prose(row):
            self._pass_over_text(row)
        elif self._in_totals and set(keys) <= set(EMISSION_KEYS):
            self._skip(row, _("This row follows a total and names no source, and was left out."))
        else:
            self._in_totals = False
            self._add(row, keys)

    def _holds_value(self, row: int, column: int) -> bool:
        return not (
            self.table.is_blank(row, column) or _DITTO.fullmatch(self.table.text(row, column))
        )

    def _is_total(self, row: int, keys: list[str]) -> bool:
        """The word must stand where a name of a substance, such as "Total dust", does not."""
        name = self.table.text(row, self.columns["source"])
        code = self.table.text(row, self.columns["code"])
        if TOTAL.fullmatch(name.rstrip(": ")):
            return True
        if "height_m" in keys or (name in self.sources and code.isdecimal()):
            return False
        labels = {self.columns["source"], self.columns["code"]}
        return any(
            TOTAL.match(text := self.table.text(row, column))
            and (column in labels or "code" not in keys or TOTAL.fullmatch(text.rstrip(": ")))
            for column in self.table.filled(row)
        )

    def _is_prose(self, row: int) -> bool:
        """A heading, a footnote or a header: no figure, and nothing that opens a source."""
        table = self.table
        if any(table.is_number(row, column) for column in table.filled(row)):
            return False
        name = table.text(row, self.columns["source"])
        if is_source_number(name) or name in self.sources:
            return False
        code = table.text(row, self.columns["code"])
        return table.is_blank(row, self.columns["code"]) or " " in code

    def _pass_over_text(self, row: int) -> None:
        self._skip(row, _("This row holds only text, and was left out."))
        if not self.table.is_blank(row, self.columns["source"]):
            self._current = None  # what follows a heading is no part of the source above it

    def _skip(self, row: int, reason: str) -> None:
        self.warnings.append(Problem(cell_name(row, self.table.filled(row)[0]), message(reason)))

    def _add(self, row: int, keys: list[str]) -> None:
        given: dict[str, Given] = {}
        for key in keys:
            with self.problems.gathering():
                given[key] = Given(self._value(row, key), cell_name(row, self.columns[key]))
        if "source" in given:
            name = str(given["source"].value)
            self._current = self.sources.setdefault(name, SourceRows(name, row))
        source = self._current
        if source is None:
            place = cell_name(row, self.columns["source"])
            self.problems.add(place, message(_("This row needs the number of its source.")))
            return
        source.unreadable |= len(given) < len(keys)
        if emission := {key: given.pop(key) for key in EMISSION_KEYS if key in given}:
            source.emissions[row] = emission
        for key, cell in given.items():
            self._keep(
                source, key, cell, may_add="source" in given or not source.emissions.keys() - {row}
            )

    def _keep(self, source: SourceRows, key: str, cell: Given, may_add: bool) -> None:
        earlier = source.cells.get(key)
        if earlier is None and (may_add or source.unreadable):
            source.cells[key] = cell
        elif earlier is None:
            cause = _(
                "The first row of source {id} leaves this empty. Is a new source's number missing?"
            )
            self.problems.add(cell.place, message(cause, id=source.id))
        elif earlier.value != cell.value:
            cause = _(
                "Source {id} has another value in {other}. Correct one, or number a new source."
            )
            self.problems.add(cell.place, message(cause, id=source.id, other=earlier.place))

    def _value(self, row: int, key: str) -> Value:
        table, column = self.table, self.columns[key]
        text = table.label(row, column)
        if key in ("source", "name"):
            return text
        if key == "kind":
            return _KINDS.get(text.lower(), text)
        if key == "code":
            return substance_code(text)
        if key == "diameter_m" and (sides := CUT_SIZE.fullmatch(text)):
            return table.number_in(sides[1], row, column), table.number_in(sides[2], row, column)
        return table.number(row, column)
