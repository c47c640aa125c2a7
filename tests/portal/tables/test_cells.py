import io
import zipfile
from datetime import date, datetime
from typing import Annotated

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.methods.inputs import NOT_PER_CENT, fraction, per_cent
from calculations.records import Record
from portal.tables import cell_name, read_records, read_table, write_csv, write_workbook
from portal.tables.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from portal.tables.numbers import Marks, parse_number
from tests.portal.tables.samples import as_ods, as_xls, as_xlsx, refused, saved, xlsx_workbook


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,5", 0.5),
        ("0.085", 0.085),
        (",5", 0.5),
        ("−18", -18),
        ("4\u00a0612\u202f345,678", 4612345.678),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1'234.5", 1234.5),
        ("3,2E-08", 3.2e-8),
        ("3,215Е-08", 3.215e-8),
        ("3.2·10⁻⁸", 3.2e-8),
        ("3,2 x 10^-8", 3.2e-8),
        ("3,2*10-8", 3.2e-8),
        ("2×10³", 2000),
    ],
)
def test_numbers_are_read_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", ".", "1 2", "12,34,5", "1-2", "nan", "inf", "1e999", "1_000", "5²", "2x108", "5 m"]
)
def test_anything_else_is_not_a_number(text):
    assert "Must be a number" in refused(parse_number, text)[""]


@pytest.mark.parametrize(
    ("others", "value"),
    [(["0,5"], 1.234), (["2,345.6"], 1234), ([], None), (["0.5"], None), (["0,5", "0.5"], None)],
)
def test_a_mark_before_three_digits_is_settled_only_by_evidence(others, value):
    marks = Marks.seen_in(others)
    if value:
        assert parse_number("1,234", marks) == value
    else:
        assert "could be a decimal mark" in refused(parse_number, "1,234", marks)[""]


@settings(derandomize=True, max_examples=200)
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_printed_number_reads_back(value, mark):
    assert parse_number(repr(value).replace(".", mark), Marks.stated(mark)) == value


def test_cells_are_named_as_in_a_spreadsheet():
    assert [cell_name(6, column) for column in (2, 25, 26, 701)] == ["C7", "Z7", "AA7", "ZZ7"]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_table_that_starts_lower_keeps_its_cell_names(save):
    assert read_table(save([[], [], ["", "", "x"]])).cell(2, 2) == "x"


def far_xlsx():
    workbook = xlsx_workbook([["a"]])
    workbook.active["XFD1048576"] = 1
    return saved(workbook)


def swollen_zip():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("content.xml", bytes(MAX_UNPACKED_BYTES + 1))
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (far_xlsx, "Sheet!XFD1048576: A table may have"),
        (lambda: as_xls([["a"]], far_cell=(30_000, 3)), "Sheet!D30001: A table may have"),
        (lambda: as_ods([[1]], repeat_rows=10**6, repeat_columns=16_000), "A table may have"),
        (lambda: b"1\n" * (MAX_ROWS + 1), "A20001: A table may have"),
        (lambda: b"1;" * 101, "CW1: A table may have"),
        (swollen_zip, "Unpacked"),
        (lambda: bytes(MAX_FILE_BYTES + 1), "larger than 10 MB"),
        (lambda: b"%PDF-1.7", "not a table"),
        (lambda: b"PK\x03\x04 and no more", "cannot be read"),
        (lambda: b" \n", "empty"),
    ],
)
def test_a_file_beyond_the_limits_is_refused(make, cause):
    [(place, found)] = refused(read_table, make()).items()
    assert cause in f"{place}: {found}"


def test_a_formula_with_no_stored_result_is_not_an_empty_cell():
    table = read_table(as_xlsx([[2, "=A1*2"]]))
    assert "=A1*2" in refused(table.number, 0, 1)["B1"]


def test_a_number_that_became_a_date_is_refused():
    table = read_table(as_xlsx([[date(2026, 4, 1)]]))
    assert "turned this into the date 2026-04-01" in refused(table.number, 0, 0)["A1"]


def test_a_stated_encoding_is_obeyed_and_a_wrong_one_refused():
    content = "é-1;2".encode("cp1252")
    assert read_table(content, encoding="cp1252").cell(0, 0) == "é-1"
    assert "not utf-8" in refused(read_table, content, encoding="utf-8")[""]
    assert "No encoding" in refused(read_table, content, encoding="hex")[""]


class Delivery(Record):
    day: date
    water: Annotated[float, fraction("Water share"), NOT_PER_CENT]
    ash: Annotated[float | None, per_cent("Ash")] = None


def test_rows_under_headers_become_records():
    content = "Deliveries\n\nDAY;Water share;ნაცარი\n31.01.2026;0,2;-\n1/31/2026;45 %;7%".encode()
    assert read_records(read_table(content), Delivery, {"ash": ["ნაცარი"]}) == [
        Delivery(day=date(2026, 1, 31), water=0.2),
        Delivery(day=date(2026, 1, 31), water=0.45, ash=7),
    ]


def test_a_cell_formatted_as_per_cent_is_read_as_it_shows():
    workbook = xlsx_workbook([["day", "water", "ash"], [date(2026, 1, 31), 0.45, 0.01234]])
    workbook.active["B2"].number_format = workbook.active["C2"].number_format = "0.0%"
    [delivery] = read_records(read_table(saved(workbook)), Delivery)
    assert (delivery.water, delivery.ash) == (0.45, 1.234)


def test_every_faulty_cell_of_the_records_is_named():
    table = read_table(b"day;water\n01/02/2026;45\n2026-01-31;;9")
    problems = refused(read_records, table, Delivery)
    assert list(problems) == ["A2", "B2", "C3", "B3"]
    assert "enter 0.45" in problems["B2"]


def test_unknown_repeated_and_missing_headers_are_named():
    table = read_table(b"water;Water share;colour\n1;1;1")
    assert list(refused(read_records, table, Delivery)) == ["B1", "C1", ""]


def test_text_stays_text_in_a_workbook():
    rows = [["=1+1", "#N/A", "a\x00b\ud800", -2.5, datetime.fromisoformat("2026-01-31T10:00Z")]]
    workbook = openpyxl.load_workbook(io.BytesIO(write_workbook({"a/b": rows, "A?B": []})))
    assert workbook.sheetnames == ["a b", "A B 2"]
    assert [(cell.value, cell.data_type) for cell in workbook.active[1]][:4] == [
        ("=1+1", "s"),
        ("#N/A", "s"),
        ("a b ", "s"),
        (-2.5, "n"),
    ]


def test_text_stays_text_in_csv():
    content = write_csv([["=1+1", "@a", "'=b", -2.0, None]])
    assert content.decode("utf-8-sig") == "'=1+1,'@a,''=b,-2,\r\n"
    assert read_table(content).rows == (("=1+1", "@a", "'=b", "-2", ""),)


def test_a_totals_row_is_not_a_record():
    table = read_table(b"day;water\n2026-01-31;0,2\nTotal:;0,2")
    assert len(read_records(table, Delivery)) == 1


@pytest.mark.parametrize("word", ["Dîlö-Luçrébö", "საქვაბე"])
def test_utf_8_with_a_stray_byte_is_not_taken_for_a_code_page(word):
    assert "not utf-8" in refused(read_table, word.encode() + b";\xeb")[""]
