"""Where an installation keeps its assets, its state and its embedded broker's socket."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_WHEEL = (_PACKAGE / "assets").is_dir()

ASSETS_DIR = _PACKAGE / "assets" if _IN_WHEEL else _PACKAGE.parent
DATA_FORMAT = "tlve-data/1"


class UnusableData(Exception):
    """A data folder, a database or a backup cannot be used. The text says what to do."""


def data_dir() -> Path:
    default = Path.home() / ".local/share/tlve" if _IN_WHEEL else _PACKAGE.parent / ".data"
    return Path(os.environ.get("TLVE_DATA_DIR") or default).expanduser().resolve()


def open_data_dir() -> Path:
    """Make the folder on first use, and refuse one that is laid out for another release."""
    folder = data_dir()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    found = _written_once(folder / "format", DATA_FORMAT).strip()
    if found != DATA_FORMAT:
        raise UnusableData(
            f"{folder} has the format {found}, and this release reads {DATA_FORMAT}."
        )
    return folder


def broker_socket() -> Path:
    """Outside the data folder, because a socket's path must stay under about 100 characters."""
    digest = hashlib.sha256(os.fsencode(data_dir())).hexdigest()[:16]
    return Path("/tmp", f"tlve-{os.getuid()}-{digest}", "broker.sock")


def stored_secret(name: str) -> str:
    """A secret of the embedded installation, made on first use."""
    return _written_once(data_dir() / "secrets" / name, secrets.token_urlsafe(50))


def replace_secret(name: str, secret: str) -> None:
    path = data_dir() / "secrets" / name
    path.unlink(missing_ok=True)
    _written_once(path, secret)


def _written_once(path: Path, text: str) -> str:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(text)
            draft.flush()
            # Of processes that start together, the first to link wins and all read its text.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text()


def is_given(name: str) -> bool:
    return bool(os.environ.get(name) or os.environ.get(f"{name}_FILE"))
