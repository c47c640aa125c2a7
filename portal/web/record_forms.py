"""A form derived from a record: its plain fields as inputs, and its tuples as tables."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Generic

from django import forms
from django.http import QueryDict
from pydantic.fields import FieldInfo

from calculations.messages import InputError, Problem
from calculations.records import RecordT, parse
from portal.core.translating import translated
from portal.tables.numbers import comma_may_part_thousands
from portal.web.forms import Complaint, DateInput
from portal.web.names import Names, with_name, without_name
from portal.web.record_fields import kind_of, label_of, options_of, typed, value_of
from portal.web.record_tables import RecordTable, Suggestions, anchor_of


class RecordForm(forms.Form, Generic[RecordT]):
    """After `is_valid()`, `record` holds the result. The record's own validation is the only one.

    `fixed` gives values that the form neither shows nor asks for, and `without` names fields
    that are left to their defaults. `suggestions` offers values for inputs by field name.
    """

    record: RecordT

    def __init__(
        self,
        record_type: type[RecordT],
        data: QueryDict | None = None,
        *,
        stored: Mapping[str, Any] | None = None,
        fixed: Mapping[str, Any] | None = None,
        without: Collection[str] = (),
        suggestions: Suggestions | None = None,
    ) -> None:
        super().__init__(data)
        self.record_type, self.fixed = record_type, dict(fixed or {})
        self.suggestions = suggestions or {}
        self.tables: dict[str, RecordTable] = {}
        self.complaints: list[Complaint] = []
        stored = stored or {}
        self._asked = {
            name: field
            for name, field in record_type.model_fields.items()
            if name not in self.fixed and name not in without
        }
        for name, field in self._asked.items():
            if kind_of(field) == "table":
                rows = stored.get(name, ())
                self.tables[name] = RecordTable(name, field, rows, data, self.suggestions)
            else:
                initial = stored.get(name, None if field.is_required() else field.default)
                self.fields[name] = self._form_field(name, field, initial)

    def _form_field(self, name: str, field: FieldInfo, initial: object) -> forms.Field:
        kind = kind_of(field)
        common: dict[str, Any] = {
            "label": label_of(field),
            "help_text": translated(field.description or ""),
            "required": False,
        }
        if kind == "flag":
            return forms.BooleanField(initial=bool(initial), **common)
        widget: forms.Widget = forms.TextInput({"class": kind})
        if kind == "choice":
            widget = forms.Select(choices=options_of(field).items())
        elif kind == "prose":
            widget = forms.Textarea({"rows": 8})
        elif kind == "date":
            widget = DateInput()
        if kind == "number":  # after Back, the same address may be that of another row's form
            widget.attrs["autocomplete"] = "off"
        if name in self.suggestions:
            widget.attrs["list"] = f"list-{name}"
        text = with_name(typed(initial), self.suggestions.get(name))
        return forms.CharField(initial=text, widget=widget, **common)

    @property
    def lists(self) -> Iterator[tuple[str, Iterable[tuple[str, str]]]]:
        """The suggestions, as a browser's lists."""
        for name, each in self.suggestions.items():
            yield name, each.offered() if isinstance(each, Names) else each.items()

    def clean(self) -> dict[str, Any]:
        problems: list[Problem] = []
        values = dict(self.fixed)
        for name, entered in self.cleaned_data.items():
            if (field := self._asked.get(name)) is None:
                continue  # a field that a caller added
            try:
                value = entered
                if not isinstance(entered, bool):
                    text = without_name(entered, self.suggestions.get(name))
                    value = value_of(text, field, kind_of(field))
            except InputError as error:
                problems.append(Problem(name, error.problems[0].cause))
            else:
                values |= {} if value is None else {name: value}
        values |= {name: table.read(problems) for name, table in self.tables.items()}
        try:
            self.record = self.record_from(values, is_readable=not problems)
        except InputError as error:
            unread = {problem.place for problem in problems}
            problems += [problem for problem in error.problems if problem.place not in unread]
        self.refuse(InputError(problems))
        return self.cleaned_data

    def doubtful_commas(self) -> Iterator[tuple[str, str]]:
        """Figures such as `1,200`, each with its place. Their comma is read as the decimal one."""
        for name, field in self._asked.items():
            if kind_of(field) == "number" and comma_may_part_thousands(self.data.get(name, "")):
                yield label_of(field), self.data[name].strip()
        for table in self.tables.values():
            for index, row in enumerate(table.rows):
                for column, text in zip(table.columns, row, strict=True):
                    if column.kind == "number" and comma_may_part_thousands(text):
                        yield table.place_in_words(index, column.name), text.strip()

    def record_from(self, values: dict[str, Any], is_readable: bool) -> RecordT:
        return parse(self.record_type, values)

    def refuse(self, error: InputError) -> None:
        """Show each problem at its field or cell."""
        for problem in error.problems:
            text = translated(problem.cause)
            path = re.fullmatch(r"(\w*)(?:\[(\d+)\])?(?:\.(\w+))?.*", problem.place, re.DOTALL)
            name, row, cell = path.groups() if path else ("", None, None)
            if (table := self.tables.get(name)) is None:
                self.add_error(name if name in self.fields else None, text)
                continue
            where = table.label
            if row is not None:
                table.errors[int(row), cell or ""] = text
                where = table.place_in_words(int(row), cell)
            self.complaints.append(Complaint(anchor_of(problem.place), where, text))

    def is_valid(self) -> bool:
        return super().is_valid() and not self.complaints
