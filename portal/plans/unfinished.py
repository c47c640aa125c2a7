"""Typed rows that lack a cell. They wait beside the plan, so that the rest of a page is saved."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from calculations.messages import InputError
from portal.plans.content import SECTIONS
from portal.web.names import SEPARATOR
from portal.web.record_fields import kind_of, row_type, value_of


class UnfinishedRow(TypedDict):
    row: int  # its place in the typed table
    cells: dict[str, str]  # as typed, by column
    table: str  # this title and those of the empty columns are in English, to be translated
    empty: dict[str, str]


Unfinished = dict[str, list[UnfinishedRow]]  # by the table's place, such as `layout.sources`
WAITING_STACKS = "stacks.sources"  # the place of the one table, which is only a view


def as_on_the_page(
    table: str, rows: Iterable[dict[str, Any]], unfinished: Unfinished
) -> list[dict[str, Any]]:
    """A table's rows, with the unfinished ones in their places."""
    shown = list(rows)
    for each in unfinished.get(table, ()):
        shown.insert(each["row"], as_row(table, each["cells"]))
    return shown


def as_row(table: str, cells: Mapping[str, str]) -> dict[str, Any]:
    """Typed cells as the plan would hold them, for comparing. One that says nothing is None."""
    section, name = table.split(".")
    section_type: Any = SECTIONS[section].annotation
    record_type = row_type(section_type.model_fields[name])
    assert record_type is not None
    row = {}
    for column, field in record_type.model_fields.items():
        text = cells.get(column, "")
        try:
            key = text if column == "name" else text.partition(SEPARATOR)[0]
            value = value_of(key, field, kind_of(field))
        except InputError:
            value = text
        if isinstance(value, int) and field.annotation is not int:
            value = float(value)
        row[column] = field.default if value is None and not field.is_required() else value
    return row
