"""Tables as lines of JSON, which either database can write and read.

Django's own serializers round times to the millisecond, and that would break the event chain.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import connection, models

Table = type[models.Model]

# Sign-ins must not outlive a restore, and a preview is made again when someone asks for it.
_LEFT_OUT = ("sessions.session", "usersessions.usersession", "documents.preview")
_BATCH = 200


def tables_in(apps: Apps) -> list[Table]:
    return [
        table
        for table in apps.get_models(include_auto_created=True)
        if not table._meta.proxy and table._meta.label_lower not in _LEFT_OUT
    ]


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query in the block sees the same records, and no writer has to wait."""
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def lines_of(table: Table) -> Iterator[bytes]:
    columns = [field.attname for field in table._meta.concrete_fields]
    for row in table._base_manager.order_by("pk").values(*columns).iterator(_BATCH):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def files_of(table: Table) -> Iterator[str]:
    for field in table._meta.concrete_fields:
        if isinstance(field, models.FileField):
            yield from filter(None, table._base_manager.values_list(field.attname, flat=True))


def replace_rows(table: Table, lines: Iterable[bytes]) -> None:
    """Needs a transaction, since references between tables are checked at its end."""
    fields, quote = table._meta.concrete_fields, connection.ops.quote_name
    name, columns = quote(table._meta.db_table), ", ".join(quote(str(f.column)) for f in fields)
    insert = f"INSERT INTO {name} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    rows = (_stored_values(table, json.loads(line)) for line in lines)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {name}")
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(insert, batch)
        for statement in connection.ops.sequence_reset_sql(no_style(), [table]):
            cursor.execute(statement)


def _stored_values(table: Table, row: dict[str, Any]) -> list[Any]:
    return [
        field.get_db_prep_save(
            None if row[field.attname] is None else field.to_python(row[field.attname]), connection
        )
        for field in table._meta.concrete_fields
    ]
