"""Where a source table's data begins, and what each of its columns holds."""

import re
import unicodedata
from contextlib import suppress
from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations import units
from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record
from portal.tables.limits import MAX_COLUMNS, MAX_ROWS
from portal.tables.numbers import Marks, parse_number
from portal.tables.records import HEADER_SEARCH_ROWS
from portal.tables.table import Table


class SourceColumn(Record):
    label: str
    unit: str = ""
    words: str  # finds its header in English, Georgian or Russian, once lower-cased
    wrong_units: str = ""  # finds a header whose unit is not ours

    def is_in_another_unit(self, header: str) -> bool:
        return bool(self.wrong_units and re.search(self.wrong_units, header))


_SOURCE = "source|წყარო|источник"
_NOT_METRES = r"\b(mm|cm|km|ft|მმ|სმ|კმ|мм|см|км)\b"
_NOT_A_SECOND = r"/ ?(h|min|სთ|საათ|წთ|ч|мин)|per (h|min)|m3 ?h"


def _length(label: str, words: str) -> SourceColumn:
    return SourceColumn(label=label, unit=units.M, words=words, wrong_units=_NOT_METRES)


def _coordinate(label: str, letters: str, end: str = "") -> SourceColumn:
    return _length(label, rf"^(coordinate |координата )?[{letters}] ?{end}( ?[,(]? ?\w?[mмმ]\)?)?$")


# In the order in which they are tried: "outlet width" must not be taken for "width".
SOURCE_COLUMNS = {
    "name": SourceColumn(
        label=_("Name"), words=rf"^(?=.*({_SOURCE}))(?=.*(name|დასახელ|наименов|назван))"
    ),
    "source": SourceColumn(
        label=_("Number"),
        words=rf"^(id|source|source id|წყარო|источник)$|^(?=.*({_SOURCE}))"
        r"(?=.*(number|\bno\b|#|ნომერ|номер))",
    ),
    "kind": SourceColumn(label=_("Kind"), words=r"^(kind|(source )?type|ტიპი|тип( источника)?)$"),
    "height_m": _length(_("Height"), "height|სიმაღლ|высот"),
    "outlet_length_m": _length(_("Outlet length"), "outlet length|длина устья"),
    "outlet_width_m": _length(_("Outlet width"), "outlet width|ширина устья"),
    "diameter_m": _length(_("Diameter or cut size"), "diamet|cut.size|დიამეტრ|კვეთის|диаметр"),
    "width_m": _length(_("Width"), "width|სიგანე|ширин"),
    "flow_m3s": SourceColumn(
        label=_("Flow"),
        unit=units.M3_S,
        words=r"^(gas )?(flow(?! speed| velo)|volum)|^მოცულობ|^ხარჯ|^объ[её]м|^расход|[mмმ]3 ?/",
        wrong_units=_NOT_A_SECOND,
    ),
    "speed_ms": SourceColumn(
        label=_("Exit speed"),
        unit=units.M_S,
        words="speed|velocity|სიჩქარ|скорост",
        wrong_units=rf"{_NOT_A_SECOND}|\bft\b",
    ),
    "temperature_c": SourceColumn(
        label=_("Gas temperature"),
        unit=units.CELSIUS,
        words=r"\btemp|ტემპერატ|температ",
        wrong_units=r"\b[kкf]\b",
    ),
    "code": SourceColumn(label=_("Substance code"), words=r"\bcode\b|კოდი|\bкод\b"),
    "g_s": SourceColumn(
        label=_("Emission rate"),
        unit=units.G_S,
        words=r"\b(g ?[/ ] ?s|გრ? ?/ ?წა?მ|г ?/ ?с)",
    ),
    "t_year": SourceColumn(
        label=_("Yearly emission"),
        unit=units.T_YEAR,
        # The English text of Annex 5 misprints t/year as "t/sec.".
        words=r"\b(t(on\w*)? ?[/ ] ?(y|a\b|sec)|ტ(ონა)? ?/ ?წე?ლ|т(онн)? ?/ ?г)",
    ),
    "settling": SourceColumn(
        label=_("Settling coefficient F"), words=r"settling|^f$|დალექ|оседани"
    ),
    "count": SourceColumn(label=_("Number of like stacks"), words="^count$"),
    "x": _coordinate("x", "xх"),
    "y": _coordinate("y", "yу"),
    "x1": _coordinate("x₁", "xх", "1"),
    "y1": _coordinate("y₁", "yу", "1"),
    "x2": _coordinate("x₂", "xх", "2"),
    "y2": _coordinate("y₂", "yу", "2"),
}
ANNEX_5_COLUMNS = (
    *("source", "height_m", "diameter_m", "speed_ms", "flow_m3s", "temperature_c"),
    *("code", "g_s", "t_year", "x", "y", "x1", "y1", "x2", "y2"),
)
# Too vague to go by, unless no other column claims the meaning.
_BARE_HEADERS = {
    "source": r"(no\.?|#|n|number|ნომერი|номер)",
    "name": r"(name|დასახელება|наименование|название)",
}
_POINT_COLUMNS = ANNEX_5_COLUMNS.index("x1")


