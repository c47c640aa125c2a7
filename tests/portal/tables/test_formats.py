"""The Russian inventory form, ERA's and Ekolog's tables, and Word reports."""

import io
import zipfile
from random import Random

import docx
import pytest

from calculations.dispersion.site import Source
from calculations.messages import InputError
from calculations.records import parse
from portal.tables import is_source_table
from tests.portal.tables.forms import EKOLOG, EKOLOG_IN_GEORGIAN, ERA, INVENTORY, changed
from tests.portal.tables.samples import (
    BOILER_HOUSE,
    annex_5,
    as_docx,
    as_text,
    as_xlsx,
    imported,
    refused,
    said,
    saved,
    stack,
    word_table,
    yard,
)

BOILER = stack("0001", x=410, y=300)


@pytest.mark.parametrize("save", [as_text, as_xlsx, as_docx])
@pytest.mark.parametrize("rows", [INVENTORY, ERA], ids=["inventory", "ERA"])
def test_a_full_form_is_read_with_no_mapping_by_hand(rows, save):
    found = imported(save(rows))
    assert (found.sources, found.warnings) == ([BOILER, yard()], [])
    assert found.names == {"0001": "Труба котельной", "6001": "Склад щебня"}


@pytest.mark.parametrize("save", [as_text, as_xlsx, as_docx])
@pytest.mark.parametrize("rows", [EKOLOG, EKOLOG_IN_GEORGIAN], ids=["ru", "ka"])
def test_ekologs_table_has_its_substances_under_each_source(rows, save):
    found = imported(save(rows))
    assert [source["emissions"][0].pop("settling") for source in found.sources] == [1, 3]
    assert (found.sources, found.warnings) == ([BOILER, yard()], [])


def test_a_fault_in_ekologs_table_is_named_where_it_stands():
    assert "(g_s)" in refused(imported, as_text(changed(EKOLOG, 5, E="много")))["E6"]


def test_a_source_that_ekolog_does_not_count_is_left_out_with_a_warning():
    found = imported(as_text(changed(EKOLOG, 6, A="-")))
    assert (len(found.sources), "6001 is excluded" in said(found)) == (1, True)


def test_the_forms_rectangular_outlet_is_no_area():
    rows = changed(INVENTORY, 6, F="0", G="0,5", H="0,4", Q="1,6")
    expected = stack("0001", x=410, y=300, diameter_m=None, outlet_length_m=0.5, outlet_width_m=0.4)
    assert imported(as_text(rows)).sources[0] == expected


def test_a_speed_of_0_is_one_that_is_not_given():
    [source, _yard] = imported(as_text(changed(INVENTORY, 6, O="0"))).sources
    assert source["speed_ms"] == pytest.approx(8, rel=1e-3)


def test_a_fugitive_source_gets_no_lift_from_a_made_up_outlet():
    found = imported(as_text(changed(INVENTORY, 7, F="0,5", O="1,5", Q="0,294")))
    assert (found.sources[1], len(found.warnings)) == (yard(), 3)


def test_eras_flow_outranks_its_speed():
    found = imported(as_text(changed(ERA, 6, K="16")))
    assert found.sources[0]["speed_ms"] == pytest.approx(8, rel=1e-3)
    assert "flow is the more reliable" in found.warnings[0].render()


def test_eras_area_turns_by_its_angle():
    found = imported(as_text(changed(ERA, 7, R="90")))
    assert found.sources[1] == yard(x=400, y=240, x2=400, y2=280)


@pytest.mark.parametrize(
    ("cells", "kind", "is_warned"),
    [
        ({"H": "Л1", "P": "440", "Q": "260"}, "line", False),
        ({"H": ""}, "area", False),
        ({"H": "", "G": "0002"}, "area", True),
        ({"H": "", "G": "0002", "P": "440", "Q": "260"}, "line", True),
        ({"H": "", "P": "440", "Q": "260"}, "area", True),
        ({"H": "", "P": "0", "Q": "0"}, "point", False),
    ],
)
def test_eras_second_pair_is_an_end_or_a_size_and_a_doubt_is_told(cells, kind, is_warned):
    found = imported(as_text(changed(ERA, 7, **cells)))
    assert (found.sources[1]["kind"], bool(found.warnings)) == (kind, is_warned)


def with_second_mode(code, g_s):
    mode = [*[""] * 13, "2", "4", "4", "0,7855", "70", "1,29", code, "", "", g_s, "1"]
    return as_text([*INVENTORY[:7], mode, *INVENTORY[7:]])


