"""From a file's bytes to a Table. The content decides what kind of file it is."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.tables import text_files, workbooks
from portal.tables.limits import (
    MAX_CELL_CHARACTERS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    beyond_the_limits,
    cell_too_long,
)
from portal.tables.numbers import DecimalMark
from portal.tables.table import Cell, Table, cell_name

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_FORMULA_GUARD = re.compile(r"^'(?='*[=+@-])")  # see write_csv
_NO_CELLS = _("The table is empty.")


def read_table(
    content: bytes,
    *,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    prefer: Callable[[Table], bool] | None = None,
) -> Table:
    """Read .xlsx, .xls, .ods, CSV or pasted text.

    Of a workbook it takes the named sheet, else the one that `prefer` accepts, else the first.
    """
    if len(content) > MAX_FILE_BYTES:
        raise refusal("", _("The file is larger than {size} MB."), size=MAX_FILE_BYTES // 2**20)
    if workbooks.is_workbook(content):
        return _choose_sheet(workbooks.read_workbook(content, sheet), decimal, sheet, prefer)
    text, warnings = text_files.decode(content, encoding)
    delimiter = text_files.find_delimiter(text)
    rows = _tidy(
        [_FORMULA_GUARD.sub("", cell) for cell in cells]
        for cells in text_files.split_rows(text, delimiter)
    )
    if not rows:
        raise refusal("", _NO_CELLS)
    return Table(rows, delimiter=delimiter, decimal=decimal, warnings=warnings)


def _choose_sheet(
    sheets: workbooks.Sheets,
    decimal: DecimalMark | None,
    name: str | None,
    prefer: Callable[[Table], bool] | None,
) -> Table:
    if name is not None and name not in sheets:
        raise refusal(
            "",
            _("No sheet is called {name}. The sheets are: {sheets}."),
            name=name,
            sheets=", ".join(sheets),
        )
    tables = [Table(_tidy(rows), title, decimal=decimal) for title, rows in sheets.items()]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise refusal("", _NO_CELLS)
    preferred = list(filter(prefer, tables)) if prefer else []
    if len(preferred) > 1:
        raise refusal(
            "",
            _("Several sheets hold such a table: {sheets}. Choose one."),
            sheets=", ".join(table.sheet for table in preferred),
        )
    return (preferred or tables)[0]


def _tidy(raw_rows: Iterable[Sequence[object]]) -> tuple[tuple[Cell, ...], ...]:
    rows = []
    for row, values in enumerate(raw_rows):
        if row >= MAX_ROWS:
            raise beyond_the_limits(cell_name(row, 0))
        rows.append(tuple(_cell(value, row, column) for column, value in enumerate(values)))
    while rows and all(cell == "" for cell in rows[-1]):
        rows.pop()
    return tuple(rows)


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
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))
