"""Uploads against the real clamd. It knows one made-up signature, and so needs no download."""

import io
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.acting import api, pages
from tests.serving import wait_for
from tests.tools import tool

MARK = b"A harmless line that this scanner takes for a virus"

pytestmark = pytest.mark.once


@pytest.fixture
def scanner(settings):
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        folder = Path(name)
        (folder / "test.ndb").write_text(f"Made.Up:0:*:{MARK.hex()}\n")
        options = f"Foreground yes\nDatabaseDirectory {folder}\nLocalSocket {folder}/socket\n"
        (folder / "clamd.conf").write_text(f"{options}StreamMaxLength 1M\n")
        with subprocess.Popen([tool("clamd"), "--config-file", folder / "clamd.conf"]) as daemon:
            wait_for((folder / "socket").exists, "clamd", 30)
            settings.CLAMAV_URL = f"unix://{folder}/socket"
            yield daemon
            daemon.kill()


def answers_to(content):
    return [
        pages().post("/verify/", {"file": io.BytesIO(content)}),
        api().post("/api/v1/verify/", {"file": io.BytesIO(content)}, format="multipart"),
    ]


def test_a_file_is_taken_only_if_the_scanner_clears_it(db, scanner):
    padding = b"." * 200_000  # several of Django's chunks
    for content, status, words in (
        (padding, 200, ""),
        (padding + MARK, 400, "The virus scanner has refused the file"),
        (padding * 6, 503, "could not be scanned"),
    ):
        for answer in answers_to(content):
            assert (answer.status_code, words in answer.text) == (status, True)
    scanner.kill()
    scanner.wait()
    assert [each.status_code for each in answers_to(padding)] == [503, 503]
