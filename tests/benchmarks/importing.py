"""How reading an inventory scales: ten times the rows, in each format.

Run `python -m tests.benchmarks.importing`.
"""

import gc
import io
import json
import sys
import time
import zipfile

import openpyxl

from portal.tables import detect_layout, read_source_table, read_table
from tests.portal.tables.samples import as_ods, as_text, as_xls, saved

SIZES = (1000, 10_000)  # rows
MOST_TIME_RATIO = 12
ROUNDS = 3
CODES = (301, 330, 337, 2908)
HEADER = "№ ИЗАВ|Высота, м|Диаметр, мм|Скорость, м/с|Температура, К|X1|Y1|X2|Y2|Код|кг/ч|т/год"


def inventory(count):
    """With conversions, a footnote mark now and then, and a total under each source."""
    rows = [HEADER.split("|")]
    for n in range(1, count // 5 + 1):
        own = [f"{n:04}", "12*" if n % 50 == 0 else 12 + n % 9, 500, 8.5, 363.5, n, n % 70, 0, 0]
        rows += [[*(own if code == CODES[0] else [""] * 9), code, 5.4, 10] for code in CODES]
        rows.append([*[""] * 10, 21.6, 40])
    return rows


def as_merged_xlsx(rows):
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.merged_cells = openpyxl.worksheet.cell_range.MultiCellRange(
        " ".join(f"{c}{row}:{c}{row + 3}" for row in range(2, len(rows), 5) for c in "ABCDE")
    )
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    return saved(workbook)


def as_docx(rows):
    """Written directly, since python-docx takes minutes over a table of this size."""
    cell = "<w:tc><w:p><w:r><w:t>{}</w:t></w:r></w:p></w:tc>"
    body = "".join(f"<w:tr>{''.join(map(cell.format, row))}</w:tr>" for row in rows)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        xml = f'<w:document xmlns:w="w"><w:body><w:tbl>{body}</w:tbl></w:body></w:document>'
        archive.writestr("word/document.xml", xml)
    return content.getvalue()


def ekolog_records(rows):
    emitted = [{"CNT_CP": code, "CNT_GRS": 1.5, "CNT_TG": 10} for code in CODES]
    outlet = {"IST_TP": 1, "IST_H": 12, "IST_D": 0.5, "IST_W": 8, "IST_T": 90, "IST_Y1": 5}
    return [{"IST_NN": n + 1, "IST_X1": n, **outlet, "CNT": emitted} for n in range(len(rows) // 5)]


def as_ekolog_xml(rows):
    def xml(value):
        if isinstance(value, list):
            return "".join(f"<REC>{xml(each)}</REC>" for each in value)
        if isinstance(value, dict):
            return "".join(f"<{tag}>{xml(each)}</{tag}>" for tag, each in value.items())
        return str(value)

    return xml({"INTEGRAL": {"IST": ekolog_records(rows)}}).encode()


FORMATS = {
    "CSV": as_text,
    ".xlsx": as_merged_xlsx,
    ".xls": as_xls,
    ".ods": as_ods,
    ".docx": as_docx,
    "Ekolog XML": as_ekolog_xml,
    "Ekolog JSON": lambda rows: json.dumps({"IST": ekolog_records(rows)}).encode(),
}


def seconds_to_read(content, count):
    gc.collect()
    start = time.perf_counter()
    table = read_table(content)
    found = read_source_table(table, detect_layout(table))
    assert len(found.sources) == count // 5
    return time.perf_counter() - start


def main():
    print(f"{'Format':12} {SIZES[0]:>7,} rows {SIZES[1]:>7,} rows  Ratio (goal: {MOST_TIME_RATIO})")
    ratios = []
    for name, save in FORMATS.items():
        files = [save(inventory(count)) for count in SIZES]
        # Ten small files against one large, in turn, so that both meet the same load.
        small = large = float("inf")
        for _round in range(ROUNDS):
            small = min(small, sum(seconds_to_read(files[0], SIZES[0]) for _ in range(10)) / 10)
            large = min(large, seconds_to_read(files[1], SIZES[1]))
        ratios.append(large / small)
        print(f"{name:12} {small:10.2f} s {large:10.2f} s  {ratios[-1]:5.1f}", flush=True)
    return max(ratios) > MOST_TIME_RATIO


if __name__ == "__main__":
    sys.exit(main())
