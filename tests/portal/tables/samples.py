"""Tables as other programs save them, and the sources that they all describe."""

import csv
import io

import docx
import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf.text import P

from calculations.messages import InputError
from portal.tables import detect_layout, read_source_table, read_table

HEADER = (
    "source,height_m,diameter_m,speed_ms,flow_m3s,temperature_c,code,g_s,t_year,x,y,x1,y1,x2,y2"
)

BOILER_HOUSE = [
    {
        "id": "e-1", "kind": "point", "x": 0, "y": 0, "height_m": 35, "diameter_m": 1.4,
        "speed_ms": 7, "temperature_c": 125,
        "emissions": [
            {"code": "0330", "g_s": 12, "t_year": 207.36},
            {"code": "0301", "g_s": 0.2, "t_year": 3.456},
        ],
    },
    {
        "id": "e-2", "kind": "point", "x": 41.5, "y": -18, "height_m": 12.5, "diameter_m": 0.45,
        "speed_ms": 9.2, "temperature_c": 25,
        "emissions": [{"code": "2902", "g_s": 0.085, "t_year": 0.735}],
    },
    {
        "id": "e-3", "kind": "line", "x": -30, "y": 25, "x2": 30, "y2": 25, "height_m": 14,
        "speed_ms": 1.1, "flow_m3s": 52.8, "temperature_c": 32,
        "emissions": [{"code": "0337", "g_s": 0.64, "t_year": 5.53}],
    },
]  # fmt: skip

HEADERS = {
    "en": [
        "Number of the source of emission of harmful substances|Properties of the source of "
        "emission||Properties of the dust and gas-air mixture at the exit of the source|||Code of "
        "harmful substances|Amount of emitted harmful substances||Coordinates of the source, m",
        "|||||||||Point source||Line source",
        "|Height|Diameter or cut-size|Speed, m/sec.|Volume, m3/sec.|Temperature, t0C||g/sec.|"
        "t/sec.|X|Y|for one end||for the other end",
        "|||||||||||X1|Y1|X2|Y2",
    ],
    "ka": [
        "მავნე ნივთიერებათა გაფრქვევის წყაროს ნომერი|გაფრქვევის წყაროს პარამეტრები||აირჰაერმტვერ"
        "ნარევის პარამეტრები|||მავნე ნივთიერების კოდი|გაფრქვეული რაოდენობა||კოორდინატები, მ",
        "|სიმაღლე|დიამეტრი ან კვეთის ზომა|სიჩქარე, მ/წმ|მოცულობითი სიჩქარე, მ³/წმ|ტემპერა-\nტურა||"
        "გ/წმ|ტ/წელი|წერტილოვანი წყაროსთვის||ხაზოვანი წყაროსთვის",
        "|||||||||X|Y|X₁|Y₁|X₂|Y₂",
    ],
    "ru": [
        "№ источника выброса|Параметры источника, м||Параметры смеси на выходе|||Код вещества|"
        "Количество выбросов||Координаты источника, м",
        "|Высота|Диаметр или размер сечения|Скорость, м/с|Объём, м3/с|Температура, °С||г/с|т/год|"
        "Х|У|Х1|У1|Х2|У2",
    ],
}


def annex_5(language, numbered=True):
    return [
        ["Annex No 5"],
        [],
        *(line.split("|") for line in HEADERS[language]),
        *([list(range(1, 16))] if numbered else []),
        ["e-1", 35, 1.4, 7, 10.776, 125, 330, 12, 207.36, 0, 0, "-", "-", "-", "-"],
        ["", "", "", "", "", "", 301, 0.2, 3.456],
        ["e-2", 12.5, 0.45, 9.2, 1.463, 25, 2902, 0.085, 0.735, 41.5, -18, "–", "–", "–", "–"],
        [],
        ["e-3", 14, "—", 1.1, 52.8, 32, 337, 0.64, 5.53, "-", "-", -30, 25, 30, 25],
        [{"en": "Total", "ka": "სულ:", "ru": "Итого"}[language], *[""] * 6, 12.925, 217.081],
    ]