class Layout(Record):
    """`first_row` counts from 0. `columns` holds a key of SOURCE_COLUMNS, or None to skip one."""

    first_row: Annotated[int, Field(ge=0, le=MAX_ROWS)]
    columns: Annotated[tuple[str | None, ...], Field(max_length=MAX_COLUMNS)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for index, key in enumerate(self.columns):
            if key is not None and key not in SOURCE_COLUMNS:
                raise refusal(f"columns[{index}]", _("{given} cannot be used here."), given=key)
        return self


def detect_layout(table: Table) -> Layout:
    """The best reading of the headers. It never fails: `read_sources` says what is missing."""
    searched = range(min(len(table.rows), HEADER_SEARCH_ROWS))
    top = next((row for row in searched if _is_header_row(table, row)), 0)
    end = min(len(table.rows), top + HEADER_SEARCH_ROWS)
    first_row = next((row for row in range(top, end) if _is_data_row(table, row)), end)
    # A source's first row may hold little more than its number.
    while first_row > top + 1 and _starts_with_source_number(table, first_row - 1):
        first_row -= 1
    band = header_rows(table, first_row)
    columns = _by_headers(table, band)
    numbering = [row for row in range(first_row) if is_numbering_row(table, row)]
    if numbering:
        numbers = _column_numbers(table, numbering[-1])
        if list(numbers.values()) == list(range(1, len(numbers) + 1)):
            columns = _by_position(columns, list(numbers))
    elif first_row == 0:
        columns = _by_position(columns, list(range(table.width)))
    return Layout(first_row=first_row, columns=tuple(columns))


def is_source_table(table: Table) -> bool:
    """Tells Annex 5 from the other sheets of a workbook."""
    return {"source", "height_m", "g_s"} <= set(detect_layout(table).columns)


def rows_above(table: Table, first_row: int) -> range:
    return range(min(first_row, len(table.rows), 2 * HEADER_SEARCH_ROWS))


def header_rows(table: Table, first_row: int) -> list[int]:
    """The rows of headers above the data, without titles and the row of column numbers."""
    above = rows_above(table, first_row)
    top = next((row for row in above if _is_header_row(table, row)), len(above))
    # Merged headers over groups of columns may stand above the first row that names a column.
    while 0 < top < len(above) and len(table.filled(top - 1)) > 2:
        top -= 1
    return [row for row in above[top:] if table.filled(row) and not is_numbering_row(table, row)]


def header_text(table: Table, row: int, column: int) -> str:
    text = unicodedata.normalize("NFKC", table.text(row, column)).lower()  # "№" becomes "no"
    # Narrow headers are hyphenated by hand: "ტემპერა- ტურა".
    text = re.sub(r"(?<=[а-яა-ჰ])- ?(?=[а-яა-ჰ])|(?<=[a-z])- (?=[a-z])", "", text)
    return text.replace("_", " ").strip(" *:")


def _is_header_row(table: Table, row: int) -> bool:
    filled = table.filled(row)
    if any(table.is_number(row, column) for column in filled):
        return False
    return len({_meaning(header_text(table, row, column)) for column in filled} - {None}) >= 2


def is_numbering_row(table: Table, row: int) -> bool:
    """1, 2, 3… under the headers, even after a column or two has been added, moved or deleted."""
    numbers = _column_numbers(table, row)
    distinct = set(numbers.values())
    return 5 <= len(numbers) == len(distinct & set(range(1, len(numbers) + 3)))


def _column_numbers(table: Table, row: int) -> dict[int, float]:
    numbers = {}
    for column in table.filled(row):
        text = table.text(row, column).strip("()")
        with suppress(InputError):
            numbers[column] = parse_number(text, Marks.stated("."))
    return numbers


def _is_data_row(table: Table, row: int) -> bool:
    numbers = sum(table.is_number(row, column) for column in table.filled(row))
    return numbers >= 2 and not is_numbering_row(table, row)


def is_source_number(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{0,4}[\W_]{0,3}\d[\w./-]{0,6}", text))


def _starts_with_source_number(table: Table, row: int) -> bool:
    filled = table.filled(row)
    if not filled or is_numbering_row(table, row) or _is_header_row(table, row):
        return False
    return is_source_number(table.text(row, filled[0]))


def _meaning(header: str) -> str | None:
    return next(
        (key for key, column in SOURCE_COLUMNS.items() if re.search(column.words, header)), None
    )


def _by_headers(table: Table, band: list[int]) -> list[str | None]:
    stacks = [
        [header_text(table, row, column) for row in band if not table.is_blank(row, column)]
        for column in range(table.width)
    ]
    # The lowest header is the column's own; those above it may span several columns.
    columns = [
        next(filter(None, map(_meaning, [*reversed(stack), " ".join(stack)])), None)
        for stack in stacks
    ]
    for key, bare in _BARE_HEADERS.items():
        for column, stack in enumerate(stacks):
            spans_the_band = len(stack) == 1 and not table.is_blank(band[0], column)
            if key not in columns and spans_the_band and re.fullmatch(bare, stack[0]):
                columns[column] = key
    for axis in "xy":  # a point's pair, then a pair for each end of a line
        same = [column for column, key in enumerate(columns) if key == axis]
        if len(same) == 3:
            columns[same[1]], columns[same[2]] = f"{axis}1", f"{axis}2"
    return columns


def _by_position(columns: list[str | None], positions: list[int]) -> list[str | None]:
    """Annex 5's order, if the table has its width and no header says otherwise."""
    annex = dict(zip(positions, ANNEX_5_COLUMNS, strict=False))
    agrees = all(
        columns[column] == key or (columns[column] is None and key not in columns)
        for column, key in annex.items()
    )
    if not agrees or len(positions) not in (_POINT_COLUMNS, len(ANNEX_5_COLUMNS)):
        return columns
    return [annex.get(column, key) for column, key in enumerate(columns)]
