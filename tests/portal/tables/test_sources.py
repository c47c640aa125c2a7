import json
import random
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from calculations.dispersion.site import Site, Source
from calculations.messages import InputError
from calculations.records import parse
from portal.cli import app
from portal.tables import (
    Layout,
    detect_layout,
    is_source_table,
    read_sources,
    read_table,
    template_rows,
    write_csv,
    write_workbook,
)
from portal.tables.records import HEADER_SEARCH_ROWS
from tests.portal.tables.samples import (
    BOILER_HOUSE,
    HEADER,
    annex_5,
    as_ods,
    as_text,
    as_xls,
    as_xlsx,
    imported,
    refused,
    template,
)

EXAMPLES = Path(__file__).parents[3] / "examples"
TEMPLATE = EXAMPLES / "boiler-house-sources.csv"
STACK = "e-1,35,1.4,7,10.776,125,0330,12,207.36,0,0,,,,"


@pytest.mark.parametrize("language", ["en", "ka", "ru"])
@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize(
    "save",
    [
        as_xlsx,
        as_xls,
        as_ods,
        as_text,
        partial(as_text, delimiter=","),
        partial(as_text, delimiter="\t", encoding="utf-16"),
        partial(as_text, delimiter="\t", encoding="utf-16-be"),
    ],
)
def test_annex_5_gives_the_same_sources_in_every_form(language, numbered, save):
    found = imported(save(annex_5(language, numbered)))
    assert found.sources == BOILER_HOUSE
    assert found.stated_flows_m3s == {"e-1": 10.776, "e-2": 1.463}
    assert found.warnings == []


def test_a_code_page_is_inferred_and_named():
    found = imported(as_text(annex_5("ru", numbered=False), encoding="cp1251"))
    assert found.sources == BOILER_HOUSE
    assert "read as cp1251" in found.warnings[0].render()


def test_column_numbers_stand_in_for_unknown_headers():
    rows = [["Quelle", "Höhe"], *annex_5("ru")[4:]]
    assert imported(as_xlsx(rows)).sources == BOILER_HOUSE


def test_pasted_rows_without_headers_take_the_order_of_annex_5_and_say_so():
    found = imported(as_text(annex_5("ru")[5:], "\t"))
    assert found.sources == BOILER_HOUSE
    assert "no headers" in found.warnings[0].render()


def test_headers_repeated_after_a_page_break_are_passed_over():
    rows = annex_5("en")
    assert imported(as_xlsx(rows[:8] + rows[2:7] + rows[8:])).sources == BOILER_HOUSE


def test_totals_by_substance_are_not_added_to_the_last_source():
    found = imported(template(STACK, "Total,,,,,,0330,12,,,,,,,", ",,,,,,0301,5,,,,,,,"))
    assert [each["code"] for each in found.sources[0]["emissions"]] == ["0330"]
    assert [warning.place for warning in found.warnings] == ["G4"]


def test_a_total_under_every_column_is_left_out_with_a_warning():
    found = imported(template(STACK, "Total,35,1.4,7,10.776,125,330,12,207.36,0,0,,,,"))
    assert (len(found.sources), [warning.place for warning in found.warnings]) == (1, ["A3"])


@pytest.mark.parametrize("code", ["2902", "2 902", "2,902", "2.902", "2902,0", "2 902,00"])
def test_a_code_survives_a_number_format(code):
    [source] = imported(template(f'e-1,3,,,,,"{code}",1,,0,0,,,,')).sources
    assert source["emissions"][0]["code"] == "2902"


def test_the_column_numbers_are_known_after_a_column_is_added():
    rows = [[*row[:3], "note", *row[3:]] if len(row) > 3 else row for row in annex_5("ka")]
    assert imported(as_text(rows)).sources == BOILER_HOUSE


def test_a_substance_named_total_dust_is_no_total():
    content = template(f"{STACK},SO2", ",,,,,,2902,5,,,,,,,,Total dust", header=f"{HEADER},what")
    assert len(imported(content).sources[0]["emissions"]) == 2


@pytest.mark.parametrize("heading", ["e-2,9,,,,,,,,5,5,,,,", "yard,9,,,,,,,,5,5,,,,"])
def test_a_source_may_have_a_row_to_itself_above_its_substances(heading):
    found = imported(template(STACK, heading, ",,,,,,2902,5,,,,,,,"))
    assert found.sources[1]["emissions"] == [{"code": "2902", "g_s": 5}]


def test_substances_under_a_heading_do_not_join_the_source_above_it():
    assert "A4" in refused(imported, template(STACK, "Gravel yard", ",,,,,,2902,5,,,,,,,"))


