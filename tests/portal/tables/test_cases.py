"""Each table in tests/cases/tables gives its value or its refusal, however it is saved."""

import csv
import io
import json
import math
import re
from functools import partial
from pathlib import Path

import pytest
from typer.testing import CliRunner

from portal.cli import app
from tests.portal.tables.samples import as_docx, as_ods, as_text, as_xls, as_xlsx, stack, yard

CASES = Path(__file__).parents[2] / "cases/tables"
PLACED = {"x": 410, "y": 300}
TWO_STACKS = [stack(), stack("e-2", x=30)]
BOILER = stack("0001", **PLACED)
BOILER["emissions"].append({"code": "0337", "g_s": 0.4, "t_year": 2.7})

# The sources, or None for a refusal; and what standard error must say.
OUTCOMES = {
    "zero-second-point.csv": ([stack(**PLACED, t_year=None)], "read as a point"),
    "equal-ends.csv": ([stack(**PLACED, t_year=None)], "read as a point"),
    "feet.csv": (
        [stack(height_m=12.192, diameter_m=0.508, speed_ms=7.62, t_year=None)],
        "Converted from ft to m (× 0.3048)",
    ),
    "kelvin.csv": ([stack(t_year=None)], "Converted from K to °C"),
    "units-in-cells.csv": ([stack()], "Converted from mm to m"),
    "kilograms-an-hour.csv": ([stack()], "Converted from kg/h to g/s"),
    "concentration-for-rate.csv": (None, "H1: mg/m³ cannot be converted"),
    "degrees.csv": (None, "look like degrees"),
    "footnote.xlsx": ([stack(height_m=20, t_year=None)], 'warning: B2: "20¹" is read as 20'),
    "ditto.csv": (TWO_STACKS, "C3, D3, E3: A ditto mark"),
    "merged.xlsx": (TWO_STACKS, "C2, D2, E2: A merged cell"),
    "two-lines.csv": (None, "G2: The cell holds figures on several lines"),
    "date-for-number.xlsx": (None, "A2: The spreadsheet has turned this into the date"),
    "date-serial.csv": ([stack(g_s=46143, t_year=None)], "number for the date 2026-05-01"),
    "too-many-tonnes.csv": ([stack(g_s=0.15, t_year=47.3)], "a whole year gives 4.73 t"),
    "later-page.csv": (TWO_STACKS, "A3: This row repeats the headers or their numbers"),
    "bare-total.csv": ([stack(), stack("e-2", x=30, g_s=0.5, t_year=4)], "taken for a total"),
    "strict.xlsx": ([stack()], ""),
    "empty-fill.xlsx": ([stack()], ""),
    "inventory-ru.csv": ([BOILER, yard()], "0 is read as not given"),
    "ekolog.xml": ([stack("1", **PLACED), yard()], "0 is read as not given"),
    "era.csv": ([stack("0001", **PLACED), yard()], "length and width, as ERA gives them"),
}
SAVES = {
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "docx": as_docx,
    "decimal commas": as_text,
    "utf-16 with tabs": partial(as_text, delimiter="\t", encoding="utf-16"),
}


def run(path, *options):
    done = CliRunner().invoke(app, ["import", str(path), "--json", *options])
    assert done.exit_code in (0, 2), done.exception
    return json.loads(done.stdout)["sources"] if done.stdout else None, done.stderr


def rows_of(name):
    """With numbers as a spreadsheet would hold them."""
    text = (CASES / name).read_text("cp1251" if name == "inventory-ru.csv" else "utf-8")
    reader = csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ",")
    number = re.compile(r"(0|[1-9][0-9]*)([.,][0-9]+)?")
    return [
        [
            (float(cell.replace(",", ".")) if not cell.isdecimal() else int(cell))
            if number.fullmatch(cell)
            else cell
            for cell in row
        ]
        for row in reader
    ]


def test_every_case_has_its_outcome_here():
    assert {path.name for path in CASES.iterdir()} == set(OUTCOMES)


@pytest.mark.parametrize("name", OUTCOMES)
def test_a_case_gives_its_value_or_its_refusal(name):
    sources, stderr = run(CASES / name)
    assert (sources, OUTCOMES[name][1] in stderr) == (OUTCOMES[name][0], True), stderr


@pytest.mark.parametrize("way", SAVES)
@pytest.mark.parametrize("name", [name for name in OUTCOMES if name.endswith(".csv")])
def test_a_case_gives_the_same_when_it_is_saved_in_another_way(name, way, tmp_path):
    (path := tmp_path / "table").write_bytes(SAVES[way](rows_of(name)))
    sources, stderr = run(path)
    assert (sources, OUTCOMES[name][1] in stderr) == (OUTCOMES[name][0], True), stderr


def test_degrees_come_out_as_metres_once_their_system_is_named():
    (first, second), stderr = run(CASES / "degrees.csv", "--system", "geographic")
    # 0.0036° of longitude at 41.5381° N is 300.4 m, and UTM's scale there is 0.9996.
    apart = math.dist((first["x"], first["y"]), (second["x"], second["y"]))
    assert apart == pytest.approx(300.3, abs=0.1)
    assert first["x"] == pytest.approx(500_000 + 0.0262 / 0.0036 * 300.3, abs=1)
    assert "UTM zone 38N" in stderr
