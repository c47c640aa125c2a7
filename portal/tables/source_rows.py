"""Sorts a source table's rows into sources, leaving out totals, headings and repeated headers."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.column_units import read_columns
from portal.tables.numbers import is_blank
from portal.tables.records import TOTAL
from portal.tables.remarks import Notes
from portal.tables.source_cells import CUT_SIZE, CellReader, Value, substance_code
from portal.tables.source_columns import AMOUNT_KEYS, about_field
from portal.tables.source_headers import (
    header_text,
    is_figure,
    is_numbering_row,
    is_source_number,
    is_unit_row,
    meanings_in,
)
from portal.tables.source_totals import RunningTotals
from portal.tables.table import Cell, Problems, Table
from portal.tables.unit_spellings import plain_words

__all__ = [
    "CUT_SIZE",
    "EMISSION_KEYS",
    "Given",
    "RowSorter",
    "SourceRows",
    "Value",
    "substance_code",
]

EMISSION_KEYS = ("code", "g_s", "t_year", "settling")
OUTLET_KEYS = ("diameter_m", "outlet_length_m", "outlet_width_m", "speed_ms", "flow_m3s")
FUGITIVE = re.compile(r"неорг|fugitive|(un|non-?)organi[sz]ed|არაორგანიზ", re.IGNORECASE)

_DITTO = re.compile(
    r"""[-–—―_ ]*(["”“„«»〃″]{1,2}|//|\|\||['’′,]{2}|«-»)[-–—―_ ]*"""
    r"|(ditto|do|idem|same|(same )?as above|то ?же|იგივე)\.?",
    re.IGNORECASE,
)
_NUMBER_AND_VARIANT = re.compile(
    r"(\S*[0-9])[ ,(]+(?:var|variant|mode|вар|вариант|режим|ვარ|ვარიანტი)[. ]+(\w+)\)?",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r"(no )?(цех|пл\b|площадк|участ|производств|продолжени|окончани|таблиц|стр\b|лист\b"
    r"|workshop|shop\b|site\b|table\b|page\b|continu|საამქ|უბანი|მოედ|ცხრილ|გაგრძელ)"
)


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
    variant: str = ""
    other_variants: dict[str, "SourceRows"] = field(default_factory=dict)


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
    reader: CellReader | None = None  # by default one that takes every figure in our own unit
    _in_another_table: bool = False
    _last_emission: dict[str, Given] = field(default_factory=dict)
    _totals: RunningTotals = field(default_factory=RunningTotals)

    @cached_property
    def _cells(self) -> CellReader:
        if self.reader:
            return self.reader
        keys = {column: key for key, column in self.columns.items()}
        columns = read_columns(self.table, 0, [keys.get(each) for each in range(max(keys) + 1)])
        keyed = {column.key: column for column in columns if column.key}
        return CellReader(self.table, keyed, self.warnings, Notes())

    @cached_property
    def _merged_from(self) -> dict[tuple[int, int], int]:
        """For each cell that a merge covers from above, the row that holds the value."""
        used, height = set(self.columns.values()), len(self.table.rows)
        found: dict[tuple[int, int], int] = {}
        for top, left, bottom, _right in self.table.merges:
            if left in used and top < height and self.table.rows[top] not in self.headers:
                for row in range(top + 1, min(bottom + 1, height)):
                    if (row, left) in found or not self.table.is_blank(row, left):
                        break
                    found[row, left] = top
        return found

    @cached_property
    def _header_letters(self) -> set[tuple[int, str]]:
        return {
            (column, _letters(cell))
            for cells in self.headers
            for column, cell in enumerate(cells)
            if isinstance(cell, str)
        }

    def take(self, row: int) -> None:
        table = self.table
        if not table.filled(row) or self._passes_over_header(row):
            return
        keys = [key for key, column in self.columns.items() if self._holds_value(row, column)]
        if self._in_another_table:
            return
        if not keys and not any(self._is_ditto(row, key) for key in EMISSION_KEYS):
            return
        if self._is_total(row, keys):
            self._pass_over_total(row, has_height="height_m" in keys)
        elif keys and self._is_prose(row):
            self._pass_over_text(row)
        elif self._in_totals and self._is_part_of_a_total(row, keys):
            self._skip(row, _("This row follows a total and names no source, and was left out."))
        else:
            self._in_totals = False
            self._add(row, keys)

    def _passes_over_header(self, row: int) -> bool:
        """After a page break the headers come again, or only their numbers."""
        table, filled = self.table, self.table.filled(row)
        code = table.text(row, self.columns["code"]).strip("()[]")
        has_figures = any(is_figure(table, row, column) for column in filled)
        if table.rows[row] in self.headers or (
            len(code) < 3 and is_numbering_row(table, row)
            if has_figures or code.isdecimal()
            else all((c, _letters(table.text(row, c))) in self._header_letters for c in filled)
        ):
            self._note(row, _("This row repeats the headers or their numbers, and was left out."))
            self._in_another_table &= len(filled) < 3 or has_figures
            return True
        if has_figures or len(filled) < 3:
            return False
        meanings = meanings_in(table, row)
        if "height_m" in meanings.values() or (is_unit_row(table, row) and len(meanings) < 3):
            cause = _("These headers differ from those above. Import each table by itself.")
            self.problems.add(table.place(row, filled[0]), message(cause))
        elif len(set(meanings.values())) >= 3:
            self._skip(row, _("Another table begins here, and its rows were left out."))
        else:
            return False
        self._in_another_table = True
        return True

    def _is_ditto(self, row: int, key: str) -> bool:
        cell = self.table.cell(row, self.columns[key]) if key in self.columns else ""
        return isinstance(cell, str) and bool(_DITTO.fullmatch(cell))

    def _holds_value(self, row: int, column: int) -> bool:
        cell = self.table.cell(row, column)
        return not isinstance(cell, str) or not (is_blank(cell) or _DITTO.fullmatch(cell))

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

    def _is_part_of_a_total(self, row: int, keys: list[str]) -> bool:
        """Such as a substance's total, or "of which solid"."""
        name = self.table.text(row, self.columns["source"])
        is_a_source = name in self.sources or is_source_number(name)
        return set(keys) <= {*EMISSION_KEYS, *(() if is_a_source else ("source", "name"))}

    def _pass_over_total(self, row: int, has_height: bool = False) -> None:
        self._in_totals = True
        self._totals.start_section()
        say = self._skip if has_height else self._note
        say(row, _("This row was taken for a total, and was left out."))

    def _is_prose(self, row: int) -> bool:
        """A heading, a footnote or a header: no figure, and nothing that opens a source."""
        table = self.table
        if any(is_figure(table, row, column) for column in table.filled(row)):
            return False
        name = table.text(row, self.columns["source"])
        if self._is_heading(row):
            return True
        if is_source_number(name) or name in self.sources:
            return False
        code = table.text(row, self.columns["code"])
        is_code = bool(re.match(r"\(?[0-9]{3}", code)) or " " not in code
        return table.is_blank(row, self.columns["code"]) or not is_code

    def _is_heading(self, row: int) -> bool:
        filled = self.table.filled(row)
        return len(filled) == 1 and bool(_HEADING.match(header_text(self.table, row, filled[0])))

    def _pass_over_text(self, row: int) -> None:
        say = self._note if self._is_heading(row) else self._skip
        say(row, _("This row holds only text, and was left out."))
        first = header_text(self.table, row, self.table.filled(row)[0])
        is_page_break = re.match("продолжени|окончани|continu|.*გაგრძელ", first)
        if not self.table.is_blank(row, self.columns["source"]) and not is_page_break:
            self._current = None  # what follows a heading is no part of the source above it
            self._totals.start_section()

    def _skip(self, row: int, reason: str) -> None:
        place = self.table.place(row, self.table.filled(row)[0])
        self.warnings.append(Problem(place, message(reason)))

    def _note(self, row: int, reason: str) -> None:
        self._cells.notes.add(self.table.place(row, self.table.filled(row)[0]), message(reason))

    def _place(self, row: int, key: str) -> str:
        return self.table.place(row, self.columns[key])

    def _add(self, row: int, keys: list[str]) -> None:
        given: dict[str, Given] = {}
        is_readable = all([self._read(row, key, given) for key in keys])  # noqa: C419
        if self._is_bare_total(row, given):
            self._pass_over_total(row)
            return
        if both := _NUMBER_AND_VARIANT.fullmatch(str(given.get("source", ("",))[0])):
            given["source"] = given["source"]._replace(value=both[1])
            given.setdefault("variant", given["source"]._replace(value=both[2]))
        above, source = self._current, self._source_of(row, given)
        self._current = source
        if source is None:
            cause = message(_("This row needs the number of its source."))
            self.problems.add(self._place(row, "source"), about_field("source", cause))
            return
        if source is not above:
            self._totals.start_source()
        is_readable &= self._take_from_above(row, given, above, opens=source is not above)
        source.unreadable |= not is_readable
        if emission := {key: given.pop(key) for key in EMISSION_KEYS if key in given}:
            source.emissions[row] = self._last_emission = emission
            self._totals.add(str(emission.get("code", ("",))[0]), _amounts(emission))
        may_add = "source" in given or not source.emissions.keys() - {row}
        for key, cell in given.items():
            self._keep(source, key, cell, may_add)

    def _read(self, row: int, key: str, given: dict[str, Given]) -> bool:
        place, cell = self._place(row, key), self.table.cell(row, self.columns[key])
        if key in OUTLET_KEYS and isinstance(cell, str) and FUGITIVE.search(cell):
            given.setdefault("kind", Given("fugitive", place))
            return True
        with self.problems.gathering():
            given[key] = Given(self._cells.value(row, key), place)
        return key in given

    def _is_bare_total(self, row: int, given: dict[str, Given]) -> bool:
        if "source" in given or "variant" in given or self._is_ditto(row, "code"):
            return False
        amounts = _amounts(given)
        if "code" not in given:
            is_merged = (row, self.columns["code"]) in self._merged_from
            return not is_merged and self._totals.is_sum_of_all(amounts)
        code = str(given["code"].value)
        if not self._current or not self._totals.is_sum_of(code, amounts):
            return False
        listed = (each.get("code", ("",))[0] for each in self._current.emissions.values())
        if code in listed or (row > 0 and not self.table.filled(row - 1)):
            return True
        cause = _(
            "This equals the sum of the {code} above it, but is read as an emission of source "
            "{id}. If it is a total, label it so."
        )
        place = given["g_s" if "g_s" in given else "code"].place
        self.warnings.append(Problem(place, message(cause, code=code, id=self._current.id)))
        return False

    def _source_of(self, row: int, given: dict[str, Given]) -> SourceRows | None:
        """The source, or the variant of one, that the row belongs to."""
        above = self._current
        if "source" not in given and self._holds_value(row, self.columns["source"]):
            return SourceRows("", row, unreadable=True)  # its fault would only breed others
        name = str(given["source"].value) if "source" in given else above.id if above else None
        if not name:
            return above
        variant = str(given.pop("variant").value) if "variant" in given else None
        if variant is None and above and above.id == name:
            return above
        first = self.sources.setdefault(name, SourceRows(name, row, variant=variant or ""))
        if variant in (None, first.variant):
            return first
        return first.other_variants.setdefault(variant, SourceRows(name, row, variant=variant))

    def _take_from_above(
        self, row: int, given: dict[str, Given], above: SourceRows | None, opens: bool
    ) -> bool:
        """Fill in what a ditto mark or a merged cell stands for. False if that cannot be read."""
        is_readable = True
        emits = opens or any(key in given or self._is_ditto(row, key) for key in EMISSION_KEYS)
        for key, column in self.columns.items():
            if key in given or key in ("source", "variant"):
                continue
            if not (emits if key in EMISSION_KEYS else opens):
                continue
            place, top = self._place(row, key), self._merged_from.get((row, column))
            if key == "use" and self.table.text(row, column):  # a dash, which here means "no"
                given[key] = Given("-", place)
            elif top is not None and self._holds_value(top, column):
                is_readable &= self._read(top, key, given)
                self._report_repeat(key, place, self._place(top, key))
            elif self._is_ditto(row, key) and above is None:
                cause = message(_("A ditto mark needs a value above it."))
                self.problems.add(place, about_field(key, cause))
                is_readable = False
            elif self._is_ditto(row, key) and above:
                earlier = self._last_emission if key in EMISSION_KEYS else above.cells
                is_readable &= not above.unreadable
                if key in earlier:
                    given[key] = Given(earlier[key].value, place)
                cause = message(_("A ditto mark is read as the value above it."))
                self._cells.notes.add(place, cause)
        return is_readable

    def _report_repeat(self, key: str, place: str, merged: str) -> None:
        if key in AMOUNT_KEYS:
            cause = _("This cell is merged with {other}, whose figure counts in full for each row.")
            self.warnings.append(Problem(place, about_field(key, message(cause, other=merged))))
        else:
            self._cells.notes.add(merged, message(_("A merged cell counts for each of its rows.")))

    def _keep(self, source: SourceRows, key: str, cell: Given, may_add: bool) -> None:
        earlier = source.cells.get(key)
        if earlier is None and (may_add or source.unreadable):
            source.cells[key] = cell
        elif key == "name" and earlier and not may_add and str(cell.value)[0].islower():
            source.cells[key] = Given(f"{earlier.value} {cell.value}", earlier.place)  # it wraps
        elif earlier is None:
            cause = _(
                "The first row of source {id} leaves this empty. Is a new source's number missing?"
            )
            self.problems.add(cell.place, about_field(key, message(cause, id=source.id)))
        elif earlier.value != cell.value:
            cause = _(
                "Source {id} has another value in {other}. Correct one, or number a new source."
            )
            fault = message(cause, id=source.id, other=earlier.place)
            self.problems.add(cell.place, about_field(key, fault))


def _amounts(cells: dict[str, Given]) -> dict[str, float]:
    values = {key: cells[key].value for key in AMOUNT_KEYS if key in cells}
    return {key: value for key, value in values.items() if isinstance(value, float)}


def _letters(text: str) -> str:
    return re.sub(r"[^\w/°]", "", plain_words(text))