def as_text(rows, delimiter=";", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode(encoding)


def saved(workbook):
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def xlsx_workbook(rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append([None if cell == "" else cell for cell in row])
    return workbook


def as_xlsx(rows):
    return saved(xlsx_workbook(rows))


def as_xls(rows, far_cell=None):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    if far_cell:
        sheet.write(*far_cell, "stray")
    return saved(workbook)


def as_ods(rows, repeat_rows=1, repeat_columns=1):
    document = opendocument.OpenDocumentSpreadsheet()
    sheet = odf_table.Table(name="Sheet")
    for cells in rows:
        row = odf_table.TableRow(numberrowsrepeated=repeat_rows)
        for value in cells or [""]:
            kind = {"valuetype": "string"} if value else {}
            if not isinstance(value, str):
                kind = {"valuetype": "float", "value": value}
            cell = odf_table.TableCell(numbercolumnsrepeated=repeat_columns, **kind)
            cell.addElement(P(text=str(value)))
            row.addElement(cell)
        sheet.addElement(row)
    document.spreadsheet.addElement(sheet)
    return saved(document)


def word_table(document, rows):
    width = max(map(len, rows))
    table = document.add_table(len(rows), width)
    for cells, values in zip(table.rows, rows, strict=True):
        for cell, value in zip(cells.cells, values, strict=False):
            cell.text = str(value).replace(".", ",") if isinstance(value, float) else str(value)
    return table


def as_docx(*tables):
    document = docx.Document()
    for rows in tables:
        document.add_paragraph("Some words between the tables.")
        word_table(document, rows)
    return saved(document)


def imported(content, system=None, variants=None, **options):
    table = read_table(content, **options)
    return read_source_table(table, detect_layout(table), system=system, variants=variants)


def said(found):
    """Every note and warning."""
    return "\n".join(each.render() for each in (*found.notes, *found.warnings))


def stack(name="e-1", **changes):
    """The stack that most cases describe. None takes a field away."""
    emission = {"code": "0301", "g_s": changes.pop("g_s", 1.5), "t_year": changes.pop("t_year", 10)}
    source = {"id": name, "kind": "point", "x": 0, "y": 0, "height_m": 12, "diameter_m": 0.5}
    source |= {"speed_ms": 8, "temperature_c": 90} | changes
    source["emissions"] = [{key: value for key, value in emission.items() if value is not None}]
    return {key: value for key, value in source.items() if value is not None}


def yard(name="6001", **changes):
    """A fugitive area of 40 × 20 m round 400, 260."""
    shape = {"kind": "area", "x": 380, "y": 260, "x2": 420, "y2": 260, "width_m": 20}
    emissions = [{"code": "2908", "g_s": 0.05, "t_year": 0.9}]
    return {"id": name, "height_m": 2, **shape, "emissions": emissions} | changes


STACK_CELLS = {
    "source": "e-1", "height_m": 12, "diameter_m": 0.5, "speed_ms": 8, "temperature_c": 90,
    "code": "0301", "g_s": 1.5, "t_year": 10, "x": 0, "y": 0,
}  # fmt: skip


def stack_rows(*changes, **headers):
    """A row of the usual stack for each set of changed cells, under changed headers."""
    cells = [STACK_CELLS | change for change in changes or [{}]]
    keys = list(dict.fromkeys(key for row in cells for key in row))
    header = [headers.get(key, key) for key in keys]
    return [header, *([row.get(key, "") for key in keys] for row in cells)]


def template(*rows, header=HEADER):
    return "\n".join([header, *rows]).encode()


def refused(action, *arguments, **options):
    """Each faulty place with its cause."""
    with pytest.raises(InputError) as caught:
        action(*arguments, **options)
    return {problem.place: str(problem.cause) for problem in caught.value.problems}