@pytest.mark.parametrize("name", ["e-1", "გ-1", "1", "0001", "1.1"])
def test_a_source_keeps_its_number_as_written(name):
    assert imported(template(STACK.replace("e-1", name))).sources[0]["id"] == name


@pytest.mark.parametrize("size", ["0,5x0,8", "0,5 × 0,8", "0.5х0.8", "0,5*0,8"])
def test_a_cut_size_is_a_rectangular_outlet(size):
    found = imported(template(f'e-1,9,"{size}",10,4,20,301,1,,0,0,,,,'))
    [source] = found.sources
    assert (source["outlet_length_m"], source["outlet_width_m"]) == (0.5, 0.8)
    assert "diameter_m" not in source
    assert found.warnings == []


@pytest.mark.parametrize(
    ("flow", "ending"),
    [(2.47, None), (2.24, None), (2.48, "are used."), (2.23, "are used."), (8480, "per hour?")],
)
def test_a_flow_more_than_five_per_cent_off_is_reported(flow, ending):
    # 12 m/s through 0.5 m is 2.356 m³/s; 5% either way is 2.238 to 2.474.
    found = imported(template(f"e-1,9,0.5,12,{flow},20,301,1,,0,0,,,,"))
    assert found.stated_flows_m3s == {"e-1": flow}
    assert [(each.place, each.render().endswith(ending)) for each in found.warnings] == (
        [("E2", True)] if ending else []
    )


def test_a_missing_speed_follows_from_flow_and_size():
    [source] = imported(template("e-1,9,0.5x0.8,,4,20,301,1,,0,0,,,,")).sources
    assert source["speed_ms"] == pytest.approx(10)


def test_zeros_in_the_unused_coordinates_are_not_a_place():
    rows = "e-1,9,,,,,301,1,,5,6,0,0,0,0", "e-2,9,,,,,301,1,,0,0,1,2,3,4"
    point, line = imported(template(*rows)).sources
    assert (point["kind"], point["x"], line["kind"], line["x"]) == ("point", 5, "line", 1)


@pytest.mark.parametrize(
    ("rows", "place", "cause"),
    [
        (["e-1,tall,1,7,,20,301,1,,0,0,,,,"], "B2", 'Must be a number, but is "tall"'),
        (["e-1,-3,1,7,,20,301,1,,0,0,,,,"], "B2", "at least 0"),
        (["e-1,3,1,,,20,301,1,,0,0,,,,"], "D2", "needs its exit speed"),
        (["e-1,3,,,5,20,301,1,,0,0,,,,"], "E2", "needs the outlet's size"),
        (["e-1,3,,,,,301,,,0,0,,,,"], "H2", "required"),
        (["e-1,3,,,,,301,#REF!,,0,0,,,,"], "H2", "formula"),
        (["e-1,3,,,,,301,1,,,,1,2,3,"], "O2", "needs this"),
        (["e-1,3,,,,,301,1,,7,7,1,2,3,4"], "L2", "not both"),
        ([",3,,,,,301,1,,0,0,,,,"], "A2", "number of its source"),
        ([STACK, ",,,,,,330,1,,,,,,,"], "G3", "listed twice"),
        ([STACK, ",,,,,,,12,,,,,,,"], "G3", "required"),
        ([STACK, ",20,,,,,301,1,,,,,,,"], "B3", "another value in B2"),
        ([STACK, ",,,,,,301,1,,,,1,,,"], "L3", "number missing"),
        ([STACK, "e-2,12,5,1,7,,20,301,1,,0,0,,,,"], "P3", "decimal comma"),
        ([STACK, 'e-2,12,,,,,301,"1,234",,0,0,,,,'], "H3", "write 1,2340 or 1234"),
        ([STACK, 'e-2,"12,,,,,301,1,,0,0,,,,'], "B3", "never closes"),
    ],
)
def test_a_fault_names_its_cell_and_cause(rows, place, cause):
    problems = refused(imported, template(*rows))
    assert list(problems) == [place]
    assert cause in problems[place]


@pytest.mark.parametrize(
    ("ours", "theirs", "place"),
    [("flow_m3s", "Volume kg/h", "E1"), ("diameter_m", "Диаметр (м²)", "C1")],
)
def test_a_header_in_a_unit_of_another_kind_is_refused(ours, theirs, place):
    problems = refused(imported, template(STACK, header=HEADER.replace(ours, theirs)))
    assert "must be in" in problems[place]


