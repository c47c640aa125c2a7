"""Where an installation keeps its assets, its state and its embedded broker's socket."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL = (_PACKAGE / "assets").is_dir()

ASSETS_DIR = _PACKAGE / "assets" if _IN_WHEEL else _PACKAGE.parent


def data_dir() -> Path:
    default = Path.home() / ".local/share/tlve" if _IN_WHEEL else _PACKAGE.parent / ".data"
    return Path(os.environ.get("TLVE_DATA_DIR") or default).expanduser().resolve()


def broker_socket() -> Path:
    """Outside the data folder, because a socket's path must stay under about 100 characters."""
    digest = hashlib.sha256(os.fsencode(data_dir())).hexdigest()[:16]
    return Path("/tmp", f"tlve-{os.getuid()}-{digest}", "broker.sock")


def stored_secret(name: str) -> str:
    """A secret of the embedded installation, made on first use."""
    path = data_dir() / "secrets" / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # Of processes that start together, the first to link wins and all read its secret.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text()
