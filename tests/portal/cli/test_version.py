import re
from pathlib import Path

from typer.testing import CliRunner

from portal.cli import app


def test_the_version_is_the_changelogs_latest():
    changelog = (Path(__file__).parents[3] / "CHANGELOG.md").read_text()
    latest = re.search(r"^## (\S+)", changelog, re.MULTILINE)[1]
    result = CliRunner().invoke(app, ["--version"])
    assert (result.exit_code, result.stdout) == (0, f"tlve {latest}\n")
