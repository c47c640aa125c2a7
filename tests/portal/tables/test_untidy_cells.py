"""What people and spreadsheets do to cells, in each kind of file that can hold it."""

import io
import re
import zipfile
from datetime import date, time

import docx
import pytest
import xlwt
from odf import opendocument, style, text
from odf import table as odf_table
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from portal.tables import is_source_table, read_table, write_workbook
from tests.portal.tables.samples import (
    as_docx,
    as_ods,
    as_text,
    as_xls,
    as_xlsx,
    imported,
    refused,
    said,
    saved,
    stack,
    stack_rows,
    word_table,
    xlsx_workbook,
)

SECOND = {"source": "e-2", "x": 30}
TWO_STACKS = [stack(), stack("e-2", x=30)]
UNDER_A_MERGE = stack_rows(
    {}, SECOND | dict.fromkeys(["diameter_m", "speed_ms", "temperature_c"], "")
)


def rewritten(content, change):
    original, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, change(original.read(name)))
    return result.getvalue()


def as_strict(content):
    old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    pairs = {
        b"spreadsheetml/2006/main": b"spreadsheetml/main",
        b"wordprocessingml/2006/main": b"wordprocessingml/main",
        b"officeDocument/2006/relationships": b"officeDocument/relationships",
    }
    for before, after in pairs.items():
        content = rewritten(content, lambda xml, a=before, b=after: xml.replace(old + a, new + b))
    return content


def xls_with(rows, write):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet", cell_overwrite_ok=True)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    write(sheet)
    return saved(workbook)


def ods_with(rows, change):
    """`change` gets the document and its cells, row by row."""
    document = opendocument.load(io.BytesIO(as_ods(rows)))
    lines = document.spreadsheet.getElementsByType(odf_table.TableRow)
    change(document, [line.getElementsByType(odf_table.TableCell) for line in lines])
    return saved(document)


def raised_in_xlsx(rows, row, column, mark):
    workbook = xlsx_workbook(rows)
    runs = CellRichText(rows[row][column], TextBlock(InlineFont(vertAlign="superscript"), mark))
    workbook.active.cell(row + 1, column + 1).value = runs
    return saved(workbook)


def raised_in_xls(rows, row, column, mark):
    runs = [rows[row][column], (mark, xlwt.easyfont("escapement superscript"))]
    return xls_with(rows, lambda sheet: sheet.write_rich_text(row, column, runs))


def raised_in_ods(rows, row, column, mark):
    def change(document, cells):
        raised = style.Style(name="T1", family="text")
        raised.addElement(style.TextProperties(textposition="super 58%"))
        document.automaticstyles.addElement(raised)
        cells[row][column].firstChild.addElement(text.Span(stylename=raised, text=mark))

    return ods_with(rows, change)


def raised_in_docx(rows, row, column, mark):
    document = docx.Document()
    word_table(document, rows).cell(row, column).paragraphs[0].add_run(mark).font.superscript = True
    return saved(document)


RAISERS = {
    "xlsx": raised_in_xlsx,
    "strict xlsx": lambda *where: as_strict(raised_in_xlsx(*where)),
    "xls": raised_in_xls,
    "ods": raised_in_ods,
    "docx": raised_in_docx,
    "strict docx": lambda *where: as_strict(raised_in_docx(*where)),
}


@pytest.mark.parametrize("save", RAISERS.values(), ids=RAISERS)
def test_a_raised_digit_never_joins_its_number(save):
    found = imported(save(stack_rows({"height_m": "12"}), 1, 1, "1"))
    assert (found.sources, [each.place for each in found.warnings]) == ([stack()], ["B2"])


@pytest.mark.parametrize("save", RAISERS.values(), ids=RAISERS)
def test_a_raised_power_of_ten_is_a_power(save):
    assert imported(save(stack_rows({"g_s": "15·10"}), 1, 6, "-1")).sources == [stack()]


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        *(("height_m", cell) for cell in ("12*", "12 **", "12¹⁾", "12²", "12[1]", "12†", "12 m¹")),
        *(("g_s", cell) for cell in ("1,5³", "1,5ᵃ", "1,5^b", "1,5*)")),
        ("code", "0301¹"),
        ("source", "e-1*"),
    ],
)
def test_a_footnote_mark_is_taken_off_with_a_warning(key, cell):
    found = imported(as_text(stack_rows({key: cell})))
    assert (found.sources, "footnote" in found.warnings[0].render()) == ([stack()], True)


