"""One command for each process of a deployment. `docker/compose.yaml` runs them."""

import os
from enum import StrEnum
from typing import Annotated, NoReturn

import typer

from portal.cli import processes
from portal.cli.django_setup import (
    data_folder_held,
    faults_explained,
    manage,
    read_settings,
    start_django,
    stop,
    upgrade,
)

app = typer.Typer()

_PANEL = "Deployment"
_STOP_SECONDS = 25


class Queue(StrEnum):
    QUICK = "quick"
    BULK = "bulk"


@app.command(rich_help_panel=_PANEL)
def migrate() -> None:
    """Check the settings, and create the database's tables or bring them up to this release."""
    if read_settings().PRODUCTION:
        manage("check", deploy=True, tags=["security"], fail_level="WARNING")
    upgrade()
    typer.echo("The database is up to date.")


@app.command("upgrade", rich_help_panel=_PANEL)
def upgrade_safely(
    backup: Annotated[bool, typer.Option(help="First write a backup to the data folder.")] = True,
) -> None:
    """Back up, migrate and audit. If it is cut short it has changed nothing: run it again."""
    start_django()
    from portal.backup.archive import back_up_before_upgrade
    from portal.core import upgrading

    folder = read_settings().DATA_DIR
    unaudited = folder / "unaudited-upgrade"
    with data_folder_held(), faults_explained():
        if upgrading.applied_migrations() and upgrading.pending_migrations():
            if backup:
                path, lost = back_up_before_upgrade(folder / "backups")
                typer.echo(f"{path} holds the installation as it was.")
                if lost:
                    raise stop(f"Nothing is upgraded. The storage has lost: {', '.join(lost)}", 1)
            unaudited.touch()
        migrate()
        if unaudited.exists():
            try:
                manage("audit")
            except typer.Exit:
                unaudited.unlink()  # told once: a fault in the past must not stop every start
                raise
            unaudited.unlink()


@app.command(rich_help_panel=_PANEL)
def web(
    bind: Annotated[
        str, typer.Option(envvar="TLVE_BIND", help="Host and port.")
    ] = "127.0.0.1:8000",
    workers: Annotated[int, typer.Option(envvar="TLVE_WEB_WORKERS", min=1)] = 2,
) -> None:
    """Run the web server, for a TLS proxy to stand in front of."""
    _become(processes.web_command(bind, workers, _STOP_SECONDS))


@app.command(rich_help_panel=_PANEL)
def worker(
    queue: Annotated[Queue, typer.Argument(help="`quick` for what a person waits for.")],
    concurrency: Annotated[
        int | None,
        typer.Option(envvar="TLVE_CONCURRENCY", min=1, help="Jobs at once; by default one a core."),
    ] = None,
) -> None:
    """Run a worker. Each queue needs at least one."""
    _become(processes.worker_command(queue, concurrency or os.cpu_count() or 1))


@app.command(rich_help_panel=_PANEL)
def scheduler() -> None:
    """Run the scheduler, which sends reminders and takes up jobs that were cut off."""
    _become(processes.scheduler_command(str(read_settings().DATA_DIR)))


def _become(command: list[str]) -> NoReturn:
    """Give up this process to the command, so that a supervisor's signals reach it."""
    read_settings()
    os.execv(command[0], command)
