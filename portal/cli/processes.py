"""The command lines of an installation's processes, and a supervisor for running them together."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from portal.core import installation

STOP_SECONDS = 6
SHORTEST_LIFE_SECONDS = 5
_PR_SET_PDEATHSIG = 1


def broker_command() -> list[str]:
    """The system's Valkey or Redis, on a socket that only this user can reach."""
    server = shutil.which("valkey-server") or shutil.which("redis-server")
    if server is None:
        raise ChildProcessError(
            "Neither valkey-server nor redis-server is on PATH. Install one (on Debian: "
            "apt-get install redis-server), or name a running one in TLVE_REDIS_URL."
        )
    socket = installation.broker_socket()
    socket.parent.mkdir(mode=0o700, exist_ok=True)
    folder = socket.parent.lstat()
    if folder.st_uid != os.getuid() or folder.st_mode & 0o077:
        raise PermissionError(f"{socket.parent} is open to another user. Remove it.")
    # Nothing is saved: jobs are rows in the database, and lost messages are sent again.
    options = ["--port", "0", "--unixsocket", str(socket), "--save", "", "--logfile", os.devnull]
    return [server, *options, "--dir", str(socket.parent)]


def web_command(bind: str, workers: int = 2, stop_seconds: int = 3) -> list[str]:
    return [
        *(sys.executable, "-m", "gunicorn", "portal.wsgi", "--bind", bind, "--preload"),
        *("--workers", str(workers), "--threads", "4", "--timeout", "120"),
        *("--graceful-timeout", str(stop_seconds), "--log-level", "warning", "--no-control-socket"),
    ]


def _celery(*arguments: str) -> list[str]:
    return [sys.executable, "-m", "celery", "--quiet", "--app", "portal.celery", *arguments]


def without_root_warning(command: list[str]) -> list[str]:
    """Celery advises a `--uid` option, which could not open a data folder that root owns."""
    python, *rest = command
    return [python, "-W", "ignore:You're running the worker with superuser privileges", *rest]


def worker_command(queue: str, concurrency: int) -> list[str]:
    return _celery(
        *("worker", "--queues", queue, "--concurrency", str(concurrency)),
        *("--hostname", f"{queue}-{os.getpid()}@%h", "--without-gossip", "--without-mingle"),
    )


def scheduler_command(folder: str) -> list[str]:
    return _celery("beat", "--schedule", f"{folder}/schedule")


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


@dataclass
class Child:
    name: str
    command: Sequence[str]
    process: subprocess.Popen[bytes] = field(init=False)
    started: float = field(init=False)

    def __post_init__(self) -> None:
        self.start()

    def start(self) -> None:
        # In a group of its own, so that Ctrl-C reaches only the supervisor. Not in a session of
        # its own: Linux shares the processor equally among sessions, whatever `nice` says.
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            process_group=0,
            preexec_fn=_die_with_parent,
        )
        self.started = time.monotonic()

    def kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def revive(self) -> None:
        """Start again if it has died, unless it dies at once, which trying again will not mend."""
        if self.process.poll() is None:
            return
        self.kill_group()
        is_fault = self.process.returncode > 0
        if is_fault and time.monotonic() - self.started < SHORTEST_LIFE_SECONDS:
            raise ChildProcessError(f"The {self.name} would not start. Its message is above.")
        print(f"The {self.name} stopped, and is started again.", file=sys.stderr, flush=True)
        self.start()


def stop_all(children: Sequence[Child]) -> None:
    deadline = time.monotonic() + STOP_SECONDS
    for child in children:
        child.process.terminate()
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(max(0.1, deadline - time.monotonic()))
        child.kill_group()
