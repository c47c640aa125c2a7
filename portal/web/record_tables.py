"""A tuple of records, edited as a table of inputs."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from calculations.messages import InputError, Problem
from portal.core.translating import translated
from portal.web.names import with_name, without_name
from portal.web.record_fields import kind_of, label_of, options_of, row_type, typed, value_of

Suggestions = Mapping[str, Mapping[str, str]]

MOST_ROWS_AS_INPUTS = 34  # a browser takes seconds over thousands of inputs
_ROWS = TypeAdapter(list[list[str]])


def anchor_of(place: str) -> str:
    """The id of the input, row or table at a place such as `sources[3].x`."""
    return "id_" + re.sub(r"[.\[\]]+", "-", place).strip("-")


@dataclass(frozen=True)
class Column:
    name: str
    field: FieldInfo
    kind: str
    label: str
    options: dict[str, str]

    @property
    def default(self) -> str:
        return typed(self.field.default) if self.options and not self.field.is_required() else ""


class RecordTable:
    """Each column is one repeated input name, so a browser adds rows without renumbering.

    A long table sends its later rows as JSON in one hidden input, `NAME.later-rows`, and
    `tables.js` shows them as they are scrolled to. With no script they come back unchanged.
    """

    def __init__(
        self,
        name: str,
        field: FieldInfo,
        stored: Iterable[Mapping[str, Any]],
        posted: QueryDict | None,
        suggestions: Suggestions,
    ) -> None:
        record_type = row_type(field)
        assert record_type is not None
        self.name, self.suggestions = name, suggestions
        self.label, self.hint = label_of(field), translated(field.description or "")
        self.columns = [_column(*each) for each in record_type.model_fields.items()]
        self.errors: dict[tuple[int, str], str] = {}
        self.heads: Sequence[str] = ()  # columns that also hold for the rows below that lack them
        self.needed = {c.name for c in self.columns if c.field.is_required()}
        self.after_gaps: set[int] = set()  # the rows that were posted below an empty one
        if posted is None:
            self.rows = [[self._text_of(row, c) for c in self.columns] for row in stored]
        else:
            cells = (posted.getlist(f"{name}.{column.name}") for column in self.columns)
            rows = [*zip_longest(*cells, fillvalue=""), *self._later_rows_in(posted)]
            self.rows = []
            for row in rows:
                if self._is_empty(row):
                    self.after_gaps.add(len(self.rows))
                else:
                    self.rows.append(list(row))

    def _text_of(self, row: Mapping[str, Any], column: Column) -> str:
        return with_name(typed(row.get(column.name)), self.suggestions.get(column.name)) or (
            column.default
        )

    def cells(self, index: int) -> dict[str, str]:
        return {
            c.name: text.strip() for c, text in zip(self.columns, self.rows[index], strict=True)
        }

    def place_in_words(self, row: int, column: str | None) -> str:
        labels = (each.label for each in self.columns if each.name == column)
        return ", ".join([self.label, gettext("row {number}").format(number=row + 1), *labels])

    def in_words(self, cells: Mapping[str, str]) -> str:
        """In the order of the columns, which PostgreSQL's JSON does not keep."""
        texts = ((each, cells.get(each.name, "")) for each in self.columns)
        return "; ".join(each.options.get(text, text) for each, text in texts if text)

    def put(self, index: int, column: str, text: str) -> None:
        self.rows[index][[each.name for each in self.columns].index(column)] = text

    def insert(self, index: int, cells: Mapping[str, str]) -> int:
        """Returns where the row came to stand."""
        self.rows.insert(index, [cells.get(each.name, each.default) for each in self.columns])
        return min(index, len(self.rows) - 1)

    def _later_rows_in(self, posted: QueryDict) -> list[list[str]]:
        try:
            rows = _ROWS.validate_json(posted.get(f"{self.name}.later-rows") or "[]")
        except ValidationError:
            rows = None
        if rows is None or any(len(row) != len(self.columns) for row in rows):
            raise BadRequest(f"The rows of {self.name} cannot be read.")
        return rows

    @property
    def _rows_as_inputs(self) -> int:
        """An error is shown at its input, so a table with one is sent whole."""
        return len(self.rows) if self.errors else MOST_ROWS_AS_INPUTS

    @property
    def later_rows(self) -> str:
        later = self.rows[self._rows_as_inputs :]
        return json.dumps(later, ensure_ascii=False, separators=(",", ":")) if later else ""

    def _is_empty(self, row: Iterable[str]) -> bool:
        cells = zip(row, self.columns, strict=True)
        return all(text.strip() in ("", column.default) for text, column in cells)

    def read(self, problems: list[Problem]) -> list[dict[str, object]]:
        records = []
        for index, row in enumerate(self.rows):
            record = {}
            for text, column in zip(row, self.columns, strict=True):
                try:
                    text = without_name(text, self.suggestions.get(column.name))
                    if (value := value_of(text, column.field, column.kind)) is not None:
                        record[column.name] = value
                except InputError as error:
                    place = f"{self.name}[{index}].{column.name}"
                    problems.append(Problem(place, error.problems[0].cause))
            records.append(record)
        return records

    def rendered_rows(self) -> Iterator[SafeString]:
        """Built here and not in a template, which is ten times slower at 8,000 cells."""
        spare = [column.default for column in self.columns]
        for index, row in enumerate([*self.rows[: self._rows_as_inputs], spare]):
            cells = zip(row, self.columns, strict=True)
            yield format_html_join(
                "", "<td>{}</td>", ((self._cell(index, text, column),) for text, column in cells)
            )

    def _cell(self, index: int, text: str, column: Column) -> SafeString:
        anchor = f"id_{self.name}-{index}-{column.name}"
        error = self.errors.get((index, column.name))
        # After Back, a browser would put its remembered edits into rows that have since moved.
        common = format_html(
            'name="{}.{}" id="{}" autocomplete="off" aria-label="{} ({})"{}',
            self.name,
            column.name,
            anchor,
            column.label,
            index + 1,
            format_html(' aria-invalid="true" aria-describedby="{}-error"', anchor)
            if error
            else "",
        )
        if column.options:
            # A pasted value that is no option stays, to be corrected.
            options = column.options if text in column.options else column.options | {text: text}
            control = format_html(
                "<select {}>{}</select>",
                common,
                format_html_join(
                    "",
                    '<option value="{}"{}>{}</option>',
                    ((key, " selected" * (key == text), label) for key, label in options.items()),
                ),
            )
        else:
            listed = column.name in self.suggestions
            extra = format_html(' list="list-{}"', column.name) if listed else ""
            control = format_html('<input {} value="{}"{}>', common, text, extra)
        if error:
            return format_html('{}<p class="error" id="{}-error">{}</p>', control, anchor, error)
        return control


def _column(name: str, field: FieldInfo) -> Column:
    kind = kind_of(field)
    options = options_of(field) if kind in ("choice", "flag") else {}
    return Column(name, field, kind, label_of(field), options)
