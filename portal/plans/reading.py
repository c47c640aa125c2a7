"""A record laid out to be read: labelled facts, tables and pictures."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from portal.plans.content import SECTIONS, PlanContent
from portal.plans.content.narrative import Drawing
from portal.plans.differences import in_words
from portal.plans.method_inputs import labelled
from portal.web.record_fields import label_of, row_type


@dataclass(frozen=True)
class ReadableTable:
    title: str
    headers: list[str]
    rows: list[list[str]]
    name: str = ""


@dataclass(frozen=True)
class Readable:
    title: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[ReadableTable] = field(default_factory=list)
    drawings: list[tuple[str, Drawing]] = field(default_factory=list)
    name: str = ""  # a plan's section has one, for links to it and to its rows


def readable(
    record: BaseModel, title: str = "", word: Callable[[Any, FieldInfo], str] = in_words
) -> Readable:
    """Empty fields, tables and columns are left out."""
    laid_out = Readable(title)
    for name, described in type(record).model_fields.items():
        value, label = getattr(record, name), label_of(described)
        if value in (None, "", ()):
            continue
        if isinstance(value, Drawing):
            laid_out.drawings.append((label, value))
        elif row := row_type(described):
            columns = {
                key: column
                for key, column in row.model_fields.items()
                if any(getattr(each, key) not in (None, "") for each in value)
            }
            rows = [
                [word(getattr(each, key), column) for key, column in columns.items()]
                for each in map(labelled, value)
            ]
            laid_out.tables.append(
                ReadableTable(label, list(map(label_of, columns.values())), rows, name)
            )
        else:
            laid_out.facts.append((label, word(value, described)))
    return laid_out


def readable_sections(
    plan: PlanContent, word: Callable[[Any, FieldInfo], str] = in_words
) -> list[Readable]:
    sections = (
        replace(readable(getattr(plan, name), label_of(each), word), name=name)
        for name, each in SECTIONS.items()
    )
    return [each for each in sections if each.facts or each.tables or each.drawings]