@pytest.mark.parametrize("cell", ["10²", "10¹", "¹12", "12₁", "12 (14)", "12 1)"])
def test_a_mark_that_could_be_part_of_the_number_is_refused(cell):
    assert list(refused(imported, as_text(stack_rows({"height_m": cell})))) == ["B2"]


def test_a_figure_that_is_struck_out_does_not_join_its_correction():
    document = docx.Document()
    cell = word_table(document, stack_rows({"height_m": "12"})).cell(1, 1)
    cell.paragraphs[0].add_run("5").font.strike = True
    assert "several lines" in refused(imported, saved(document))["B2"]


@pytest.mark.parametrize(
    "mark", ['"', "-«-", "—//—", "〃", "''", "-||-", "то же", "Ditto", "იგივე", "– ” –", "do."]
)
def test_a_ditto_mark_stands_for_the_value_above(mark):
    keys = ("height_m", "diameter_m", "speed_ms", "temperature_c", "code", "g_s", "t_year", "y")
    third = {"source": "e-3", "x": 60}
    rows = stack_rows({}, *(place | dict.fromkeys(keys, mark) for place in (SECOND, third)))
    assert imported(as_text(rows)).sources == [*TWO_STACKS, stack("e-3", x=60)]


def test_a_ditto_mark_in_the_first_row_is_refused():
    assert "ditto" in refused(imported, as_text(stack_rows({"temperature_c": '"'})))["E2"]


def merged_in_xls():
    def write(sheet):
        for column in (2, 3, 4):
            sheet.write_merge(1, 2, column, column, UNDER_A_MERGE[1][column])

    return xls_with(UNDER_A_MERGE, write)


def merged_in_ods():
    def change(_document, cells):
        for column in (2, 3, 4):
            cells[1][column].setAttribute("numberrowsspanned", 2)

    return ods_with(UNDER_A_MERGE, change)


def merged_in_docx():
    document = docx.Document()
    table = word_table(document, UNDER_A_MERGE)
    for column in (2, 3, 4):
        table.cell(1, column).merge(table.cell(2, column))
    return saved(document)


@pytest.mark.parametrize("make", [merged_in_xls, merged_in_ods, merged_in_docx])
def test_a_merged_cell_counts_for_each_source(make):
    assert imported(make()).sources == TWO_STACKS


def test_a_merge_that_a_csv_file_has_lost_gets_a_warning():
    found = imported(as_text(UNDER_A_MERGE))
    assert "e-2 has no diameter and no speed" in found.warnings[0].render()


def test_a_rate_merged_over_two_sources_counts_for_both_with_a_warning():
    workbook = xlsx_workbook(stack_rows({}, SECOND | {"g_s": ""}))
    workbook.active.merge_cells("G2:G3")
    found = imported(saved(workbook))
    assert (found.sources, [each.place for each in found.warnings]) == (TWO_STACKS, ["G3"])


def test_a_source_merged_over_its_substances_and_its_total_is_one_source():
    rows = [*stack_rows(), ["", "", "", "", "", 337, 0.5, 4], ["", "", "", "", "", "Итого", 2, 14]]
    workbook = xlsx_workbook(rows)
    for column in "ABCDEIJ":
        workbook.active.merge_cells(f"{column}2:{column}4")
    [source] = imported(saved(workbook)).sources
    assert [each["g_s"] for each in source["emissions"]] == [1.5, 0.5]


def broken_in_ods(rows):
    def change(_document, cells):
        cells[1][6].firstChild.addElement(text.LineBreak())
        cells[1][6].firstChild.addText("150")

    return ods_with(stack_rows({"g_s": "12"}), change)


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_docx, as_text, broken_in_ods])
def test_two_lines_in_a_cell_are_not_one_number(save):
    assert "several lines" in refused(imported, save(stack_rows({"g_s": "12\r\n150"})))["G2"]


