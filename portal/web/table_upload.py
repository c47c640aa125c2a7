"""Filling a record form's tables from a spreadsheet, without losing what else was typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils import translation
from django.utils.translation import gettext
from pydantic import BaseModel

from calculations.messages import InputError
from calculations.records import RecordT
from portal.core.translating import translated
from portal.tables import Table, read_records, read_table
from portal.tables.limits import MAX_FILE_BYTES
from portal.web.record_fields import label_of, row_type, typed
from portal.web.record_forms import RecordForm

Rows = Mapping[str, Sequence[BaseModel]]


@dataclass(frozen=True)
class TableUpload:
    name: str
    label: Any
    read: Callable[[Table], Rows]  # gives the rows for each table that the file replaces


def georgian_headers(row: type[BaseModel]) -> dict[str, tuple[str, ...]]:
    """The columns as the Georgian page names them, with and without their units."""
    with translation.override("ka"):
        fields = row.model_fields.items()
        return {name: (translated(field.title or name), label_of(field)) for name, field in fields}


def uploads_for(record_type: type[BaseModel]) -> list[TableUpload]:
    """Each list of rows, such as the daily records of solvent, may come as a file."""
    label = gettext("{table}, from a spreadsheet")
    return [
        TableUpload(f"{name}_file", label.format(table=label_of(field)), partial(_rows, name, row))
        for name, field in record_type.model_fields.items()
        if (row := row_type(field))
    ]


def _rows(name: str, row: Any, table: Table) -> Rows:
    return {name: read_records(table, row, georgian_headers(row))}


def form_with_uploads(
    request: HttpRequest, record_type: type[RecordT], uploads: Sequence[TableUpload], **options: Any
) -> RecordForm[RecordT]:
    """A file's rows are taken as if typed, so they stay on the page if anything else is wrong."""
    data = request.POST.copy() if request.method == "POST" else None
    faults = {}
    for upload in uploads:
        if data is not None and (file := request.FILES.get(upload.name)):
            try:
                _put(data, upload.read(read_table(file.read(MAX_FILE_BYTES + 1))))
            except InputError as error:
                faults[upload.name] = [problem.render(translated) for problem in error.problems]
    form = RecordForm(record_type, data, **options)
    for upload in uploads:
        form.fields[upload.name] = forms.FileField(
            label=upload.label,
            help_text=gettext("An .xlsx, .xls, .ods or CSV file. Its rows replace those below."),
            required=False,
        )
    for name, texts in faults.items():
        form.add_error(name, forms.ValidationError(texts))
    return form


def _put(data: QueryDict, tables: Rows) -> None:
    for name, rows in tables.items():
        for stale in [key for key in data if key.startswith(f"{name}.")]:
            del data[stale]
        for row in rows:
            for column, value in row:
                data.appendlist(f"{name}.{column}", typed(value))
