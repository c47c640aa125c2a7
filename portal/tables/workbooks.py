"""The sheets of an .xlsx, .xls or .ods file, and the tables of a .docx file.

Calamine gives the values. What it drops, and a person would see, is read from the file beside it.
"""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from portal.tables.limits import (
    MAX_COLUMNS,
    MAX_PARTS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    beyond_the_limits,
    check_sheet_count,
)
from portal.tables.sheets import Markup, Merge, Sheet, as_shown, is_telling, joined_runs
from portal.tables.table import cell_name

Sheets = dict[str, list[list[object]]]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OLD_WORD_STREAM = "WordDocument".encode("utf-16-le")
_CALAMINE_SECONDS = 30
_UNREADABLE = _(
    "The workbook cannot be read. It may be damaged or have a password; "
    "save a copy as .xlsx or CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, only_sheet: str | None) -> Sheets:
    """The rows of each visible sheet."""
    sheets = read_sheets(content, only_sheet)
    return {sheet.name: sheet.rows for sheet in sheets if not sheet.is_hidden}


def read_sheets(content: bytes, only_sheet: str | None) -> list[Sheet]:
    """With `only_sheet`, the others come back empty, so their size does not matter."""
    try:
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                return _read_archive(archive, content, only_sheet)
        return _read_with_calamine(content, "xls", only_sheet, {})
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the libraries in dozens of ways
        raise refusal("", _UNREADABLE) from error


def _read_archive(archive: zipfile.ZipFile, content: bytes, only_sheet: str | None) -> list[Sheet]:
    from portal.tables.ods_markup import read_ods_markup
    from portal.tables.safe_xml import XMLSyntaxError
    from portal.tables.word_tables import read_word_tables
    from portal.tables.xlsx_markup import read_xlsx_markup

    if len(archive.infolist()) > MAX_PARTS:
        raise refusal("", _("The file is made of more than {most} parts."), most=MAX_PARTS)
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise refusal(
            "", _("Unpacked, the file is larger than {size} MB."), size=MAX_UNPACKED_BYTES // 2**20
        )
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(path: str) -> bytes:
        return archive.read(names[path.lower()]) if path.lower() in names else b""

    if documents := [name for name in names if re.fullmatch(r"word/document\d*\.xml", name)]:
        return read_word_tables(read(documents[0]), read("word/styles.xml"), only_sheet)
    if not any(name.endswith((".xml", ".bin")) for name in names):
        raise refusal(
            "",
            _(
                "This archive holds no workbook. Unpack it; from an ERA project, export the "
                "table of parameters."
            ),
        )
    kind = "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"
    markups = {}
    try:
        if kind == "ods":
            markups = read_ods_markup(read("content.xml"), read("styles.xml"))
        elif kind == "xlsx":
            markups = read_xlsx_markup(read, only_sheet)
    except InputError:
        raise
    except (XMLSyntaxError, LookupError, ValueError):
        pass  # calamine forgives more, and a sheet that has no markup gets a warning
    return _read_with_calamine(content, kind, only_sheet, markups)


def _read_with_calamine(
    content: bytes, kind: str, only_sheet: str | None, markups: dict[str, Markup]
) -> list[Sheet]:
    script = Path(__file__).with_name("calamine_process.py")
    with tempfile.TemporaryDirectory() as folder:
        # Only when the name tells it the format does calamine say why it failed.
        path = Path(folder, f"table.{kind}")
        path.write_bytes(content)
        command = [sys.executable, "-P", str(script), str(path), str(MAX_ROWS), str(MAX_COLUMNS)]
        process = subprocess.run(
            command + ([] if only_sheet is None else [only_sheet]),
            capture_output=True,
            timeout=_CALAMINE_SECONDS,
            check=False,
        )
    if process.returncode:
        if kind == "xls" and _OLD_WORD_STREAM in content:
            raise refusal("", _("This is an old Word file. Save a copy as .docx."))
        too_large = re.search(rb"(?i)memory|capacity overflow|cell limit|exceed", process.stderr)
        raise beyond_the_limits("") if too_large else refusal("", _UNREADABLE)
    found = json.loads(
        process.stdout,
        object_hook=lambda item: datetime.fromisoformat(item["date"]) if "date" in item else item,
    )
    check_sheet_count(len(found))
    return [_sheet(entry, markups.get(entry["name"]) or _xls_markup(entry)) for entry in found]


def _xls_markup(entry: dict[str, Any]) -> Markup | None:
    if not (given := entry.get("markup")):
        return None
    return Markup(
        {(row, column): joined_runs(runs) for row, column, runs in given["runs"]},
        {(row, column): shown for row, column, shown in given["formats"] if is_telling(shown)},
        [Merge(*corners) for corners in given["merges"]],
        [(row, column) for row, column in given["empty_formulas"]],
    )


def _sheet(entry: dict[str, Any], markup: Markup | None) -> Sheet:
    name, rows = entry["name"], entry["rows"]
    if rows is None:
        raise beyond_the_limits(f"{name}!{cell_name(*entry['end'])}")
    if markup and "end" in entry:
        for row, column in (*markup.texts, *markup.formats):
            if row >= MAX_ROWS or column >= MAX_COLUMNS:
                raise beyond_the_limits(f"{name}!{cell_name(row, column)}")
            rows.extend([] for _row in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            shown = as_shown(rows[row][column], markup.formats.get((row, column), ""))
            rows[row][column] = markup.texts.get((row, column), shown)
    for cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
    return Sheet(name, rows, markup, entry["hidden"])
