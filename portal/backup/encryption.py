"""Backups in the age format (age-encryption.org/v1). The server holds only the public key."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import pyrage
from django.conf import settings
from pyrage import x25519

from portal.core.installation import UnusableData

_HEADER = b"age-encryption.org/v1\n"


def _scratch_file() -> IO[bytes]:
    """It has no name, so not even a killed process leaves the plain archive behind."""
    return tempfile.TemporaryFile(dir=settings.DATA_DIR)


@contextmanager
def encrypting(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """Gives the file itself where the settings name no recipient."""
    try:
        recipients = [x25519.Recipient.from_str(each) for each in settings.BACKUP_RECIPIENTS]
    except pyrage.RecipientError:
        raise UnusableData(
            "TLVE_BACKUP_RECIPIENTS must list public keys, which begin with age1. "
            "This makes a pair: age-keygen -o backup-key.txt"
        ) from None
    if not recipients:
        yield file
        return
    with _scratch_file() as plain:
        yield plain
        plain.seek(0)
        pyrage.encrypt_io(plain, file, recipients)


@contextmanager
def decrypted(path: Path, identity: Path | None) -> Iterator[IO[bytes]]:
    """Gives the file itself if it is not encrypted."""
    with path.open("rb") as file:
        is_encrypted = file.read(len(_HEADER)) == _HEADER
        file.seek(0)
        if not is_encrypted:
            yield file
            return
        if identity is None:
            raise UnusableData(f"{path} is encrypted. Name its private key's file with --identity.")
        with _scratch_file() as plain:
            try:
                pyrage.decrypt_io(file, plain, _keys_in(identity))
            except (pyrage.DecryptError, OSError) as error:
                raise UnusableData(
                    f"{identity} does not open {path}, or the backup is not whole: {error}."
                ) from None
            yield plain


def _keys_in(identity: Path) -> list[x25519.Identity]:
    lines = identity.read_text(errors="replace").split()
    try:
        return [x25519.Identity.from_str(x) for x in lines if x.startswith("AGE-SECRET-KEY-")]
    except pyrage.IdentityError:
        raise UnusableData(f"{identity} is not a key file that age-keygen made.") from None
