"""Tables for a spreadsheet to open, in which a user's text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

Value = str | float | Decimal | date | None
Rows = Iterable[Sequence[Value]]

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_READ_AS_FORMULA = re.compile(r"\s*'*[=+@-]")
_MAX_TITLE = 31
_MAX_COLUMN_WIDTH = 50


def write_csv(rows: Rows) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to show Georgian.

    CSV has no cell types, so text that looks like a formula gets a leading apostrophe, which
    `read_table` takes off again.
    """
    text = io.StringIO(newline="")
    csv.writer(text).writerows([_csv_value(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def write_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """An .xlsx file with a sheet for each title."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    workbook = Workbook()
    if sheets:
        workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(_sheet_title(title, workbook.sheetnames))
        widths: dict[int, int] = {}
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                if value is None:
                    continue
                cell = sheet.cell(row, column, _workbook_value(value))
                if isinstance(value, str):
                    cell.data_type = "s"
                    cell.quotePrefix = bool(_READ_AS_FORMULA.match(value))  # survives an edit
                widths[column] = max(widths.get(column, 8), len(str(value)))
        for column, width in widths.items():
            dimension = sheet.column_dimensions[get_column_letter(column)]
            dimension.width = min(width + 2, _MAX_COLUMN_WIDTH)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _csv_value(value: Value) -> Value:
    if isinstance(value, str):
        text = _NOT_IN_XML.sub(" ", value)
        return f"'{text.lstrip()}" if _READ_AS_FORMULA.match(text) else text
    return repr(value).removesuffix(".0") if type(value) is float else value


def _workbook_value(value: Value) -> Value:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)  # Excel has no time zones
    return _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value


def _sheet_title(wanted: str, taken: Sequence[str]) -> str:
    base = re.sub(r"[\\/*?:\[\]]", " ", _NOT_IN_XML.sub(" ", wanted))[:_MAX_TITLE].strip("' ")
    title, copy = base or "1", 1
    while title.casefold() in map(str.casefold, taken):
        copy += 1
        title = f"{base[: _MAX_TITLE - 4]} {copy}"
    return title
