"""The unit of each column: from a person's word, its header, those above it or a row of units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calculations import units
from calculations.messages import InputError, Message, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.conversion import DEGREES, KINDS, fits
from portal.tables.numbers import quoted
from portal.tables.source_columns import (
    COORDINATE_KEYS,
    DEFINED_HEADERS,
    DEGREE_WORDS,
    EKOLOG_TAGS,
    MISPRINTED_UNIT,
    SOURCE_COLUMNS,
    meaning_of,
)
from portal.tables.source_headers import (
    Header,
    header_rows,
    header_stacks,
    is_unit_row,
    joined,
    rows_above,
)
from portal.tables.table import Table, column_name
from portal.tables.unit_spellings import Unit, plain_words, split_units, unit_named

# Words that may stand where a unit does, and are none.
_QUALIFIER = re.compile(
    r"[hdwvtqlbzxyнхтуø][0oоsgгв]?\d?|\d{1,2}|(19|20)\d\d|3[78]n?|84|wgs\d*|utm\d*n?|gps|zone|agl"
    r"|max\w*|min|peak|mean|av(g|erage)|actual|design|inner|inside|internal|local|exit|outlet|gas"
    r"|stack|source|ground|above|level|at|of|the|and|or|per|point|line|area|cent(er|re)|end|start"
    r"|round|rate|total|value|optional|required|east|north|from|(counter|anti)?clockwise|coord\w*"
    r"|flue|air|release|emissions?|mixture|base|top|axis|size|first|second|one|other|unit"
    r"|(макс|мин|средн|осредн|факт|проект|внутр|устье?|кругл|прямоуг|точ|линейн|площад|центр|конц"
    r"|коорд|источ|труб|выброс|разов|земл|гвс|иза|размер|сечени|смес|газ|выход|всего|ос)\w*|над|от|на|и|или|го"
    r"|(მაქს|საშუალო|ფაქტ|საპროექტო|შიდა|წერტილ|ხაზ|წყარო|ბოლო|ერთ|მეორე|ღერძ|კოორდ|აირ|ზომ)\w*"
)
# Where a header puts its unit: in brackets, after the last comma, or after "in".
_UNIT_PLACE = re.compile(r"[(\[]([^()\[\]]*)[)\]]|,([^,()\[\]]*)$|\b(?:in|в) (\S+)$")
_MULTIPLIER = re.compile(r"10 ?\^? ?[-−]\d|10\^|[x×*·] ?10+\b|\b10[369]\b|\b1?e-?\d")
_FOOTNOTE_ROWS = 15
_UNIT_HEADER = r"units?( of measure\w*)?|uom|ед\.? ?изм\w*\.?|единиц\w+( измерения)?|ერთეული"


@dataclass(frozen=True)
class Column:
    """How one column of a table is read."""

    index: int
    key: str | None
    place: str  # of its header
    title: str
    words: str  # of all its headers
    unit: Unit | None = None  # None where nothing above the data states one
    unit_column: int | None = None  # states a unit for each row
    is_misprinted: bool = False
    fault: Message | None = None

    @property
    def target(self) -> str:
        """The unit that its field is kept in."""
        return SOURCE_COLUMNS[self.key].unit if self.key else ""

    @property
    def ends_in_an_unknown_word(self) -> bool:
        """Which may be a unit that we do not know, as in `Height furlongs`."""
        *others, last = re.findall(r"[^\W_]+", plain_words(self.title)) or [""]
        is_known = only_qualifies(last) or meaning_of(last)
        return bool(others and meaning_of(" ".join(others))) and not is_known

    def takes(self, unit: Unit) -> bool:
        return fits(unit, self.target) or (self.key in COORDINATE_KEYS and unit.symbol == DEGREES)


def only_qualifies(words: str) -> bool:
    """Nothing but units and such words as `max`."""
    rest = re.findall(r"[^\W_]+", split_units(words)[1])
    return all(_QUALIFIER.fullmatch(word) for word in rest)


def unit_refusal(unit: Unit | str, target: str, written: str = "") -> Message:
    if isinstance(unit, str) or unit.kind == "unknown":
        return message(
            _("The unit {given} is unknown. Give the figures in {unit}, or in a like unit."),
            given=quoted(unit if isinstance(unit, str) else written or unit.symbol),
            unit=Message(target),
        )
    return message(
        _("{given} cannot be converted. The figures must be in {unit}, or in a like unit."),
        given=unit.symbol
        if unit.symbol in written or not written
        else f"{unit.symbol} ({written})",
        unit=Message(target),
    )


def read_columns(
    table: Table, first_row: int, keys: Sequence[str | None], chosen: Sequence[str | None] = ()
) -> list[Column]:
    """Every column of the table. One whose unit cannot be used has a `fault`."""
    band = header_rows(table, first_row)
    stacks = header_stacks(table, band)
    unit_rows = {row for row in band[1:] if is_unit_row(table, row)}
    last_rows = range(max(first_row, len(table.rows) - _FOOTNOTE_ROWS), len(table.rows))
    titles = [row for row in rows_above(table, first_row) if row not in band]
    titles += [row for row in last_rows if len(table.filled(row)) == 1]
    columns = []
    for index in range(max(table.width, len(keys))):
        stack = stacks[index] if index < table.width else []
        own = [header for header in stack if header.column == index] or stack
        column = Column(
            index,
            keys[index] if index < len(keys) else None,
            table.place(own[-1].row, index) if own else column_name(index),
            " ".join(table.text(header.row, header.column) for header in own[-2:]),
            joined(stack),
        )
        word = chosen[index] if index < len(chosen) else None
        try:
            if column.target and word:
                column = _with_chosen_unit(column, word)
            elif column.target:
                column = _with_stated_unit(table, column, stack, unit_rows)
            if column.target and not column.unit:
                _check_titles(table, column, titles)
        except InputError as error:
            column = replace(column, fault=error.problems[0].cause)
        columns.append(column)
    return _with_unit_columns(table, first_row, columns)


def _fault(cause: Message) -> InputError:
    return refusal("", cause.template, **cause.values)


def _with_chosen_unit(column: Column, word: str) -> Column:
    unit = unit_named(word)
    if not unit or not column.takes(unit):
        raise _fault(unit_refusal(unit or word, column.target))
    return replace(column, unit=unit)


def _with_stated_unit(
    table: Table, column: Column, stack: list[Header], unit_rows: set[int]
) -> Column:
    assert column.key
    if SOURCE_COLUMNS[column.key].is_on_another_basis(column.words):
        raise _fault(unit_refusal(Unit("Nm³", "normal volume"), column.target, column.title))
    found: list[Unit] = []
    texts = [table.text(header.row, header.column) for header in stack]
    for header, written in zip(reversed(stack), reversed(texts), strict=True):
        if found and header.is_shared:
            break  # the column's own unit outranks that of its group
        if written not in EKOLOG_TAGS:
            found += _units_in(header, written, column, is_all_unit=header.row in unit_rows)
    if len({unit.symbol for unit in found}) > 1:
        cause = _("The headers state more than one unit: {given}. Keep one.")
        raise refusal("", cause, given=", ".join(dict.fromkeys(unit.symbol for unit in found)))
    if found and found[0].symbol == MISPRINTED_UNIT and column.key == "t_year":
        return replace(column, unit=Unit(units.T_YEAR, KINDS[units.T_YEAR]), is_misprinted=True)
    if not found and column.key in COORDINATE_KEYS and re.search(DEGREE_WORDS, column.words):
        found = [Unit(DEGREES, KINDS[DEGREES])]
    if not found and any(DEFINED_HEADERS.get(each) == column.key for each in texts):
        found = [Unit(column.target, KINDS[column.target])]
    return replace(column, unit=found[0] if found else None)


def _units_in(header: Header, written: str, column: Column, is_all_unit: bool) -> list[Unit]:
    """Those that fit the column. A unit that does not fit is refused, unless it is another's."""
    stated, rest = split_units(header.words)
    if _MULTIPLIER.search(rest):
        raise _fault(unit_refusal(written, column.target))
    fitting = [
        unit
        for unit in stated
        if column.takes(unit) or (unit.symbol, column.key) == (MISPRINTED_UNIT, "t_year")
    ]
    places = list(_unit_places(header.words, written, is_all_unit))
    if fitting:
        return fitting
    for place in places:
        if mark := re.fullmatch("""['′"″]""", place):
            unit = unit_named(mark[0])
            return [unit] if unit and column.takes(unit) else []
        words = re.findall(r"[^\W_]+", place)
        if 0 < len(words) <= 2 and not only_qualifies(place) and not meaning_of(place):
            raise _fault(unit_refusal(place, column.target))
    for unit in () if header.is_shared or (len(written) == 1 and not is_all_unit) else stated:
        is_bare_degree = unit.symbol == DEGREES and column.target == units.CELSIUS
        is_placed = any(unit_named(place) and not _QUALIFIER.fullmatch(place) for place in places)
        if not is_bare_degree and (len(unit.symbol) > 1 or is_placed) and unit.kind != "symbol":
            raise _fault(unit_refusal(unit, column.target, written))
    return []


