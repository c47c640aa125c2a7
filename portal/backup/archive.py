"""`tlve-backup/1`: a ZIP file with `manifest.json`, `records/`, `files/` and `keys/`."""

import json
import os
import shutil
import tempfile
import zlib
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone

from portal.accounts.models import User
from portal.backup import rows
from portal.backup.encryption import decrypted, encrypting
from portal.core import installation, upgrading
from portal.core.installation import UnusableData, is_given

FORMAT = "tlve-backup/1"
_MANIFEST = "manifest.json"
_KEYS = {"secret-key": "SECRET_KEY", "signing-secret": "SIGNING_SECRET"}


def back_up(path: Path) -> list[str]:
    """Write the archive, and return the names of files that the storage has lost.

    Only its owner can read it, and an earlier archive stays until the new one is whole.
    """
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}-") as folder:
        draft = Path(folder, path.name)
        draft.touch(0o600)
        with draft.open("wb") as file:
            with encrypting(file) as plain, ZipFile(plain, "w", ZIP_DEFLATED) as archive:
                lost = _fill(archive)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    return lost


def back_up_before_upgrade(folder: Path) -> tuple[Path, list[str]]:
    """Named after the records' shape, so that a second try replaces the first one's archive."""
    folder.mkdir(mode=0o700, exist_ok=True)
    name = f"before-upgrade-from-{len(upgrading.applied_migrations())}-migrations.zip"
    path = folder / (f"{name}.age" if settings.BACKUP_RECIPIENTS else name)
    for draft in folder.glob(f".{name}*"):  # of a try that was killed
        shutil.rmtree(draft)
    return path, back_up(path)


def _fill(archive: ZipFile) -> list[str]:
    names: set[str] = set()
    with rows.one_moment():
        migrations = upgrading.applied_migrations()
        if not migrations:
            raise UnusableData("This installation has no records yet. Check TLVE_DATA_DIR.")
        upgrading.require_known(migrations, "The database")
        for table in rows.tables_in(upgrading.models_at(migrations)):
            with archive.open(_records_of(table), "w", force_zip64=True) as member:
                member.writelines(rows.lines_of(table))
            names.update(rows.files_of(table))
    # A file is stored before its row and never changes, so it can be copied afterwards.
    lost = [name for name in sorted(names) if not _copy_file(name, archive)]
    for name, setting in _KEYS.items():
        archive.writestr(f"keys/{name}", getattr(settings, setting))
    manifest = {
        "format": FORMAT,
        "release": version("tlve-portal"),
        "made_at": timezone.now().isoformat(),
        "migrations": migrations,
    }
    archive.writestr(_MANIFEST, json.dumps(manifest))
    return lost


def _records_of(table: rows.Table) -> str:
    return f"records/{table._meta.label_lower}.jsonl"


def _copy_file(name: str, archive: ZipFile) -> bool:
    try:
        with default_storage.open(name) as file, archive.open(f"files/{name}", "w") as member:
            shutil.copyfileobj(file, member)
    except FileNotFoundError:
        return False
    return True


def restore(path: Path, identity: Path | None = None) -> None:
    """Fill an empty installation. Its records are left as the archive's release shaped them.

    They go in last and in one transaction, so a restore that was cut short can be run again.
    """
    try:
        with decrypted(path, identity) as plain, ZipFile(plain) as archive:
            migrations = [(app, name) for app, name in _manifest_of(archive)["migrations"]]
            upgrading.require_known(migrations, "The backup")
            _require_empty()
            _restore_keys(archive, path)
            for member in archive.namelist():
                if member.startswith("files/"):
                    _restore_file(member.removeprefix("files/"), archive.read(member))
            upgrading.migrate_to(migrations)
            _restore_records(archive, migrations)
    except (BadZipFile, zlib.error, EOFError) as error:
        raise UnusableData(f"{path} is not a whole backup: {error}.") from None


def _manifest_of(archive: ZipFile) -> dict[str, Any]:
    if damaged := archive.testzip():
        raise BadZipFile(f"{damaged} is damaged")
    try:
        manifest = json.loads(archive.read(_MANIFEST))
        found = manifest["format"]
    except (KeyError, TypeError, ValueError):
        raise BadZipFile(f"it has no readable {_MANIFEST}") from None
    if found != FORMAT:
        raise UnusableData(f"The backup has the format {found}, and this release reads {FORMAT}.")
    return manifest


def _require_empty() -> None:
    has_tables = User._meta.db_table in connection.introspection.table_names()
    if has_tables and User.objects.exists():
        raise UnusableData(
            "This installation is not empty: it has users. Restore into a new TLVE_DATA_DIR, "
            "and into a new database if TLVE_DATABASE_URL is set."
        )


def _restore_keys(archive: ZipFile, path: Path) -> None:
    keys = {name: archive.read(f"keys/{name}").decode() for name in _KEYS}
    # Another SECRET_KEY only voids links in mail that is already sent.
    if is_given("TLVE_SIGNING_SECRET") and keys["signing-secret"] != settings.SIGNING_SECRET:
        raise UnusableData(
            "TLVE_SIGNING_SECRET is not the one that this backup's signing key and second factors "
            f"are encrypted with. This prints the right one: unzip -p {path} keys/signing-secret "
            "(for an encrypted backup, first: age --decrypt)"
        )
    for name, setting in _KEYS.items():
        if not is_given(f"TLVE_{setting}"):
            installation.replace_secret(name, keys[name])


def _restore_file(name: str, content: bytes) -> None:
    if default_storage.exists(name):
        with default_storage.open(name) as present:
            if present.read() == content:
                return
        raise UnusableData(f"The storage already holds another file called {name}. Remove it.")
    default_storage.save(name, ContentFile(content))


@transaction.atomic
def _restore_records(archive: ZipFile, migrations: upgrading.Migrations) -> None:
    for table in rows.tables_in(upgrading.models_at(migrations)):
        if _records_of(table) not in archive.namelist():
            raise BadZipFile(f"it lacks {_records_of(table)}")
        with archive.open(_records_of(table)) as lines:
            rows.replace_rows(table, lines)
