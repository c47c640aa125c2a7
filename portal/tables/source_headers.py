"""Where a source table's headers stand, and which of them stand over each column."""

import re
from contextlib import suppress
from typing import NamedTuple

from calculations.messages import InputError
from portal.tables.numbers import Marks, looks_like_number, parse_number
from portal.tables.records import HEADER_SEARCH_ROWS
from portal.tables.source_columns import (
    COORDINATE_KEYS,
    DEFINED_HEADERS,
    SOURCE_COLUMNS,
    meaning_of,
)
from portal.tables.table import Table
from portal.tables.unit_spellings import plain_words, unit_named

# Where a figure ends and its unit begins. The e of 1e-3 and the x of 2x10^3 are no units.
FIGURE_AND_UNIT = re.compile(
    r"(?P<figure>.*?[0-9⁰¹²³⁴-⁹])\.? ?(?![eEеЕ][-+]?[0-9]|[xх] ?10)"
    r"(?P<unit>\(?(?:[^\W\d¹²³⁰⁴-⁹]|[°˚℃℉%]).*|['′\"″])"
)


class Header(NamedTuple):
    row: int
    column: int  # in which its text stands
    words: str
    is_shared: bool = False  # with other columns


def header_text(table: Table, row: int, column: int) -> str:
    return plain_words(table.text(row, column))


def is_figure(table: Table, row: int, column: int) -> bool:
    """A number, with or without a unit."""
    if table.is_number(row, column):
        return True
    parts = FIGURE_AND_UNIT.fullmatch(table.text(row, column))
    return bool(parts and looks_like_number(parts["figure"]) and unit_named(parts["unit"]))


def meanings_in(table: Table, row: int) -> dict[int, str]:
    found = {
        column: DEFINED_HEADERS.get(table.text(row, column))
        or meaning_of(header_text(table, row, column))
        for column in table.filled(row)
    }
    return {column: key for column, key in found.items() if key}


def is_header_row(table: Table, row: int) -> bool:
    if any(table.is_number(row, column) for column in table.filled(row)):
        return False
    return len(set(meanings_in(table, row).values())) >= 2


def is_unit_row(table: Table, row: int) -> bool:
    filled = table.filled(row)
    stated = sum(bool(unit_named(table.text(row, column))) for column in filled)
    if len(filled) == 1:
        return True
    return stated > 0 and 2 * stated >= len(filled) - len(meanings_in(table, row))


def is_numbering_row(table: Table, row: int) -> bool:
    """1, 2, 3… under the headers, even after a column or two has been added, moved or deleted."""
    numbers = column_numbers(table, row)
    distinct = set(numbers.values())
    return 5 <= len(numbers) == len(distinct & set(range(1, len(numbers) + 3))) or (
        len(numbers) >= 7 and _counts_up(list(numbers.values()))
    )


def _counts_up(numbers: list[float]) -> bool:
    """As the column numbers of a form from which many columns were cut."""
    is_rising = numbers == sorted(set(numbers)) and all(each.is_integer() for each in numbers)
    return is_rising and numbers[0] >= 1 and numbers[-1] <= 2 * len(numbers) + 6


def column_numbers(table: Table, row: int) -> dict[int, float]:
    numbers = {}
    for column in table.filled(row):
        cell = table.cell(row, column)
        with suppress(InputError):
            # A spreadsheet takes (1) for −1.
            numbers[column] = abs(
                cell
                if isinstance(cell, float)
                else parse_number(table.text(row, column).strip("()[]"), Marks.stated("."))
            )
    return numbers


def is_source_number(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{0,4}[\W_]{0,3}\d[\w./-]{0,6}", text))


def rows_above(table: Table, first_row: int) -> range:
    return range(min(first_row, len(table.rows), 2 * HEADER_SEARCH_ROWS))


def header_rows(table: Table, first_row: int) -> list[int]:
    """The rows of headers above the data, without titles and the row of column numbers."""
    above = rows_above(table, first_row)
    top = next((row for row in above if is_header_row(table, row)), None)
    if top is None:  # no words that we know, but a unit still counts
        return [row for row in above[-3:] if _may_be_a_header(table, row)]
    # Merged headers over groups of columns may stand above the first row that names a column.
    while top > 0 and _stands_over_columns(table, top - 1):
        top -= 1
    band = [row for row in above[top:] if table.filled(row) and not is_numbering_row(table, row)]
    while len(band) > 1 and _is_heading(table, band[-1], band[-2]):
        band.pop()
    return band


def _may_be_a_header(table: Table, row: int) -> bool:
    filled = table.filled(row)
    return len(filled) > 1 and not any(table.is_number(row, column) for column in filled)


def _stands_over_columns(table: Table, row: int) -> bool:
    """A title starts at the table's left edge, and a header over some of its columns need not."""
    filled, below = table.filled(row), table.filled(row + 1)
    if len(filled) > 2:
        return True
    return bool(filled and below) and filled[0] > below[0] and _may_head_a_group(table, row)


def _may_head_a_group(table: Table, row: int) -> bool:
    texts = [table.text(row, column) for column in table.filled(row)]
    return not any(re.search(r"[0-9](?<![mмმ]3)", text) for text in texts)  # as "Annex 5" has


def _is_heading(table: Table, row: int, above: int) -> bool:
    """Such as a workshop's name above its sources."""
    filled = table.filled(row)
    if len(filled) != 1 or unit_named(text := table.text(row, filled[0])):
        return False
    key = meanings_in(table, above).get(filled[0])
    if key and SOURCE_COLUMNS[key].unit and len(text.split()) == 1:
        return False  # stands where a unit would
    return filled[0] <= 2 or filled[0] not in meanings_in(table, row)


def header_stacks(table: Table, band: list[int]) -> list[list[Header]]:
    """For each column its headers from the top down, those that it shares included."""
    columns = range(table.width)
    cells = {
        (row, column): Header(row, column, header_text(table, row, column))
        for row in band
        for column in table.filled(row)
    }
    own = set(cells)
    lowest = {column: row for row, column in sorted(own)}

    def share(header: Header, row: int, column: int) -> None:
        cells[row, column] = cells[header.row, header.column] = header._replace(is_shared=True)

    merged = [merge for merge in table.merges if (merge.top, merge.left) in own]
    for merge in merged:
        for column in columns[merge.left + 1 : merge.right + 1]:
            share(cells[merge.top, merge.left], merge.top, column)
    ends = {(merge.top, merge.right) for merge in merged}

    def is_coordinate(column: int) -> bool:
        return meaning_of(cells[lowest[column], column].words) in COORDINATE_KEYS

    # Text files keep no merges: there a header runs on over the empty cells to its right.
    for row in band:
        for column in columns[1:]:
            left = (row, column - 1)
            if (
                left in cells
                and left not in ends
                and (row, column) not in cells
                and min(lowest.get(column, -1), lowest.get(column - 1, -1)) > row
                and not any((above, column) in own for above in band if above < row)
                and is_coordinate(column) == is_coordinate(column - 1)
                and not _names_one_column(cells[left], cells[lowest[column], column])
            ):
                share(cells[left], row, column)
    return [[cells[row, column] for row in band if (row, column) in cells] for column in columns]


def _names_one_column(upper: Header, lower: Header) -> bool:
    """`Height, ft` does not stand over `Diameter`."""
    first, second = meaning_of(upper.words), meaning_of(lower.words)
    return bool(first and second) and second not in (*COORDINATE_KEYS, "g_s", "t_year")


def joined(stack: list[Header]) -> str:
    """A column's headers as one text, in which a word that was split over two rows is whole."""
    return plain_words(" ".join(header.words for header in stack))
