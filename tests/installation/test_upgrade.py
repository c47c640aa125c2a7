"""`tlve upgrade` and `tlve change-signing-secret` on a released installation, killed halfway."""

import secrets
import signal
import subprocess
import sys
import tarfile
from zipfile import ZipFile

import pytest

from tests.installation.deployment import ROOT, run_module
from tests.installation.keep_release import RELEASES
from tests.installation.test_stored_data import assert_holds_the_plan
from tests.serving import Installation

# Runs `tlve`, and dies as if the power had gone when a function has returned for the nth time.
_KILLED_AFTER = """
import os, pkgutil, sys
from portal.cli import app
from portal.cli.django_setup import start_django
start_django()
holder, name, left = pkgutil.resolve_name(sys.argv[1]), sys.argv[2], int(sys.argv[3])
real = getattr(holder, name)
def dying(*arguments, **options):
    global left
    outcome = real(*arguments, **options)
    if not (left := left - 1):
        os.kill(os.getpid(), 9)
    return outcome
setattr(holder, name, dying)
app(sys.argv[4:])
"""


def run_until_killed(portal, function, times, command):
    arguments = [*function.rsplit(".", 1), str(times), command]
    done = subprocess.run(
        [sys.executable, "-c", _KILLED_AFTER, *arguments], env=portal.env, cwd=ROOT
    )
    assert done.returncode == -signal.SIGKILL


@pytest.fixture
def released(tmp_path):
    """As 1.0.0 left it: its own SQLite file, or its tables and rows in PostgreSQL."""
    with tarfile.open(RELEASES / "1.0.0.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    with Installation(tmp_path) as portal:
        if "TLVE_DATABASE_URL" in portal.env:
            run_module("tests.installation.as_released", portal.env, tmp_path / "backup.zip")
        yield portal


def records_in(backup):
    with ZipFile(backup) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}


@pytest.mark.database
def test_an_upgrade_that_is_killed_changes_nothing_and_can_be_run_again(released):
    # Django has then made a migration's tables, and has not yet recorded that it did.
    run_until_killed(released, "django.db.migrations.Migration.apply", 3, "upgrade")
    [backup] = (released.data_dir / "backups").iterdir()
    before = records_in(backup)
    assert any(name.startswith("files/") for name in before)

    done = released.run("upgrade")
    assert (done.returncode, "The record is intact" in done.stdout) == (0, True), done.stderr
    assert list((released.data_dir / "backups").iterdir()) == [backup]
    assert records_in(backup) == before
    assert_holds_the_plan(released.folder, released.env)


@pytest.mark.once
def test_the_signing_secret_is_changed_and_a_kill_loses_neither(released):
    released.run("migrate", check=True)
    stored = released.data_dir / "secrets/signing-secret"
    first = stored.read_text()
    function = "portal.backup.signing_secret.encrypt_anew"
    run_until_killed(released, function, 1, "change-signing-secret")
    released.run("change-signing-secret", check=True)
    assert stored.read_text() != first

    (released.folder / "secret").write_text(secrets.token_hex(32))
    released.env["TLVE_SIGNING_SECRET_FILE"] = str(released.folder / "secret")
    assert "Nothing has been changed" in released.run("change-signing-secret", input=first).stderr
    released.run("change-signing-secret", input=stored.read_text(), check=True)
    assert_holds_the_plan(released.folder, released.env)  # its root signs, and its factors open