def test_a_column_of_figures_that_is_left_out_is_reported():
    found = imported(template(f"{STACK},3", header=f"{HEADER},setling"))
    assert [warning.place for warning in found.warnings] == ["P1"]


def test_a_corrected_layout_is_obeyed():
    table = read_table(b"a;b;c;d;e;f\n301;2;7;8;9;k")
    layout = Layout(first_row=1, columns=("code", "g_s", "x", "y", "height_m", "source"))
    assert read_sources(table, layout) == [
        {"id": "k", "kind": "point", "x": 7, "y": 8, "height_m": 9}
        | {"emissions": [{"code": "0301", "g_s": 2}]}
    ]


def test_the_source_table_is_found_among_other_sheets():
    sheets = {"Annex 4": [["source", "code"], ["e-1", 301]], "Annex 5": annex_5("ka")}
    assert imported(write_workbook(sheets), prefer=is_source_table).sources == BOILER_HOUSE
    both = write_workbook(sheets | {"Old": annex_5("ru")})
    assert "Annex 5, Old" in refused(imported, both, prefer=is_source_table)[""]
    assert imported(both, sheet="Old").sources == BOILER_HOUSE


figures = st.floats(0.01, 100).map(lambda figure: round(figure, 3))
shapes = st.one_of(
    st.fixed_dictionaries({"kind": st.just("point"), "count": st.integers(1, 9)}),
    st.fixed_dictionaries(
        {"kind": st.just("point")}
        | dict.fromkeys(["outlet_length_m", "outlet_width_m", "speed_ms"], figures)
    ),
    st.fixed_dictionaries(
        {"kind": st.just("line"), "x2": st.just(-5.0)}
        | dict.fromkeys(["y2", "flow_m3s", "speed_ms"], figures)
    ),
    st.fixed_dictionaries(
        {"kind": st.just("area"), "x2": st.just(-5.0), "y2": figures, "width_m": figures}
    ),
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    shapes, figures, st.sampled_from(["=1+1", "გ-7", "Total-1", "-1", 'a "b", c']), st.booleans()
)
def test_export_then_import_gives_the_same_sources(shape, figure, name, as_workbook):
    emissions = [{"code": "0703", "g_s": figure * 1e-9, "settling": 2.5}]
    source = {"id": name, "x": figure, "y": 4612345.678, "height_m": figure} | shape
    source["emissions"] = emissions
    rows = template_rows([source], names={name: name})
    found = imported(write_workbook({"Sources": rows}) if as_workbook else write_csv(rows))
    emissions[0]["g_s"] = pytest.approx(emissions[0]["g_s"], rel=1e-15, abs=0)
    assert (found.sources, found.names) == ([source], {name: name})


@pytest.mark.parametrize(("save", "rounds"), [(as_text, 400), (as_xlsx, 40), (as_xls, 8)])
def test_a_damaged_file_gives_valid_sources_or_a_refusal(save, rounds):
    seeded = random.Random(5)
    original = save(annex_5("ru"))
    refusals = 0
    for _round in range(rounds):
        content = bytearray(original)
        for _change in range(seeded.randint(1, 6)):
            content[seeded.randrange(len(content))] = seeded.choice(b';,."\n\x00\xff-x09e')
        try:
            sources = imported(bytes(content)).sources
        except InputError as error:
            refusals += bool(str(error))
        else:
            assert all(parse(Source, source) for source in sources)
    assert refusals


def test_the_command_prints_sources_that_a_site_file_accepts():
    result = CliRunner().invoke(app, ["import", str(TEMPLATE), "--json"])
    assert json.loads(result.stdout) == {"sources": BOILER_HOUSE}
    site = json.loads((EXAMPLES / "boiler-house.json").read_text()) | json.loads(result.stdout)
    site["substances"].append({"code": "0337", "name": "CO", "tlvc_single": 5})
    assert len(parse(Site, site).sources) == 3


def test_the_command_asks_for_the_decimal_mark_and_takes_it(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("source;height_m;code;g_s;x;y\n[b]e;3;301;1,234;0;0")
    asked = CliRunner().invoke(app, ["import", str(path)])
    assert (asked.exit_code, "D2" in asked.stderr) == (2, True)
    told = CliRunner().invoke(app, ["import", str(path), "--decimal", "comma"])
    assert "1.234" in told.stdout
    assert "[b]e" in told.stdout


def test_the_reader_does_not_load_django():
    check = "import sys, portal.tables; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_the_search_for_headers_stops_near_the_top():
    assert detect_layout(read_table(b"a;b\n" * 5000)).first_row == HEADER_SEARCH_ROWS
