"""`tlve verify`."""

import json
import subprocess

import pytest
from typer.testing import CliRunner

from portal.cli import app
from portal.documents.signing.certificates import Identity
from tests.portal.documents import pdfs, providers
from tests.serving import TLVE

ROOT = Identity.new_root("A root")


@pytest.fixture(scope="module")
def stages():
    unsigned = pdfs.paper("first", "second")
    once = pdfs.signed(unsigned, "first", ROOT)
    return unsigned, once, pdfs.signed(once, "second", ROOT)


@pytest.fixture
def verify(tmp_path):
    def invoke(content, *options):
        (tmp_path / "plan.pdf").write_bytes(content)
        return CliRunner().invoke(app, ["verify", str(tmp_path / "plan.pdf"), *map(str, options)])

    return invoke


def test_signed_file_passes_with_no_installation(stages, tmp_path):
    (tmp_path / "plan.pdf").write_bytes(stages[2])
    command = [TLVE, "verify", "plan.pdf", "--roots", pdfs.pem_file(tmp_path, ROOT), "--json"]
    data_dir = tmp_path / "data"
    printed = subprocess.check_output(command, cwd=tmp_path, env={"TLVE_DATA_DIR": str(data_dir)})
    answer = json.loads(printed)
    assert (answer["unaltered"], answer["trusted"]) == (True, True)
    assert [each["box"] for each in answer["signatures"]] == ["first", "second"]
    assert not data_dir.exists()


def test_without_roots_nothing_is_called_trusted(stages, verify):
    outcome = verify(stages[2])
    assert outcome.exit_code == 0
    assert "Anybody could have made these certificates" in outcome.stdout


def test_signature_under_another_root_fails(stages, verify, tmp_path):
    outcome = verify(stages[2], "--roots", pdfs.pem_file(tmp_path, Identity.new_root("Another")))
    assert outcome.exit_code == 1
    assert "NOT TRUSTED" in outcome.stdout


@pytest.mark.parametrize(
    "alter",
    [
        lambda once, twice: pdfs.with_changed_byte(twice),
        lambda once, twice: pdfs.updated(twice, pdfs.add_page),
        lambda once, twice: pdfs.signed(once, "second", ROOT, pdfs.paint_over),
        lambda once, twice: twice + b"% a remark\n",
    ],
    ids=["changed byte", "added page", "changed with a signature", "trailing bytes"],
)
def test_alteration_is_detected(stages, verify, alter):
    outcome = verify(alter(*stages[1:]))
    assert outcome.exit_code == 1
    assert "The file has been ALTERED" in outcome.stdout


def test_an_archives_time_stamp_alters_nothing(stages, verify, tmp_path):
    outcome = verify(providers.archived(stages[2], ROOT), "--roots", pdfs.pem_file(tmp_path, ROOT))
    assert outcome.exit_code == 0
    assert outcome.stdout.count("(time-stamp service)") == 2


def test_a_revoked_certificate_fails(stages, verify, tmp_path):
    signer = providers.two_year_signer(ROOT)
    (tmp_path / "list.crl").write_bytes(providers.revocation_list(ROOT, signer))
    options = (
        "--roots",
        pdfs.pem_file(tmp_path, ROOT),
        "--revocation-lists",
        tmp_path / "list.crl",
    )
    outcome = verify(providers.pades("B", stages[0], "first", signer, ROOT), *options)
    assert (outcome.exit_code, "(REVOKED)" in outcome.stdout) == (1, True)


def test_unsigned_file_fails(stages, verify):
    outcome = verify(stages[0])
    assert outcome.exit_code == 1
    assert "The file has no signature." in outcome.stdout


def test_bad_input_is_named(stages, verify, tmp_path):
    (tmp_path / "roots.pem").write_text("Nothing")
    for outcome, cause in (
        (verify(b"Plain text"), "not a PDF file"),
        (verify(stages[2], "--roots", tmp_path / "roots.pem"), "holds no PEM certificates"),
    ):
        assert outcome.exit_code == 2
        assert cause in outcome.stderr
