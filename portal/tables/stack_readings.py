"""A stack test's readings: a row for each reading, and a column for each substance."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from calculations import units
from calculations.emissions.stack_tests.codes import resolve_code
from calculations.emissions.stack_tests.measurement import GasReading, SubstanceReading
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.tables.records import (
    MISSING_COLUMN,
    REPEATED_COLUMN,
    WRONG_UNIT,
    Aliases,
    find_header_row,
    read_rows,
)
from portal.tables.source_rows import substance_code
from portal.tables.table import Problems, Table, cell_name

_OXYGEN = ("O2", "O₂", "O2 %", "O₂ %", "oxygen")
_CODE = re.compile(r"(bg ?: ?[0-9]+|[0-9]{1,4})(?![0-9])", re.IGNORECASE)
_WRONG_UNIT = re.compile(r"ppm|ppb|%|\b([µμunk]?g|г|გ) ?/", re.IGNORECASE)
_BELOW_QUANTIFICATION = "<*"


class Readings(NamedTuple):
    gas_readings: list[GasReading]
    substance_readings: list[SubstanceReading]


def read_stack_readings(table: Table, headers: Aliases | None = None) -> Readings:
    """A header that starts with a code, such as `0330` or `bg:232 SO2`, opens a substance's column.

    `<2` and `2*` both mean below a limit of quantification of 2.
    """
    aliases = dict(headers or {})
    aliases["oxygen_pct"] = (*aliases.get("oxygen_pct", ()), *_OXYGEN)
    header_row = find_header_row(table, GasReading, aliases)
    problems = Problems()
    codes = dict(_substance_columns(table, header_row, problems))
    if not codes:
        problems.add("", message(MISSING_COLUMN, column=message(_("Substance code"))))
    problems.raise_any()
    gas = read_rows(table, GasReading, aliases, other_columns=codes)
    substances = []
    for number, reading in gas.items():
        for column, code in codes.items():
            if not table.is_blank(number - 1, column):
                with problems.gathering():
                    substances.append(_reading(table, number - 1, column, reading.duct, code))
    problems.raise_any()
    return Readings(list(gas.values()), substances)


def _substance_columns(table: Table, row: int, problems: Problems) -> Iterator[tuple[int, str]]:
    places: dict[str, str] = {}
    for column in table.filled(row):
        written = _CODE.match(substance_code(table.text(row, column)))
        if not written:
            continue
        place = cell_name(row, column)
        if _WRONG_UNIT.search(table.text(row, column)):
            problems.add(place, message(WRONG_UNIT, unit=message(units.MG_M3)))
        try:
            code = resolve_code(substance_code(written[1]))
        except InputError as error:
            problems.add(place, error.problems[0].cause)
            continue
        if places.setdefault(code, place) != place:
            problems.add(place, message(REPEATED_COLUMN, column=code, other=places[code]))
        yield column, code


def _reading(table: Table, row: int, column: int, duct: str, code: str) -> SubstanceReading:
    text = table.text(row, column)
    figure = text.strip(f"{_BELOW_QUANTIFICATION} ")
    is_below = figure != text
    value = table.number_in(figure, row, column) if is_below else table.number(row, column)
    fields = {"duct": duct, "code": code, "concentration_mg_m3": value}
    try:
        return parse(SubstanceReading, fields | {"below_quantification": is_below})
    except InputError as error:
        raise InputError([Problem(cell_name(row, column), error.problems[0].cause)]) from None
