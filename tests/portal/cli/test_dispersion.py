"""`tlve calc`, `tlve height` and `tlve limits`."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from portal.cli import app
from tests.calculations.dispersion.sites import BOILER_HOUSE, boiler_house

COMMANDS = ("calc", "height", "limits")


@pytest.fixture
def run(tmp_path):
    def invoke(command, data, *options):
        path = tmp_path / "site.json"
        path.write_text(json.dumps(data))
        return CliRunner().invoke(app, [command, str(path), *options], env={"COLUMNS": "120"})

    return invoke


def with_sulphur(g_s):
    data = boiler_house() | {"groups": []}
    data["sources"][0]["emissions"][0]["g_s"] = g_s
    return data


def test_calc_prints_the_check_values_without_loading_django():
    script = "import sys; sys.modules['django'] = None; from portal.cli import main; main()"
    output = subprocess.check_output([sys.executable, "-c", script, "calc", BOILER_HOUSE, "--json"])
    result = json.loads(output)
    assert (result["format"], result["complies"]) == ("tlve-result/1", True)
    first = result["sources"][0]
    assert (first["id"], first["code"]) == ("e-1", "0330")
    assert (first["cm"], first["xm"], first["um"]) == pytest.approx(
        (0.18642, 430.40, 2.2202), rel=5e-5
    )


def test_excess_is_a_verdict_and_not_an_error(run):
    outcome = run("calc", with_sulphur(40))
    assert outcome.exit_code == 0
    assert "Does not comply" in outcome.stdout
    assert "1.243" in outcome.stdout  # 40/12 × 0.18642/0.5


def test_height(run):
    [stack] = json.loads(run("height", with_sulphur(40), "--json").stdout)["sources"]
    assert (stack["id"], round(stack["min_height_m"], 1), stack["governed_by"]) == (
        "e-1",
        39.6,
        "0330",
    )


def test_limits_and_their_options(run):
    found = json.loads(run("limits", with_sulphur(40), "--json", "--weight", "e-1=2,5").stdout)
    assert found["feasible"]
    assert found["limits"][0]["allowed_g_s"] == pytest.approx(12 * 0.5 / 0.18642, rel=0.005)
    assert "No cut makes" in run("limits", with_sulphur(40), "--fix", "e-1").stdout
    refused = run("limits", with_sulphur(40), "--weight", "3")
    assert (refused.exit_code, "--weight" in refused.stderr) == (2, True)


@pytest.mark.parametrize("command", COMMANDS)
def test_names_are_printed_as_typed(run, command):
    data = boiler_house()
    data["name"] = data["sources"][0]["id"] = "[/b]:fire:\x1b[2J"
    outcome = run(command, data)
    assert "[/b]:fire:" in outcome.stdout
    assert "\x1b[2J" not in outcome.stdout


@pytest.mark.parametrize("command", COMMANDS)
def test_bad_input_exits_2_and_names_the_field(run, command):
    outcome = run(command, with_sulphur(-1), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "sources[0].emissions[0].g_s: Source e-1" in outcome.stderr
    missing = CliRunner().invoke(app, [command, "no-such-site.json"])
    assert (missing.exit_code, "Cannot read" in missing.stderr) == (2, True)


def test_tables_survive_a_terminal_that_knows_only_ascii():
    outcome = CliRunner(charset="ascii").invoke(app, ["calc", str(BOILER_HOUSE)])
    assert (outcome.exit_code, "0.18642" in outcome.stdout) == (0, True)