@pytest.mark.parametrize(("g_s", "taken"), [("0,5", (1.5, 8, 90)), ("2", (2, 4, 70))])
def test_variants_are_never_added_and_the_larger_is_taken(g_s, taken):
    found = imported(with_second_mode("0301", g_s))
    source = found.sources[0]
    [emission] = source["emissions"]
    assert (emission["g_s"], source["speed_ms"], source["temperature_c"]) == taken
    assert "0001 has the variants 1, 2" in found.warnings[0].render()


def test_where_no_variant_covers_the_others_a_person_chooses():
    content = with_second_mode("0330", "4")
    assert "Choose a variant" in refused(imported, content)["A7"]
    for chosen in ({"": "2"}, {"0001": "2"}):
        found = imported(content, variants=chosen)
        assert [each["emissions"][0]["code"] for each in found.sources] == ["0330", "2908"]
    assert "no variant 6001=2" in refused(imported, content, variants={"6001": "2"})[""]


@pytest.mark.parametrize(
    ("first", "second"),
    [(["1", "gas"], ["1", "oil"]), (["0001 (вар. 1)", ""], ["0001, вариант 2", ""])],
)
def test_a_variant_may_have_a_name_or_stand_beside_the_number(first, second):
    header = ["Номер источника", "Режим работы", "Высота, м", "Код", "г/с", "X", "Y"]
    rows = [header, [*first, 9, 301, 1, 0, 0], [*second, 9, 330, 3, 0, 0]]
    assert "Choose a variant" in refused(imported, as_text(rows))["A2"]


def test_the_source_table_is_found_among_a_reports_tables():
    content = as_docx([["Name", "Address"], ["A", "B"]], annex_5("ka"), [["Code", "t"], [301, 1]])
    found = imported(content, prefer=is_source_table)
    assert (found.sources, "left out: 1, 3" in said(found)) == (BOILER_HOUSE, True)


@pytest.mark.parametrize("repeated", [slice(2, 5), slice(4, 5), slice(0, 0)])
def test_a_table_that_word_split_at_a_page_break_is_read_whole(repeated):
    rows = annex_5("ru")
    content = as_docx(rows[2:7], rows[repeated] + rows[7:])
    assert imported(content, prefer=is_source_table).sources == BOILER_HOUSE
    assert len(imported(content, sheet="1").sources) == 1


def test_a_part_that_cannot_be_joined_is_not_left_out_in_silence():
    rows = annex_5("ru")
    content = as_docx(rows[2:7], [[*row, "", "one more column"] for row in rows[7:]])
    [warning] = imported(content, prefer=is_source_table).warnings
    assert "2 starts with figures" in warning.render()


def test_a_sliver_in_words_grid_is_no_column():
    document = docx.Document()
    rows = [["source", "height_m", "", "code", "g_s", "x", "y"], ["e-1", 9, 301, "", 1, 0, 0]]
    table = word_table(document, rows)
    table.columns[2].width = docx.shared.Twips(15)
    table.cell(0, 1).merge(table.cell(0, 2))
    table.cell(1, 2).merge(table.cell(1, 3))
    assert imported(saved(document)).sources[0]["emissions"] == [{"code": "0301", "g_s": 1}]


def test_a_file_that_cannot_be_read_says_what_to_do():
    project = io.BytesIO()
    with zipfile.ZipFile(project, "w") as archive:
        archive.writestr("sources.txt", "0001")
    assert "ERA project" in refused(imported, project.getvalue())[""]
    assert "no tables" in refused(imported, as_docx())[""]


@pytest.mark.parametrize("rows", [INVENTORY, ERA, EKOLOG], ids=["inventory", "ERA", "Ekolog"])
def test_a_form_with_shuffled_cells_gives_valid_sources_or_a_refusal(rows):
    random, refusals = Random(3), 0
    odd = [
        "",
        "0",
        "-1",
        '"',
        "1e308",
        "2x3",
        "5 ft",
        "K",
        "П1",
        "4",
        "Итого",
        "1²",
        "45°1′",
        "rad",
    ]
    for _round in range(120):
        cells = [list(row) for row in rows]
        for _change in range(random.randint(1, 4)):
            row, other = random.choice(cells), random.choice(cells)
            row[random.randrange(len(row))] = random.choice([*odd, *other])
        try:
            sources = imported(as_text(cells)).sources
        except InputError as error:
            refusals += bool(str(error))
        else:
            assert all(parse(Source, source) for source in sources)
    assert 0 < refusals < 120


def test_a_workbook_of_thousands_of_parts_is_refused():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number in range(2001):
            archive.writestr(f"xl/{number}.xml", "")
    assert "more than 2000 parts" in refused(imported, packed.getvalue())[""]
