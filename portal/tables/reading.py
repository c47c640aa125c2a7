"""From a file's bytes to a Table. The content decides what kind of file it is."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from calculations.messages import Problem, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables import ekolog_files, text_files, workbooks
from portal.tables.ekolog_printout import unnested
from portal.tables.limits import (
    MAX_CELL_CHARACTERS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    beyond_the_limits,
    cell_too_long,
)
from portal.tables.numbers import DecimalMark, narrowed
from portal.tables.remarks import listed
from portal.tables.sheets import Markup, Place, Sheet
from portal.tables.table import Cell, Table, cell_name

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_FORMULA_GUARD = re.compile(r"^'(?='*[=+@-])")  # see write_csv
_LINE_BREAK = re.compile(r"[\n\r\t\x0b\x0c\x1c-\x1e\x85\u2028\u2029]|_x000[AD]_")
_NO_CELLS = _("The table is empty.")


def read_table(
    content: bytes,
    *,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    prefer: Callable[[Table], bool] | None = None,
) -> Table:
    """Read .xlsx, .xls, .ods, .docx, CSV, pasted text, or Ekolog's XML or JSON.

    Of a workbook it takes the named sheet, else the one that `prefer` accepts, else the first.
    """
    if len(content) > MAX_FILE_BYTES:
        raise refusal("", _("The file is larger than {size} MB."), size=MAX_FILE_BYTES // 2**20)
    if workbooks.is_workbook(content):
        return _choose_sheet(workbooks.read_sheets(content, sheet), decimal, sheet, prefer)
    if ekolog_files.is_xml_or_json(content):
        return ekolog_files.read_ekolog_table(content, encoding)
    text, warnings = text_files.decode(content, encoding)
    delimiter = text_files.find_delimiter(text)
    table = _tidy(
        [_FORMULA_GUARD.sub("", cell) for cell in cells]
        for cells in text_files.split_rows(text, delimiter)
    )
    if not table.rows:
        raise refusal("", _NO_CELLS)
    return unnested(replace(table, delimiter=delimiter, decimal=decimal, warnings=warnings))


def _choose_sheet(
    sheets: list[Sheet],
    decimal: DecimalMark | None,
    name: str | None,
    prefer: Callable[[Table], bool] | None,
) -> Table:
    visible = [sheet.name for sheet in sheets if not sheet.is_hidden]
    if name is not None and name not in visible:
        raise refusal(
            "",
            _("No sheet is called {name}. The sheets are: {sheets}."),
            name=name,
            sheets=", ".join(visible),
        )
    tables = [table for sheet in sheets if (table := _table_of(sheet, decimal)).rows]
    if not tables:
        raise refusal("", _NO_CELLS)
    preferred = list(filter(prefer, tables)) if prefer and len(tables) > 1 else []
    if len(preferred) > 1:
        raise refusal(
            "",
            _("Several sheets hold such a table: {sheets}. Choose one."),
            sheets=", ".join(table.sheet for table in preferred),
        )
    chosen = (preferred or tables)[0]
    others = [table.sheet for table in tables if table is not chosen]
    others += [sheet.name for sheet in sheets if sheet.is_hidden]
    if not others:
        return chosen
    note = message(
        _("Of the file's sheets or tables, {name} was read. These were left out: {others}."),
        name=chosen.sheet,
        others=listed(others),
    )
    warnings = list(chosen.warnings)
    following = next((after for before, after in pairwise(tables) if before is chosen), None)
    if following and _starts_with_figures(following):
        cause = _("{name} starts with figures and may go on from {other}, but was left out.")
        warnings.append(Problem("", message(cause, name=following.sheet, other=chosen.sheet)))
    return replace(chosen, notes=(Problem("", note), *chosen.notes), warnings=tuple(warnings))


def _starts_with_figures(table: Table) -> bool:
    """Its first row of several cells, that is, and not with headers."""
    rows = (row for row in range(len(table.rows)) if len(table.filled(row)) > 1)
    row = next(rows, 0)
    return sum(table.is_number(row, column) for column in table.filled(row)) > 1


def _table_of(sheet: Sheet, decimal: DecimalMark | None) -> Table:
    markup = sheet.markup or Markup()
    warnings = []
    if sheet.markup is None:
        cause = _(
            "Only this workbook's values could be read, so a failed formula or a footnote mark "
            "may go unseen. Save a copy as .xlsx."
        )
        warnings.append(Problem("", message(cause)))
    if markup.empty_formulas:
        cause = _("The formula here gives nothing or was never calculated, so the cell is empty.")
        places = listed([cell_name(*place) for place in markup.empty_formulas])
        warnings.append(Problem(places, message(cause)))
    table = replace(
        _tidy(sheet.rows),
        sheet=sheet.name,
        decimal=decimal,
        warnings=tuple(warnings),
        merges=tuple(markup.merges),
        formats=markup.formats,
    )
    return unnested(table)


def _tidy(raw_rows: Iterable[Sequence[object]]) -> Table:
    rows = []
    several_figures: set[Place] = set()
    for row, values in enumerate(raw_rows):
        if row >= MAX_ROWS:
            raise beyond_the_limits(cell_name(row, 0))
        rows.append(tuple(_cell(value, row, column) for column, value in enumerate(values)))
        several_figures.update(
            (row, column) for column, value in enumerate(values) if _has_several_figures(value)
        )
    while rows and all(cell == "" for cell in rows[-1]):
        rows.pop()
    return Table(tuple(rows), several_figures=frozenset(several_figures))


def _has_several_figures(value: object) -> bool:
    if not isinstance(value, str) or len(lines := _LINE_BREAK.split(value)) < 2:
        return False
    return sum(bool(re.search(r"(?<![mмმ])\d", line)) for line in lines) > 1  # but not m3


def _cell(value: object, row: int, column: int) -> Cell:
    if isinstance(value, datetime):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and abs(value) < 1e308 and math.isfinite(value):
        return float(value)
    text = str(value)
    if len(text) > MAX_CELL_CHARACTERS:
        raise cell_too_long(cell_name(row, column))
    text = _INVISIBLE.sub("", _LINE_BREAK.sub(" ", narrowed(text)))
    return unicodedata.normalize("NFC", " ".join(text.split()))
