"""Rows under named headers, read as Records."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from calculations import units
from calculations.messages import InputError, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import RecordT, parse, unit_of
from portal.tables.table import Problems, Table, cell_name

Aliases = Mapping[str, Iterable[str]]

HEADER_SEARCH_ROWS = 50
MISSING_COLUMN = _("The table has no column for {column}.")
REPEATED_COLUMN = _("This column holds {column}, and so does {other}. Keep one.")
WRONG_UNIT = _("This column must be in {unit}. Convert its figures and its header.")
NO_ROWS = _("The table has headers but no rows.")

TOTAL = re.compile(r"((sub|grand )?totals?|sum|სულ|ჯამი|ჯამში|итого|всего|сумма)\b|[σ∑]", re.I)
_YES_NO = {"კი": "yes", "დიახ": "yes", "არა": "no", "да": "yes", "нет": "no"}


def read_records(
    table: Table,
    record_type: type[RecordT],
    aliases: Aliases | None = None,
    *,
    ignore_unknown: bool = False,
) -> list[RecordT]:
    """One record for each row, or an InputError that names the cells.

    A header is a field's name, its label with or without the unit, or one of its `aliases`.
    """
    rows = read_rows(table, record_type, aliases, ignore_unknown=ignore_unknown)
    return list(rows.values())


def read_rows(
    table: Table,
    record_type: type[RecordT],
    aliases: Aliases | None = None,
    *,
    ignore_unknown: bool = False,
    other_columns: Iterable[int] = (),
) -> dict[int, RecordT]:
    """As `read_records`, keyed by the row's number as a spreadsheet shows it.

    `other_columns` are those that the caller reads itself.
    """
    ignored = set(range(table.width) if ignore_unknown else other_columns)
    fields = record_type.model_fields
    header_row, columns = _find_columns(table, record_type, aliases or {}, ignored)
    rows = [
        row
        for row in range(header_row + 1, len(table.rows))
        if table.rows[row] != table.rows[header_row] and _holds_a_record(table, row)
    ]
    if not rows:
        raise refusal("", NO_ROWS)
    table.check_alignment(header_row, rows)
    problems = Problems()
    records = {}
    for row in rows:
        values = {}
        for name, column in columns.items():
            if not table.is_blank(row, column):
                with problems.gathering():
                    values[name] = _value(table, row, column, fields[name])
        for column in sorted(set(table.filled(row)) - set(columns.values()) - ignored):
            problems.add(cell_name(row, column), message(_("This cell has no header.")))
        try:
            records[row + 1] = parse(record_type, values)
        except InputError as error:
            for problem in error.problems:
                name = re.split(r"[.\[]", problem.place)[0]
                if name in columns:
                    problems.add(cell_name(row, columns[name]), problem.cause)
                else:
                    problems.add(f"{cell_name(row, 0)} {name}".strip(), problem.cause)
    problems.raise_any()
    return records


def fields_given(table: Table, record_type: type[BaseModel], aliases: Aliases) -> set[str]:
    """The fields that have a column, which tells an empty cell from a column left out."""
    return set(_find_columns(table, record_type, aliases, set(range(table.width)))[1])


def _holds_a_record(table: Table, row: int) -> bool:
    texts = [table.text(row, column).rstrip(": ") for column in table.filled(row)]
    return bool(texts) and not TOTAL.fullmatch(texts[0])


def _key(header: str) -> str:
    return re.sub(r"[^\w%]|_", "", header.casefold())


def find_header_row(table: Table, record_type: type[BaseModel], aliases: Aliases) -> int:
    """The row near the top that names the most fields."""
    known = _known_headers(record_type, aliases)
    return max(
        range(min(len(table.rows), HEADER_SEARCH_ROWS)),
        key=lambda row: len(set(_names_in(table, row, known).values()) - {None}),
    )


def _known_headers(record_type: type[BaseModel], aliases: Aliases) -> dict[str, str]:
    fields = record_type.model_fields
    labels = {
        _key(header): name
        for name, field in fields.items()
        for header in (field.title, f"{field.title} {unit_of(field)}")
        if field.title and header
    }
    names = {_key(header): name for name in fields for header in (name, *aliases.get(name, ()))}
    return labels | names


def _names_in(table: Table, row: int, known: dict[str, str]) -> dict[int, str | None]:
    return {column: known.get(_key(table.text(row, column))) for column in table.filled(row)}


def _find_columns(
    table: Table, record_type: type[BaseModel], aliases: Aliases, ignored: set[int]
) -> tuple[int, dict[str, int]]:
    fields = record_type.model_fields
    header_row = find_header_row(table, record_type, aliases)
    names = _names_in(table, header_row, _known_headers(record_type, aliases))
    problems = Problems()
    columns: dict[str, int] = {}
    for column, name in names.items():
        place = cell_name(header_row, column)
        if name in columns:
            other = cell_name(header_row, columns[name])
            problems.add(place, message(REPEATED_COLUMN, column=name, other=other))
        elif name:
            columns[name] = column
        elif column not in ignored:
            unknown = _("This header is unknown. The known ones are: {known}.")
            problems.add(place, message(unknown, known=", ".join(fields)))
    for name, field in fields.items():
        if field.is_required() and name not in columns:
            problems.add("", message(MISSING_COLUMN, column=name))
    problems.raise_any()
    return header_row, columns


def _value(table: Table, row: int, column: int, field: FieldInfo) -> object:
    types = _types_in(field.annotation)
    text = table.label(row, column)
    if float in types or int in types:
        unit = unit_of(field)
        if text.endswith("%") and unit in (units.PERCENT, units.FRACTION):
            per_cent = table.number_in(text.removesuffix("%"), row, column)
            return per_cent if unit == units.PERCENT else per_cent / 100
        number = table.number(row, column)
        return int(number) if int in types and number.is_integer() else number
    if date in types:
        return table.day(row, column)
    if bool in types:
        return _YES_NO.get(text.casefold(), text)
    choices = (each for each in types if isinstance(each, str | int))  # a Literal's values
    return next((each for each in choices if str(each).casefold() == text.casefold()), text)


def _types_in(annotation: Any) -> list[Any]:
    return [annotation, *(each for inner in get_args(annotation) for each in _types_in(inner))]
