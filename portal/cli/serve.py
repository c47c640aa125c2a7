"""`tlve serve`: the whole portal on one machine."""

import os
import shutil
import signal
import socket
import time
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPException
from typing import Annotated

import typer

from portal.cli import processes
from portal.cli.django_setup import (
    data_folder_held,
    manage,
    read_settings,
    start_django,
    stop,
    upgrade,
)
from portal.cli.processes import Child
from portal.core import installation
from portal.core.installation import is_given

app = typer.Typer()

HOST = "127.0.0.1"


@app.command()
def serve(
    demo: Annotated[bool, typer.Option("--demo", help="Load fictional data, once.")] = False,
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
) -> None:
    """Run the web server, workers, scheduler and embedded broker on 127.0.0.1."""
    address = f"http://{HOST}:{port}"
    os.environ.setdefault("TLVE_SITE_URL", address)
    if demo and read_settings().PRODUCTION:
        raise stop("The demo does not load into production.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        with data_folder_held(), ExitStack() as cleanup:
            _require_free(port)
            start_django()
            children = _start(cleanup, port, demo)
            while not _is_healthy(port):
                _watch(children)
            _welcome(address, demo)
            while True:
                _watch(children)
    except KeyboardInterrupt:
        typer.echo("Stopped.")
    except (ChildProcessError, PermissionError) as error:
        raise stop(str(error), 1) from None


def _start(cleanup: ExitStack, port: int, demo: bool) -> list[Child]:
    from django.db import connections

    broker: list[Child] = []
    if not is_given("TLVE_REDIS_URL"):
        broker.append(Child("broker", processes.broker_command()))
        cleanup.callback(shutil.rmtree, installation.broker_socket().parent, ignore_errors=True)
    children: list[Child] = []
    cleanup.callback(_shut_down, children, broker)
    upgrade()
    if demo:
        manage("load_demo")
    connections.close_all()
    for name, command in {
        "web server": processes.web_command(f"{HOST}:{port}"),
        "quick worker": _worker("quick", 2),
        "bulk worker": ["nice", "-n", "3", *_worker("bulk", os.cpu_count() or 1)],
        "scheduler": processes.scheduler_command(str(installation.data_dir())),
    }.items():
        children.append(Child(name, command))
    return broker + children


def _worker(queue: str, concurrency: int) -> list[str]:
    return processes.without_root_warning(processes.worker_command(queue, concurrency))


def _shut_down(children: list[Child], broker: list[Child]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not leave orphans
    processes.stop_all(children)
    processes.stop_all(broker)  # last, because workers need it to say goodbye


def _watch(children: list[Child]) -> None:
    time.sleep(0.25)
    for child in children:
        child.revive()


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise stop(
            f"Cannot use port {port}: {os.strerror(error.errno or 0)}. Try --port."
        ) from None


def _is_healthy(port: int) -> bool:
    from django.db import connections

    from portal.shell.health import parts_answering

    parts = parts_answering()
    connections.close_all()
    if not all(parts.values()):  # the web server would log an error for each early question
        return False
    connection = HTTPConnection(HOST, port, timeout=10)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _welcome(address: str, demo: bool) -> None:
    lines = [f"The TLVE portal is at {address}"]
    if demo:
        lines += [
            "Sign in as: operator, consultant, rival, lab, ajara, abkhazia, ministry or admin",
            f"Password: {os.environ.get('TLVE_DEMO_PASSWORD', 'demo')}",
        ]
    if not is_given("TLVE_MAIL_URL"):
        lines.append(f"Mail is written to {installation.data_dir() / 'mail'}")
    typer.echo("\n".join([*lines, "Ctrl-C stops everything."]))
