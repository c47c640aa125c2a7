"""How the kernel is compiled, and where the machine code is kept between runs."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
from numba.core import event

# Without Numba's runtime nothing can allocate, and no atomic count is kept on each array that a
# call passes on. Threads that share the tables would otherwise contend for those counts.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def compiled(function: Callable[..., Any]) -> Any:
    """A function that only other compiled functions call."""
    return numba.njit(function, **_INNER_OPTIONS)


def inlined(function: Callable[..., Any]) -> Any:
    """The same, merged into its callers so that its vectors stay in registers."""
    return numba.njit(function, forceinline=True, **_INNER_OPTIONS)


def entry_point(function: Callable[..., Any]) -> Any:
    """A function that Python calls, cached on disk with all that it calls in turn."""
    # Numba watches only the entry point's own file, so name the cache after the whole package.
    function.__qualname__ += f"_{_source_digest()}"
    dispatcher = numba.njit(function, **_OPTIONS)
    try:
        dispatcher.enable_caching()
    except RuntimeError:  # neither the installation nor the user's home can be written to
        if folder := _private_temporary_folder():
            config: Any = numba.config
            configured, config.CACHE_DIR = config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                config.CACHE_DIR = configured
    return dispatcher


@contextmanager
def noticing_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once, if the block has to compile what no cache holds."""
    waiting = [notify]

    class Listener(event.Listener):
        def on_start(self, _event: Any) -> None:
            if waiting:
                waiting.pop()()

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def _private_temporary_folder() -> Path | None:
    """Cached code is executed, so the folder will do only if nobody else can write to it."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir()) / f"tlve-kernel-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    private = status.st_uid == os.getuid() and status.st_mode & 0o777 == 0o700
    return folder if private and stat.S_ISDIR(status.st_mode) else None
