"""A sheet's cells, whatever file they came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from calculations.messages import InputError, Message, Problem, refusal
from calculations.messages import gettext_noop as _
from calculations.records import MAX_PROBLEMS
from portal.tables.numbers import DecimalMark, Marks, is_blank, looks_like_number, parse_number
from portal.tables.sheets import Merge, Place

Cell = str | float | datetime  # an empty cell is ""

# As Excel and LibreOffice write them, in any language: #DIV/0!, #Н/Д, Err:502.
FORMULA_ERROR = re.compile(r"#([^\W\d]+(/0)?[!?]|N/A|Н/Д|GETTING_DATA)|(Err|Ошибка): ?[0-9]{3}")

_FIGURE_BEFORE_A_UNIT = re.compile(r"^([0-9.,]+) ?(?![eEеЕxх])[^\W\d][^ ]{0,7}$")


def column_name(column: int) -> str:
    """0 as `A`, 26 as `AA`."""
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def cell_name(row: int, column: int) -> str:
    """Row 6 and column 2 as `C7`."""
    return f"{column_name(column)}{row + 1}"


@dataclass(frozen=True)
class Table:
    """Rows and columns count from 0, and `rows[0][0]` is always A1. Rows may differ in length."""

    rows: tuple[tuple[Cell, ...], ...]
    sheet: str = ""
    delimiter: str = ""  # of a text file
    decimal: DecimalMark | None = None  # as the user stated it
    warnings: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()  # what else the file holds
    merges: tuple[Merge, ...] = ()
    formats: Mapping[Place, str] = field(default_factory=dict, compare=False)
    several_figures: frozenset[Place] = frozenset()  # cells with digits on more than one line
    # Names a cell of a table that was laid out from another form, such as XML.
    place: Callable[[int, int], str] = field(default=cell_name, compare=False)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @cached_property
    def marks(self) -> Marks:
        if self.decimal:
            return Marks.stated(self.decimal)
        texts = {cell for row in self.rows for cell in row if isinstance(cell, str)}
        seen = Marks.seen_in({_FIGURE_BEFORE_A_UNIT.sub(r"\1", text) for text in texts})
        if self.delimiter == "," and seen == Marks():
            return Marks(decimal=frozenset("."))
        return seen

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        """The cell as a person would type it."""
        cell = self.cell(row, column)
        if isinstance(cell, datetime):
            return cell.isoformat(" ").removesuffix(" 00:00:00")
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def is_blank(self, row: int, column: int) -> bool:
        cell = self.cell(row, column)
        return isinstance(cell, str) and is_blank(cell)

    def is_number(self, row: int, column: int) -> bool:
        cell = self.cell(row, column)
        return isinstance(cell, float) or (isinstance(cell, str) and looks_like_number(cell))

    def filled(self, row: int) -> list[int]:
        """The columns in which the row holds something."""
        return [column for column in range(len(self.rows[row])) if not self.is_blank(row, column)]

    def label(self, row: int, column: int) -> str:
        """A name or a code, which a spreadsheet may have spoilt."""
        text = self.text(row, column)
        if FORMULA_ERROR.fullmatch(text):
            raise refusal(
                self.place(row, column), _("The formula here failed with {error}."), error=text
            )
        return text

    def number(self, row: int, column: int) -> float:
        cell = self.cell(row, column)
        if isinstance(cell, datetime):
            raise refusal(
                self.place(row, column),
                _("The spreadsheet has turned this into the date {given}. Type the number again."),
                given=self.text(row, column),
            )
        if isinstance(cell, float):
            return cell
        self.check_one_figure(row, column)
        return self.number_in(self.label(row, column), row, column)

    def check_one_figure(self, row: int, column: int) -> None:
        """12 above 150 is not 12 150."""
        if (row, column) in self.several_figures:
            raise refusal(
                self.place(row, column),
                _("The cell holds figures on several lines. Give each a row of its own."),
            )

    def number_in(self, text: str, row: int, column: int) -> float:
        """A number that is only a part of a cell's text."""
        try:
            return parse_number(text, self.marks)
        except InputError as error:
            raise InputError([Problem(self.place(row, column), error.problems[0].cause)]) from None

    def day(self, row: int, column: int) -> date:
        """A date cell, `2026-01-31` or `31.01.2026`. With slashes the order must be evident."""
        cell = self.cell(row, column)
        if isinstance(cell, datetime):
            return cell.date()
        text = self.label(row, column)
        readings = set(_dates_in(text))
        if len(readings) == 1:
            return readings.pop()
        raise refusal(
            self.place(row, column),
            _("Must be a date such as 2026-01-31, but is {given}."),
            given=text[:60],
        )

    def check_alignment(self, header_row: int, rows: Iterable[int]) -> None:
        """Refuse a comma-separated row that a bare decimal comma has pushed out of line."""
        if self.delimiter != ",":
            return
        expected = len(self.rows[header_row])
        rows = [row for row in rows if self.filled(row)]
        # Some programs end every row but the header with one more comma.
        spare = all(self.rows[row][expected:] == ("",) for row in rows) and len(rows) > 1
        for row in rows:
            if len(self.rows[row]) > expected + spare:
                raise refusal(
                    cell_name(row, expected),
                    _(
                        "This row has {given} cells under {expected} headers. A decimal comma in "
                        "a comma-separated file needs quotes around its number."
                    ),
                    given=len(self.rows[row]),
                    expected=expected,
                )


def _dates_in(text: str) -> Iterator[date]:
    for form in ("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y"):
        if form[2] not in text:
            continue  # strptime keeps five forms compiled, so trying all six recompiles each
        try:
            yield datetime.strptime(text, form).date()  # noqa: DTZ007 (a day has no zone)
        except ValueError:
            continue


class Problems:
    """Gathers a table's faults, so that all of them can be put right in one go."""

    def __init__(self) -> None:
        self.found: dict[str, Problem] = {}

    def add(self, place: str, cause: Message) -> None:
        """Only a cell's first fault is kept, since the others follow from it."""
        self.found.setdefault(place or str(cause), Problem(place, cause))
        if len(self.found) >= MAX_PROBLEMS:
            self.raise_any()

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(problem.place, problem.cause)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.found.values())