def _unit_places(words: str, written: str, is_all_unit: bool) -> Iterator[str]:
    if is_all_unit:
        yield words
    if "_" in written and " " not in written:
        yield words.rpartition(" ")[2]
    for place in _UNIT_PLACE.finditer(words):
        yield place[place.lastindex or 0].strip(" .")


def _check_titles(table: Table, column: Column, titles: list[int]) -> None:
    """A title or a footnote such as "All heights in feet" may or may not mean this column."""
    for row in titles:
        for index in table.filled(row):
            words = plain_words(table.text(row, index))
            for place in re.findall(r"(?:\bin|\bв|[(,:]) ?([^\d(),:]+)|(\w+ში)\b", words):
                for unit in split_units("".join(place))[0]:
                    is_initial = len("".join(place).split()[0].strip(".")) == 1
                    if (
                        fits(unit, column.target)
                        and unit.symbol != column.target
                        and not is_initial
                    ):
                        cause = _(
                            "No unit is stated here, but {other} speaks of {given}. "
                            "State the column's unit."
                        )
                        raise refusal("", cause, other=table.place(row, index), given=unit.symbol)


def _with_unit_columns(table: Table, first_row: int, columns: list[Column]) -> list[Column]:
    """A column of units serves the figures on its left."""
    for left, column in pairwise(columns):
        if column.key or not left.target:
            continue
        texts = {
            table.text(row, column.index)
            for row in range(first_row, len(table.rows))
            if not table.is_blank(row, column.index)
        }
        is_headed = re.search(rf"\b({_UNIT_HEADER})$", column.words)
        if texts and (is_headed or all(len(text) > 1 and unit_named(text) for text in texts)):
            columns[left.index] = replace(left, unit_column=column.index)
    return columns
