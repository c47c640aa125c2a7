"""What earlier releases stored opens in this one, and what a later one stored is refused."""

import json
import sqlite3
import subprocess
import tarfile
from contextlib import closing
from zipfile import ZipFile

import pytest

from tests.installation.deployment import clean_environment, run_module
from tests.installation.keep_release import RELEASES
from tests.serving import TLVE, Installation


@pytest.fixture(params=sorted(RELEASES.glob("*.tar.xz")), ids=lambda path: path.name[:-7])
def release(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def tlve(data_dir, *arguments):
    env = clean_environment(data_dir)
    return subprocess.run([TLVE, *arguments], env=env, capture_output=True, text=True)


def assert_holds_the_plan(release, env):
    facts = json.loads((release / "facts.json").read_text())
    pk = facts["found"]["submission"]["id"]
    found = run_module("tests.installation.probe", env, pk, facts["made_at"])
    # A later release may add to what the API says of a submission.
    assert found.pop("submission").items() >= facts["found"].pop("submission").items()
    assert found == facts["found"]


def test_the_first_release_is_kept():
    assert (RELEASES / "1.0.0.tar.xz").is_file()


@pytest.mark.database
def test_a_releases_backup_restores_once(release):
    (release / "new").mkdir()
    with Installation(release / "new") as portal:
        portal.run("migrate", check=True)  # as Compose does before any other command
        restored = portal.run("restore", release / "backup.zip")
        assert "The record is intact" in restored.stdout, restored.stderr
        assert "not empty" in portal.run("restore", release / "backup.zip").stderr
        assert_holds_the_plan(release, portal.env)


def test_a_later_releases_data_is_refused(release):
    with closing(sqlite3.connect(release / "data/tlve.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (9999, 'plans', '9999_x', '2099-01-01')"
        )
    assert "comes from a newer release" in tlve(release / "data", "migrate").stderr

    (release / "data/format").write_text("tlve-data/9")
    assert "has the format tlve-data/9" in tlve(release / "data", "migrate").stderr

    with ZipFile(release / "later.zip", "w") as archive:
        archive.writestr("manifest.json", '{"format": "tlve-backup/9"}')
    refused = tlve(release / "new", "restore", release / "later.zip")
    assert (refused.returncode, "has the format tlve-backup/9" in refused.stderr) == (2, True)


def test_half_a_backup_is_refused(release):
    whole = (release / "backup.zip").read_bytes()
    (release / "half.zip").write_bytes(whole[: len(whole) // 2])
    refused = tlve(release / "new", "restore", release / "half.zip")
    assert (refused.returncode, "is not a whole backup" in refused.stderr) == (2, True)


@pytest.mark.parametrize("kept", ["folder", pytest.param("backup", marks=pytest.mark.database)])
def test_a_wrong_verdict_of_a_release_stays_as_signed_and_is_listed(kept, tmp_path):
    with tarfile.open(RELEASES / "wrong-verdicts/1.0.0.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    (tmp_path / "new").mkdir()
    with Installation(tmp_path / "new") as portal:
        if kept == "folder":
            portal.env = clean_environment(tmp_path / "data")
            portal.run("migrate", check=True)
        else:
            portal.run("restore", tmp_path / "backup.zip", check=True)
        assert "The record is intact" in portal.run("audit", check=True).stdout
        found = run_module("tests.installation.rejudge", portal.env)
    assert "looks like degrees" in found["differing"].pop("coal")
    # The last has a planned filter that was signed as working: 20 g/s of 2908 give 20.17.
    today = {"mixed-settling": 1.467, "grain-dust": 1.048, "near-houses": 4.02, "efficiency": 20.17}
    assert found == {
        "differing": pytest.approx(today, rel=0.005),
        "pages": [200],
        "attached_as_filed": True,
        "says_its_own_rule": True,
        "next_state": "approved",
        "limits": json.loads((tmp_path / "limits.json").read_text()),
        "faults": [],
    }
