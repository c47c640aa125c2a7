"""Where a source table's data begins, and what each of its columns holds."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record
from portal.tables.column_units import only_qualifies
from portal.tables.conversion import fits
from portal.tables.limits import MAX_COLUMNS, MAX_ROWS
from portal.tables.records import HEADER_SEARCH_ROWS
from portal.tables.source_columns import (
    AMOUNT_KEYS,
    ANNEX_5_COLUMNS,
    DEFINED_HEADERS,
    DEGREE_WORDS,
    SOURCE_COLUMNS,
    SourceColumn,
    amount_by_unit,
    meaning_of,
)
from portal.tables.source_headers import (
    FIGURE_AND_UNIT,
    Header,
    column_numbers,
    header_rows,
    header_stacks,
    header_text,
    is_figure,
    is_header_row,
    is_numbering_row,
    is_source_number,
    joined,
    rows_above,
)
from portal.tables.table import Table
from portal.tables.unit_spellings import plain_words, split_units, unit_named

__all__ = [
    "ANNEX_5_COLUMNS",
    "SOURCE_COLUMNS",
    "Layout",
    "SourceColumn",
    "detect_layout",
    "header_rows",
    "header_text",
    "is_numbering_row",
    "is_source_number",
    "is_source_table",
    "rows_above",
]

# Too vague to go by, unless no other column claims the meaning.
_BARE_HEADERS = {
    "source": r"(no\.?|#|n|number|stack|ნომერი|номер)",
    "name": r"(name|დასახელება|наименование|название)",
    "code": r"(substance|pollutant|ნივთიერება|(загрязняющее )?вещество|зв)",
}
# Of two columns with one meaning, the one with such a header gives way.
_GIVES_WAY = (
    r"before|uncontrolled|limit|permitted|average|\bmean\b|total|до |отходящ|норматив|\b[пн]дв\b"
    r"|итого|всего|\bсредн|გაწმენდამდე|საშუალო|ზდგ|სულ"
)
_ENDS_OF_A_LINE = r"\bend\b|start|конц|конец|начал|ბოლო"
_POINT_COLUMNS = ANNEX_5_COLUMNS.index("x1")
_SAMPLED_ROWS = 20


class Layout(Record):
    """`first_row` counts from 0. `columns` holds a key of SOURCE_COLUMNS, or None to skip one.

    `units` holds a person's own word on each column's unit, or None to go by the table.
    """

    first_row: Annotated[int, Field(ge=0, le=MAX_ROWS)]
    columns: Annotated[tuple[str | None, ...], Field(max_length=MAX_COLUMNS)]
    units: Annotated[tuple[str | None, ...], Field(max_length=MAX_COLUMNS)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        for index, key in enumerate(self.columns):
            if key is not None and key not in SOURCE_COLUMNS:
                raise refusal(f"columns[{index}]", _("{given} cannot be used here."), given=key)
        for index, unit in enumerate(self.units):
            if unit is not None and not unit_named(unit[:50]):
                raise refusal(f"units[{index}]", _("{given} cannot be used here."), given=unit[:50])
        return self


def detect_layout(table: Table) -> Layout:
    """The best reading of the headers. It never fails: `read_sources` says what is missing."""
    searched = range(min(len(table.rows), HEADER_SEARCH_ROWS))
    top = next((row for row in searched if is_header_row(table, row)), 0)
    end = min(len(table.rows), top + HEADER_SEARCH_ROWS)
    first_row = next((row for row in range(top, end) if _is_data_row(table, row)), end)
    # A source's first row may hold little more than its number.
    while first_row > top + 1 and _starts_with_source_number(table, first_row - 1):
        first_row -= 1
    stacks = header_stacks(table, header_rows(table, first_row))
    columns = _by_headers(table, stacks, first_row)
    numbering = [row for row in range(first_row) if is_numbering_row(table, row)]
    if numbering:
        numbers = column_numbers(table, numbering[-1])
        if list(numbers.values()) == list(range(1, len(numbers) + 1)):
            columns = _by_position(columns, list(numbers))
    elif first_row == 0:
        columns = _by_position(columns, list(range(table.width)))
    if "g_s" not in columns:
        _blame_a_unit(columns, stacks)
    return Layout(first_row=first_row, columns=tuple(columns))


def is_source_table(table: Table) -> bool:
    """Tells Annex 5 from the other sheets of a workbook."""
    return {"source", "height_m", "g_s"} <= set(detect_layout(table).columns)


def _is_data_row(table: Table, row: int) -> bool:
    figures = sum(is_figure(table, row, column) for column in table.filled(row))
    return figures >= 2 and not is_numbering_row(table, row) and not is_header_row(table, row)


def _starts_with_source_number(table: Table, row: int) -> bool:
    filled = table.filled(row)
    if not filled or is_numbering_row(table, row) or is_header_row(table, row):
        return False
    first = table.text(row, filled[0])
    return is_source_number(first) and not unit_named(first) and not meaning_of(plain_words(first))


def _by_headers(table: Table, stacks: list[list[Header]], first_row: int) -> list[str | None]:
    sample = range(first_row, min(len(table.rows), first_row + _SAMPLED_ROWS))
    columns = [_meaning(table, stack) for stack in stacks]
    unitless = {
        column: key
        for column, key in enumerate(columns)
        if key in AMOUNT_KEYS
        and not amount_by_unit(joined(stacks[column]))
        and table.text(stacks[column][-1].row, column) not in DEFINED_HEADERS
    }
    for column in unitless:
        columns[column] = _amount_by_cells(table, sample, column)
    for column, key in unitless.items():
        # A unit that we cannot use is refused by name. A rate with none at all is not guessed.
        is_bare_rate = key == "g_s" and not re.search(r"[(\[,/]", joined(stacks[column]))
        if not columns[column] and key not in columns and not is_bare_rate:
            columns[column] = key
    for column, stack in enumerate(stacks):
        if columns[column] is None and stack:
            hinted = _by_a_hint(table, stack, sample, column)
            columns[column] = None if hinted in columns else hinted
    _number_the_ends(columns, stacks)
    for key in {key for key in columns if key and columns.count(key) > 1}:
        _keep_the_best(table, first_row, columns, key, stacks)
    return columns


def _meaning(table: Table, stack: list[Header]) -> str | None:
    """The lowest header is the column's own. One that it shares counts if the own says no more."""
    if stack and (key := DEFINED_HEADERS.get(table.text(stack[-1].row, stack[-1].column))):
        is_plain = len(stack) == 1 or key not in ("source", "name", "kind", "code", "count")
        if is_plain:
            return key
    context = joined(stack)
    own = [header for header in stack if not header.is_shared]
    says_no_more = all(only_qualifies(header.words) for header in own)
    texts = [header.words for header in reversed(stack) if says_no_more or not header.is_shared]
    found = next(filter(None, (meaning_of(text, context) for text in [*texts, joined(own)])), None)
    if found in ("source", None) and stack:
        # "Number" or "Name" under "Emission source"
        together = meaning_of(context)
        return together if together in ("source", "name") and not says_no_more else found
    return found