@pytest.mark.parametrize(
    ("key", "cell"),
    [("code", "0301\n0337"), ("code", "0301, 0337"), ("source", "e-1\ne-2"), ("x", "4\v120")],
)
def test_two_values_in_a_cell_are_refused(key, cell):
    assert "several" in "".join(refused(imported, as_text(stack_rows({key: cell}))).values())


@pytest.mark.parametrize("key", ["source", "code", "g_s", "x"])
@pytest.mark.parametrize(
    "cell",
    [
        "2026-02-01",
        "01.02.2026",
        "2/1/26",
        "01.фев",
        "1-Feb",
        "May-01",
        date(2026, 2, 1),
        time(1, 5),
    ],
)
def test_a_date_is_no_number_and_no_name(key, cell):
    save = as_text if isinstance(cell, str) else as_xlsx
    [cause] = refused(imported, save(stack_rows({key: cell}))).values()
    assert "turned this into the date" in cause


@pytest.mark.parametrize("key", ["source", "code", "g_s", "t_year"])
def test_a_dates_serial_number_gets_a_warning(key):
    assert len(imported(as_text(stack_rows({key: 46143}))).warnings) == 1


def failed_in_xls(rows):
    return xls_with(rows, lambda sheet: sheet.row(1).set_cell_error(4, "#DIV/0!"))


def failed_in_ods(rows, shown="#DIV/0!"):
    def change(_document, cells):
        cells[1][4].setAttribute("formula", "of:=1/0")
        cells[1][4].firstChild.firstChild.data = shown

    return ods_with(stack_rows({"temperature_c": 0}), change)


@pytest.mark.parametrize(
    "save",
    [
        failed_in_xls,
        failed_in_ods,
        lambda rows: failed_in_ods(rows, "Err:502"),
        lambda rows: as_strict(as_xlsx(stack_rows({"temperature_c": "#REF!"}))),
        lambda rows: as_text(stack_rows({"temperature_c": "#ЗНАЧ!"})),
    ],
)
def test_a_failed_formula_is_neither_empty_nor_zero(save):
    assert "formula here failed" in refused(imported, save(stack_rows()))["E2"]


def test_a_formula_that_an_xls_file_never_calculated_is_reported():
    content = xls_with(stack_rows(), lambda sheet: sheet.write(1, 7, xlwt.Formula("G2*2")))
    assert [each.place for each in imported(content).warnings] == ["H2"]


@pytest.mark.parametrize("has_result", [True, False])
def test_an_ods_formula_that_gives_nothing_differs_from_one_never_calculated(has_result):
    def change(_document, cells):
        cells[1][7].setAttribute("formula", 'of:=IF(1;"";2)')
        if not has_result:
            cells[1][7].removeChild(cells[1][7].firstChild)

    table = read_table(ods_with(stack_rows({"t_year": ""}), change))
    assert table.is_blank(1, 7) == has_result


def test_a_number_keeps_the_zeros_that_its_format_shows():
    workbook = xlsx_workbook(stack_rows({"source": 1}))
    workbook.active["A2"].number_format = "0000"
    assert imported(saved(workbook)).sources == [stack("0001")]


