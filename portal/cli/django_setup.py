"""Starting Django for the commands that need it, and telling its faults without a traceback."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import typer

from portal.cli.console import BAD_INPUT
from portal.core import installation


@contextmanager
def faults_explained() -> Iterator[None]:
    from django.core.exceptions import ImproperlyConfigured
    from django.db import OperationalError, ProgrammingError

    try:
        yield
    except (ImproperlyConfigured, installation.UnusableData) as error:
        raise stop(str(error)) from None
    except (OperationalError, ProgrammingError) as error:
        cause = str(error).splitlines()[0]
        advice = "Check TLVE_DATABASE_URL. A new installation needs `tlve migrate`."
        raise stop(f"The database is not ready ({cause}). {advice}", 1) from None
    except OSError as error:
        raise stop(f"{error.filename or 'A file'}: {error.strerror or error}.") from None


def read_settings() -> Any:
    """Stops at a variable that is missing or wrong."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    with faults_explained():
        return import_module(os.environ["DJANGO_SETTINGS_MODULE"])


def start_django() -> None:
    import django

    read_settings()
    with faults_explained():
        django.setup()


def manage(command: str, *arguments: str, **options: object) -> None:
    """Run a management command, which is how this package reaches those of `approvals`."""
    start_django()
    from django.core.management import CommandError, call_command

    try:
        with faults_explained():
            call_command(command, *arguments, **options)
    except CommandError as error:
        raise stop(str(error), error.returncode) from None


def upgrade() -> None:
    """Bring the database up to this release, unless a newer one has been there."""
    start_django()
    from django.conf import settings

    from portal import locks
    from portal.core import database_account, upgrading

    with faults_explained(), locks.held("upgrade") as is_ours:
        if not is_ours:
            raise stop("Another process is upgrading this database. Try again when it ends.", 1)
        upgrading.require_known(upgrading.applied_migrations(), "The database")
        upgrading.migrate_at_once()
        if account := settings.PORTAL_DATABASE:
            if account["USER"] == settings.DATABASES["default"]["USER"]:
                raise stop("TLVE_DATABASE_URL and TLVE_DATABASE_OWNER_URL must name two accounts.")
            database_account.provide(account["USER"], account["PASSWORD"])


@contextmanager
def data_folder_held() -> Iterator[None]:
    with faults_explained():
        folder = installation.open_data_dir()
    with (folder / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise stop(f"Another `tlve serve` is using {folder}.") from None
        yield


def stop(cause: str, code: int = BAD_INPUT) -> typer.Exit:
    typer.echo(cause, err=True)
    return typer.Exit(code)
