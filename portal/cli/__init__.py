"""The `tlve` command. Each module imports what it needs late, so that start-up stays quick."""

from typing import Annotated

import typer

from portal.cli import administer, deploy, dispersion, ground, methods, serve, tables, verify

app = typer.Typer(
    help="Emission limit (TLVE) plans: calculate them, and run the portal.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for commands in (dispersion, tables, methods, verify, serve, deploy, administer, ground):
    app.add_typer(commands.app)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        typer.echo(f"tlve {version('tlve-portal')}")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    app()
