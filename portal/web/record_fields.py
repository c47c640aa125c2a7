"""A record's fields as text to type and to read."""

import re
from contextlib import suppress
from datetime import date
from typing import Any, get_args, get_origin

from django.utils.formats import get_format
from django.utils.translation import gettext
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from calculations import units
from calculations.methods.inputs import choices_of
from calculations.records import unit_of
from portal.core.translating import translated
from portal.tables.numbers import Marks, is_blank, parse_number

LONG_TEXT = 2000
# In a form either mark is the decimal one. Only a second mark or a space parts thousands.
_MARKS = {mark: Marks.stated(mark) for mark in (".", ",")}


def _types_in(annotation: Any) -> list[Any]:
    return [annotation, *(each for inner in get_args(annotation) for each in _types_in(inner))]


def row_type(field: FieldInfo) -> type[BaseModel] | None:
    """The record that each row holds, if the field is a table."""
    if get_origin(field.annotation) is not tuple:
        return None
    row = get_args(field.annotation)[0]
    return row if isinstance(row, type) and issubclass(row, BaseModel) else None


def kind_of(field: FieldInfo) -> str:
    types = _types_in(field.annotation)
    if row_type(field):
        return "table"
    if choices_of(field):
        return "choice"
    for kind, python_type in (("flag", bool), ("number", float), ("number", int), ("date", date)):
        if python_type in types:
            return kind
    if str not in types or get_origin(field.annotation) is dict:
        return "other"
    lengths = [getattr(rule, "max_length", None) or 0 for rule in field.metadata]
    return "prose" if max(lengths, default=0) >= LONG_TEXT else "text"


def label_of(field: FieldInfo) -> str:
    label, unit = translated(field.title or ""), translated(unit_of(field))
    return f"{label}, {unit}" if unit else label


def options_of(field: FieldInfo) -> dict[str, str]:
    if kind_of(field) == "flag":
        return {"False": gettext("No"), "True": gettext("Yes")}
    options = {value: translated(label) for value, label in choices_of(field).items()}
    return {"": "–"} | options if field.is_required() or field.default is None else options


def typed(value: object) -> str:
    """A stored value as it stands in an input, with every digit kept."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", get_format("DECIMAL_SEPARATOR"))
    return "" if value is None else str(value)


def shown(value: object, field: FieldInfo) -> str:
    text = typed(value)
    return options_of(field).get(text, text) if kind_of(field) in ("choice", "flag") else text


def read_number(text: str) -> float | int:
    number = parse_number(text, _MARKS["," if "," in text else "."])
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def value_of(text: str, field: FieldInfo, kind: str) -> object:
    """What was typed, ready for the record's validation. None leaves the field out."""
    if not text.strip() or (kind == "number" and is_blank(text)):
        return None
    if kind == "number":
        is_per_cent = unit_of(field) == units.PERCENT
        return read_number(re.sub(r"(?<=\d)\s?%\s*$", "", text) if is_per_cent else text)
    # As the portal prints a day. With slashes the month might come first.
    if kind == "date" and (day := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text.strip())):
        with suppress(ValueError):
            return date(int(day[3]), int(day[2]), int(day[1])).isoformat()
    if kind == "choice":  # a Literal may hold numbers
        literals = (each for each in _types_in(field.annotation) if isinstance(each, str | int))
        return next((each for each in literals if str(each) == text), text)
    return text
