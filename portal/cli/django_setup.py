"""Starting Django for the commands that need it."""

import os

import typer

from portal.cli.console import BAD_INPUT


def start_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise stop(str(error)) from None


def manage(*arguments: str, **options: object) -> None:
    """Run a management command, which is how this package reaches those of `approvals`."""
    start_django()
    from django.core.management import CommandError, call_command

    try:
        call_command(*arguments, **options)
    except CommandError as error:
        raise stop(str(error), error.returncode) from None


def stop(cause: str, code: int = BAD_INPUT) -> typer.Exit:
    typer.echo(cause, err=True)
    return typer.Exit(code)