def test_a_workbook_with_no_cell_references_opens():
    content = rewritten(as_xlsx(stack_rows()), lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert said(found := imported(content)) == ""
    assert found.sources == [stack()]


@pytest.mark.parametrize(
    "again",
    [
        list(range(1, 11)),
        [f"({n})" for n in range(1, 11)],
        [1, 2, 3, 4, 6, 7, 8, 9, 12, 13],
        [each.upper() for each in stack_rows()[0]],
        ["Продолжение таблицы 3.2"],
    ],
)
def test_what_a_later_page_repeats_is_no_source(again):
    header, first, second = stack_rows({}, SECOND)
    more = ["", "", "", "", "", 337, 2]
    found = imported(as_text([header, first, again, more, second]))
    assert [len(each["emissions"]) for each in found.sources] == [2, 1]
    assert (found.warnings, "A3" in said(found)) == ([], True)


def test_later_headers_in_other_units_are_refused():
    rows = [*stack_rows(), *stack_rows(SECOND, height_m="Height, ft")]
    assert "headers differ" in refused(imported, as_text(rows))["A3"]


def test_another_table_below_is_left_out_with_a_warning():
    other = [[], [*[""] * 5, "Code", "g/s", "t/year"], [*[""] * 5, 337, 9, 20]]
    other[1][0] = "Substance"
    found = imported(as_text([*stack_rows(), *other]))
    assert (found.sources, "Another table" in said(found)) == ([stack()], True)


def bare(*cells):
    return ["", "", "", "", "", *cells]


@pytest.mark.parametrize(
    "total", [bare("", 3, 20), bare("", 3), bare("", "", 20), bare("", 3.01, 20), bare(301, 3, 20)]
)
def test_a_total_with_no_label_is_told_by_its_figures(total):
    found = imported(as_text([*stack_rows({}, SECOND), total]))
    assert (found.sources, "taken for a total" in said(found)) == (TWO_STACKS, True)


def test_a_total_of_each_source_needs_no_label():
    header, first, second = stack_rows({}, SECOND)
    rows = [header, first, bare(337, 0.5, 4), bare("", 2, 14), second, bare("", 1.5, 10)]
    assert [len(each["emissions"]) for each in imported(as_text(rows)).sources] == [2, 1]


def test_a_figure_with_no_code_that_is_no_total_is_refused():
    problems = refused(imported, as_text([*stack_rows({}, SECOND), bare("", 0.7, 4)]))
    assert "Substance code" in problems["F4"]


def test_what_may_be_a_substances_total_is_kept_with_a_warning():
    rows = [*stack_rows({}, SECOND, {"source": "e-3", "code": 337}), bare(301, 3, 20)]
    assert "If it is a total" in imported(as_text(rows)).warnings[0].render()


@pytest.mark.parametrize(("t_year", "warned"), [(47.3, False), (47.5, False), (49, True)])
def test_a_year_holds_no_more_than_its_seconds_allow(t_year, warned):
    # 1.5 g/s for 365 days is 47.3 t.
    assert bool(imported(as_text(stack_rows({"t_year": t_year}))).warnings) == warned


def test_full_width_digits_are_digits_in_every_column():
    wide = str.maketrans("0123456789.-e", "０１２３４５６７８９．－ｅ")
    header, row = stack_rows()
    assert imported(as_text([header, [str(cell).translate(wide) for cell in row]])).sources == [
        stack()
    ]


def test_every_cell_is_used_or_reported():
    rows = stack_rows({"Remark": "new", "Cost": 5, "": "stray"})
    sheets = {"Sources": [["A title"], *rows, ["* Measured in May."]], "Notes": [["Words"]]}
    report = said(imported(write_workbook(sheets), prefer=is_source_table))
    assert [
        word for word in ("A1", "Remark", "Cost", "M3", "A4", "Notes") if word not in report
    ] == []


def test_a_code_may_stand_beside_its_name():
    assert imported(as_text(stack_rows({"code": "0301 Азота диоксид"}))).sources == [stack()]


@pytest.mark.parametrize("save", [as_xls, as_ods])
def test_a_per_cent_is_read_as_it_shows_in_older_workbooks(save):
    def in_ods(_document, cells):
        cells[0][0].setAttribute("valuetype", "percentage")

    shown = xlwt.easyxf(num_format_str="0%")
    content = (
        xls_with([], lambda sheet: sheet.write(0, 0, 0.45, shown))
        if save is as_xls
        else ods_with([[0.45]], in_ods)
    )
    assert read_table(content).cell(0, 0) == "45%"


def test_the_parts_of_a_total_are_no_sources():
    parts = [["Всего", *bare("", 1.5)[1:]], ["в том числе:"], ["твердые", *bare("", 0)[1:]]]
    assert imported(as_text([*stack_rows(), *parts])).sources == [stack()]


@pytest.mark.parametrize(("diameter_m", "places"), [(0.5, ["B2"]), (7, [])])
def test_a_footnote_mark_that_a_csv_file_has_flattened_is_suspected(diameter_m, places):
    found = imported(as_text(stack_rows({"height_m": 201, "diameter_m": diameter_m})))
    assert [each.place for each in found.warnings] == places
