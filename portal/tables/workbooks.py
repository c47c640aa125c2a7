"""The visible sheets of an .xlsx, .xls or .ods file, as rows of plain values."""

import io
import json
import re
import subprocess
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.parsers import expat

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from portal.tables.limits import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    beyond_the_limits,
)
from portal.tables.table import cell_name

Sheets = dict[str, list[list[object]]]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_LAST_EXCEL_ROW = 2**20
_MOST_HELD_ELEMENTS = 300_000
_CALAMINE_SECONDS = 30
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_UNREADABLE = _(
    "The workbook cannot be read. It may be damaged or have a password; "
    "save a copy as .xlsx or CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, only_sheet: str | None) -> Sheets:
    """With `only_sheet`, the others come back empty, so their size does not matter."""
    try:
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _check_unpacked_size(archive)
                if "content.xml" not in archive.namelist():
                    _check_xml(archive)
                    return _read_xlsx(content, only_sheet, _has_formulas(archive))
        return _read_with_calamine(content, only_sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the libraries in dozens of ways
        raise refusal("", _UNREADABLE) from error


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise refusal(
            "", _("Unpacked, the file is larger than {size} MB."), size=MAX_UNPACKED_BYTES // 2**20
        )


def _check_xml(archive: zipfile.ZipFile) -> None:
    """openpyxl lets go of each row and each shared text, and holds all other XML in memory."""
    held = 0
    held_before: list[int] = []

    def start(name: str, attributes: object) -> None:
        nonlocal held
        held_before.append(held)
        held += 1
        if held > _MOST_HELD_ELEMENTS:
            raise beyond_the_limits("")

    def end(name: str) -> None:
        nonlocal held
        before = held_before.pop()
        if name.rpartition(":")[2] in ("row", "si"):
            held = before

    for name in archive.namelist():
        if name.endswith("calcChain.xml"):  # an entry for each formula, and never read
            continue
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        with suppress(expat.ExpatError):  # a picture, or damage that openpyxl will meet too
            parser.Parse(archive.read(name), True)


def _check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        raise refusal("", _("A workbook may have at most {most} sheets."), most=MAX_SHEETS)


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    return any(
        _FORMULA.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name
    )


def _read_xlsx(content: bytes, only_sheet: str | None, has_formulas: bool) -> Sheets:
    """openpyxl streams, and unlike calamine it shows failed formulas and per cent formats."""
    from openpyxl import load_workbook

    def load(data_only: bool) -> Any:
        return load_workbook(
            io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False
        )

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it drops
        values = load(data_only=True)
        formulas = load(data_only=False) if has_formulas else None
        _check_sheet_count(len(values.worksheets))
        return {
            sheet.title: _xlsx_rows(sheet, formulas[sheet.title] if formulas else None)
            if only_sheet in (None, sheet.title)
            else []
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        }


def _xlsx_rows(sheet: Any, formulas: Any) -> list[list[object]]:
    found: dict[tuple[int, int], object] = {}
    if formulas is not None:
        # A formula that was never calculated must not pass for an empty cell.
        found = {
            place: str(cell.value) for place, cell in _xlsx_cells(formulas) if cell.data_type == "f"
        }
    for place, cell in _xlsx_cells(sheet):
        if cell.value is not None:
            found[place] = _shown_value(cell)
        elif cell.data_type == "str":  # a formula whose result is ""
            found.pop(place, None)
    rows: list[list[object]] = []
    for (row, column), value in sorted(found.items(), key=lambda item: item[0]):
        if not str(value).strip():
            continue
        if row >= MAX_ROWS or column >= MAX_COLUMNS:
            raise beyond_the_limits(f"{sheet.title}!{cell_name(row, column)}")
        rows.extend([] for _row in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column - len(rows[row])) + [value])
    return rows


def _xlsx_cells(sheet: Any) -> Iterator[tuple[tuple[int, int], Any]]:
    sheet.reset_dimensions()  # the stated ones are often wrong, and would cut the table short
    spanned = 0
    for row, cells in enumerate(sheet.iter_rows()):
        spanned += len(cells)
        if row >= _LAST_EXCEL_ROW or spanned > MAX_ROWS * MAX_COLUMNS:
            raise beyond_the_limits(sheet.title)
        for column, cell in enumerate(cells):
            if cell.value is not None or cell.data_type == "str":
                yield (row, column), cell


def _shown_value(cell: Any) -> object:
    """A cell that shows 45% holds 0.45. Keep the sign, so that neither is taken for the other."""
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        shown = f"{cell.value * 100:.13g}"
        return f"{shown}0%" if re.search(r"\.[0-9]{3}$", shown) else f"{shown}%"  # never "1.234"
    return cell.value


def _read_with_calamine(content: bytes, only_sheet: str | None) -> Sheets:
    script = Path(__file__).with_name("calamine_process.py")
    with tempfile.TemporaryDirectory() as folder:
        # Only when the name tells it the format does calamine say why it failed.
        path = Path(folder, "table.ods" if content.startswith(_ZIP) else "table.xls")
        path.write_bytes(content)
        process = subprocess.run(
            [sys.executable, "-P", str(script), str(path), str(MAX_ROWS), str(MAX_COLUMNS)],
            capture_output=True,
            timeout=_CALAMINE_SECONDS,
            check=False,
        )
    if process.returncode:
        too_large = re.search(rb"(?i)memory|capacity overflow|cell limit|exceed", process.stderr)
        raise beyond_the_limits("") if too_large else refusal("", _UNREADABLE)
    found = json.loads(
        process.stdout,
        object_hook=lambda item: datetime.fromisoformat(item["date"]) if "date" in item else item,
    )
    _check_sheet_count(len(found))
    sheets: Sheets = {}
    for sheet in found:
        wanted = only_sheet in (None, sheet["name"])
        if wanted and sheet["rows"] is None:
            raise beyond_the_limits(f"{sheet['name']}!{cell_name(*sheet['end'])}")
        sheets[sheet["name"]] = sheet["rows"] if wanted else []
    return sheets
