"""Tables as plain data, which both the PDF and the workbook are made from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from portal.core.figures import figure, share

_MOST_SPANNED_ROWS = 10  # a spanning cell must not run over a page's end
_MOST_UNBROKEN_ROWS = 16  # a longer block, kept whole, would leave a gap on the page before
_ROWS_PER_HEADING = 30  # so that every page of a long block says what it is about


class Share(NamedTuple):
    value: float | None
    limit: float


Cell = str | float | Share | None
Row = Sequence[Cell]


@dataclass(frozen=True)
class Column:
    """`heads` runs from the group's header down to the column's own."""

    heads: tuple[str, ...]
    width: float
    style: Literal["", "centred", "figure"] = ""
    shared: bool = False  # the same in every row of a block, and so printed once
    digits: int = 4
    in_tonnes: bool = False


def text(width: float, *heads: str, shared: bool = False) -> Column:
    return Column(heads, width, "", shared, digits=10)


def key(width: float, *heads: str, shared: bool = False) -> Column:
    return Column(heads, width, "centred", shared, digits=10)


def amount(width: float, *heads: str, shared: bool = False, digits: int = 4) -> Column:
    return Column(heads, width, "figure", shared, digits)


def tonnes(width: float, *heads: str) -> Column:
    return Column(heads, width, "figure", in_tonnes=True)


def tonnes_in_words(value: float) -> str:
    """At least two decimals, so that thousands released less thousands trapped visibly add up."""
    return figure(value, max(4, len(f"{value:.0f}") + 2))


@dataclass(frozen=True)
class Block:
    """Rows that belong together, such as those of one source."""

    rows: Sequence[Row]
    heading: str = ""
    total: Row | None = None


class Printed(NamedTuple):
    text: str
    style: str = ""
    rowspan: int = 1
    colspan: int = 1


class PrintedBlock(NamedTuple):
    heading: str
    rows: list[list[Printed]]
    total: list[Printed]
    is_whole: bool


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    blocks: Sequence[Block]
    numbered: bool = False
    added: int = 0  # columns at the end that the law's form does not have, and so not numbered

    @property
    def numbers(self) -> list[int | str]:
        return [*range(1, len(self.columns) - self.added + 1), *[""] * self.added]

    @property
    def widths(self) -> list[str]:
        whole = sum(column.width for column in self.columns)
        return [f"{100 * column.width / whole:.2f}%" for column in self.columns]

    @property
    def header(self) -> list[list[Printed]]:
        depth = max(len(column.heads) for column in self.columns)
        return [list(self._header_row(level, depth)) for level in range(depth)]

    def _header_row(self, level: int, depth: int) -> Iterator[Printed]:
        for path, grouped in groupby(self.columns, lambda column: column.heads[: level + 1]):
            columns = list(grouped)
            if len(path) > level:
                rowspan = depth - level if columns[0].heads == path else 1
                yield Printed(path[-1], rowspan=rowspan, colspan=len(columns))

    @property
    def body(self) -> list[PrintedBlock]:
        return list(self.printed_blocks())

    def printed_blocks(self) -> Iterator[PrintedBlock]:
        spans = any(column.shared for column in self.columns)
        size = _MOST_SPANNED_ROWS if spans else _ROWS_PER_HEADING
        for block in self.blocks:
            for start in range(0, len(block.rows), size):
                rows, is_last = block.rows[start : start + size], start + size >= len(block.rows)
                yield PrintedBlock(
                    block.heading,
                    [self._printed(row, n == 0, len(rows)) for n, row in enumerate(rows)],
                    self._printed(block.total, True, 1) if block.total and is_last else [],
                    is_whole=len(rows) <= _MOST_UNBROKEN_ROWS,
                )

    def _printed(self, row: Row, is_first: bool, height: int) -> list[Printed]:
        return [
            Printed(
                _in_words(cell, column),
                column.style + " first" * is_first + " over" * _is_over(cell),
                height if column.shared else 1,
            )
            for cell, column in zip(row, self.columns, strict=True)
            if is_first or not column.shared
        ]

    def sheet_rows(self) -> Iterator[Sequence[str | float | None]]:
        """With figures unrounded, and every row complete so that it can be filtered."""
        if any(column.heads for column in self.columns):
            yield [" / ".join(column.heads) for column in self.columns]
        if self.numbered:
            yield self.numbers
        for block in self.blocks:
            if block.heading:
                yield [block.heading]
            for row in [*block.rows, *filter(None, [block.total])]:
                yield [cell.value if isinstance(cell, Share) else cell for cell in row]


def _is_over(cell: Cell) -> bool:
    return isinstance(cell, Share) and (cell.value or 0) > cell.limit


def _in_words(cell: Cell, column: Column) -> str:
    if isinstance(cell, Share):
        return share(*cell) + " ▲" * _is_over(cell)
    if isinstance(cell, str):
        return cell
    return tonnes_in_words(cell) if cell and column.in_tonnes else figure(cell, column.digits)