def _amount_by_cells(table: Table, rows: range, column: int) -> str | None:
    """`Emission` alone does not tell g/s from t/year, but its cells or the next column's may."""
    for row in rows:
        parts = FIGURE_AND_UNIT.fullmatch(table.text(row, column))
        unit = parts["unit"] if parts else table.text(row, column + 1)
        if unit_named(unit):
            return amount_by_unit(plain_words(unit)) or "g_s"
    return None


def _by_a_hint(table: Table, stack: list[Header], rows: range, column: int) -> str | None:
    for key, bare in _BARE_HEADERS.items():
        if len(stack) == 1 and re.fullmatch(bare, stack[0].words):
            has_codes = any(re.match("[0-9]{3}", table.text(row, column)) for row in rows)
            return key if key != "code" or has_codes else None
    # A symbol and its unit, such as "W0, m/s".
    stated, rest = split_units(joined([header for header in stack if not header.is_shared]))
    for key in ("speed_ms", "flow_m3s", "temperature_c"):
        if only_qualifies(rest) and any(fits(unit, SOURCE_COLUMNS[key].unit) for unit in stated):
            return key
    return None


def _number_the_ends(columns: list[str | None], stacks: list[list[Header]]) -> None:
    for axis in "xy":
        same = [column for column, key in enumerate(columns) if key == axis]
        are_ends = len(same) == 2 and re.search(_ENDS_OF_A_LINE, joined(stacks[same[1]]))
        if len(same) == 3 or (are_ends and f"{axis}1" not in columns):
            columns[same[-2]], columns[same[-1]] = f"{axis}1", f"{axis}2"


def _keep_the_best(
    table: Table, first_row: int, columns: list[str | None], key: str, stacks: list[list[Header]]
) -> None:
    """Columns that rank alike all stay, and the reader then asks which is meant."""

    def rank(column: int) -> tuple[bool, bool, bool]:
        header = joined(stacks[column])
        return (
            all(table.is_blank(row, column) for row in range(first_row, len(table.rows))),
            bool(re.search(f"{_GIVES_WAY}|{DEGREE_WORDS}", header)),
            SOURCE_COLUMNS[key].is_in_another_unit(header),
        )

    ranks = {column: rank(column) for column, each in enumerate(columns) if each == key}
    for column in ranks:
        if ranks[column] > min(ranks.values()):
            columns[column] = None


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


def _blame_a_unit(columns: list[str | None], stacks: list[list[Header]]) -> None:
    """Take mg/m³ or the like for the rate, so that the refusal names it and not a lost column."""
    for column, stack in enumerate(stacks):
        stated = split_units(joined(stack))[0]
        is_like_a_rate = meaning_of(joined(stack)) == "g_s" or any(
            unit.kind.startswith("mass/") or unit.symbol == "ppm" for unit in stated
        )
        is_other = re.search(SOURCE_COLUMNS["g_s"].unless + "|densit|плотност", joined(stack))
        if columns[column] is None and stated and is_like_a_rate and not is_other:
            columns[column] = "g_s"
            return
