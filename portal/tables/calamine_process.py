"""Prints the sheets of an .xls or .ods file as JSON. Run as a script, in a process of its own.

Calamine lays a sheet out as one dense block and aborts the whole process when that does not fit
in memory, which one far-away cell or one ODS repeat can cause.
"""

import contextlib
import datetime
import json
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 2**30


def _encode(value: object) -> object:
    return {"date": value.isoformat()} if isinstance(value, datetime.date) else str(value)


def main(path: str, max_rows: int, max_columns: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # only Linux enforces these
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    workbook = CalamineWorkbook.from_path(path)
    sheets = []
    for entry in workbook.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(entry.name)
            last_row, last_column = sheet.end or (0, 0)
            fits = last_row < max_rows and last_column < max_columns
            rows = sheet.to_python(skip_empty_area=False) if fits else None
            sheets.append({"name": entry.name, "end": [last_row, last_column], "rows": rows})
    print(json.dumps(sheets, default=_encode))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
