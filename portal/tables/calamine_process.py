"""Prints the sheets of a workbook as JSON. Run as a script, in a process of its own.

Calamine lays a sheet out as one dense block and aborts the whole process when that does not fit
in memory, which one far-away cell or one ODS repeat can cause.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 2**30

_ESCAPEMENTS = {1: "raised", 2: "lowered"}


def _encode(value: object) -> object:
    return {"date": value.isoformat()} if isinstance(value, datetime.date) else str(value)


def main(path: str, max_rows: int, max_columns: int, only_sheet: str | None = None) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # only Linux enforces these
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    workbook = CalamineWorkbook.from_path(path)
    sheets = []
    for entry in workbook.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            is_hidden = entry.visible != SheetVisibleEnum.Visible
            sheet: dict[str, Any] = {"name": entry.name, "hidden": is_hidden, "rows": []}
            if not is_hidden and only_sheet in (None, entry.name):
                sheet |= _cells(workbook.get_sheet_by_name(entry.name), max_rows, max_columns)
            sheets.append(sheet)
    if path.endswith(".xls"):
        with contextlib.suppress(Exception):  # the caller warns of a sheet that has no markup
            _add_xls_markup(path, [sheet for sheet in sheets if sheet["rows"]])
    print(json.dumps(sheets, default=_encode))


def _cells(sheet: Any, max_rows: int, max_columns: int) -> dict[str, Any]:
    """Its rows; or None for them, and as `end` a cell that lies beyond the limits."""
    last_row, last_column = sheet.end or (0, 0)
    if last_row * last_column > 2 * max_rows * max_columns:
        return {"end": [last_row, last_column], "rows": None}
    rows = sheet.to_python(skip_empty_area=False)
    for row, cells in enumerate(rows):
        for column in range(0 if row >= max_rows else max_columns, len(cells)):
            if str(cells[column]).strip():
                return {"end": [row, column], "rows": None}
    return {"end": [last_row, last_column], "rows": [row[:max_columns] for row in rows[:max_rows]]}


def _add_xls_markup(path: str, sheets: list[dict[str, Any]]) -> None:
    """Calamine gives a failed formula as an empty cell, and a raised digit as an ordinary one."""
    import xlrd

    book = xlrd.open_workbook(
        path, io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    for entry in sheets:
        sheet = book.sheet_by_name(entry["name"])
        markup: dict[str, list[Any]] = {"runs": [], "formats": [], "empty_formulas": []}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                style = book.xf_list[cell.xf_index]
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                    markup["runs"].append([row, column, [[error, ""]]])
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    markup["empty_formulas"].append([row, column])
                elif fonts := sheet.rich_text_runlist_map.get((row, column)):
                    runs = _runs(cell.value, [(0, style.font_index), *fonts], book.font_list)
                    markup["runs"].append([row, column, runs])
                elif cell.ctype == xlrd.XL_CELL_NUMBER and style.format_key:
                    shown = book.format_map[style.format_key].format_str
                    markup["formats"].append([row, column, shown or ""])
        markup["merges"] = [
            [top, left, bottom - 1, right - 1] for top, bottom, left, right in sheet.merged_cells
        ]
        entry["markup"] = markup


def _runs(text: str, starts: list[tuple[int, int]], fonts: list[Any]) -> list[list[str]]:
    ends = [start for start, _font in starts[1:]] + [len(text)]
    return [
        [text[start:end], "struck" if font.struck_out else _ESCAPEMENTS.get(font.escapement, "")]
        for (start, index), end in zip(starts, ends, strict=True)
        if start < end and (font := fonts[index])
    ]


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), *sys.argv[4:])
