"""A lock that every process of an installation heeds, and that dies with its holder."""

import fcntl
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection


@contextmanager
def held(name: str) -> Iterator[bool]:
    """Gives False, without waiting, if another process holds it."""
    lock = _in_postgresql if connection.vendor == "postgresql" else _in_the_data_folder
    with lock(name) as is_ours:
        yield is_ours


@contextmanager
def _in_postgresql(name: str) -> Iterator[bool]:
    key = zlib.crc32(name.encode())
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
        [is_ours] = cursor.fetchone()
    try:
        yield is_ours
    finally:
        if is_ours:
            try:
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_unlock(%s)", [key])
            except Error:
                with suppress(Error):
                    connection.close()  # which frees the lock as well


@contextmanager
def _in_the_data_folder(name: str) -> Iterator[bool]:
    folder = settings.DATA_DIR / "locks"
    folder.mkdir(exist_ok=True)
    with (folder / name).open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_ours = True
        except BlockingIOError:
            is_ours = False
        yield is_ours
