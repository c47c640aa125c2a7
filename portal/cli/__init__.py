"""The `tlve` command. Each module imports what it needs late, so that start-up stays quick."""

import typer

from portal.cli import administer, deploy, dispersion, methods, serve, tables, verify

app = typer.Typer(
    help="Emission limit (TLVE) plans: calculate them, and run the portal.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for commands in (dispersion, tables, methods, verify, serve, deploy, administer):
    app.add_typer(commands.app)


def main() -> None:
    app()
