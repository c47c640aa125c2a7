"""Every column has a unit. Expected figures follow from the units' definitions."""

import pytest

from portal.tables import Layout, detect_layout, read_source_table, read_table
from tests.portal.tables.samples import (
    as_text,
    as_xlsx,
    imported,
    refused,
    said,
    saved,
    stack,
    stack_rows,
    xlsx_workbook,
)

# The figure that gives the usual stack, and headers under which it must.
HEADERS = [
    ("height_m", 12, "Height|H, m|Высота, м|Высота ист. (м)|სიმაღლე, მ|Height in metres"),
    ("height_m", 12, "Height (above ground), m|Height, H|Stack height¹|Height, m / Высота, м"),
    ("height_m", 12 / 0.3048, "Height [ft]|height_ft|HeightFt|Height in feet|Height/ft|HEIGHT FT"),
    ("height_m", 12 / 0.3048, "Высота, фут|Высота в футах|სიმაღლე (ფუტი)|Height (')|Height, ft."),
    ("height_m", 1200, "Height, cm|Высота (см)|სიმაღლე, სმ"),
    ("height_m", 0.012, "Height, km|Высота, км|სიმაღლე, კმ"),
    ("diameter_m", 500, "Diameter mm|D, мм|Ø, mm|diameter_mm|Диаметр устья, мм|დიამეტრი, მმ"),
    (
        "diameter_m",
        0.5 / 0.0254,
        'Diameter (in)|Diameter, in.|Diameter in inches|Dia (")|Диаметр, дюйм',
    ),
    (
        "speed_ms",
        8,
        "Speed, m/sec.|Velocity (m s-1)|Speed m·s⁻¹|W0, м/с|Скорость, м/c|სიჩქარე, მ/წ",
    ),
    ("speed_ms", 8, "Speed in meters per second|Скорость, метров в секунду|speed_m_s|Speed (mps)"),
    ("speed_ms", 28.8, "Speed, km/h|Скорость, км/ч|სიჩქარე, კმ/სთ|speed_kmh"),
    ("speed_ms", 8 / 0.44704, "Speed mph|Speed (miles per hour)"),
    ("speed_ms", 8 / 0.3048, "Speed (ft/s)|Velocity, feet per second|speed_fps"),
    ("speed_ms", 480 / 0.3048, "Velocity (fpm)|Speed, ft/min"),
    (
        "temperature_c",
        90,
        "T, °C|Темп. ГВС (°С)|Температура, град. С|Темпе-ратура смеси, оС|Temp ℃",
    ),
    ("temperature_c", 90, "Temperature of gas|Температура, град.|Temperature, t0C|Temp (ºC)"),
    ("temperature_c", 363.15, "T, K|Температура, К|Температура, °К|temperature_k|Temp K at exit"),
    ("temperature_c", 363.15, "Temperature in kelvins|ტემპერატურა, კელვინი|Темп., град. Кельвина"),
    ("temperature_c", 194, "Temp °F|Temp (F)|Temp, deg. F|Temp, oF|Temp ℉|Temperature Fahrenheit"),
    ("g_s", 1.5, "Emission, g/sec|M, г/с|Выброс, гр/сек|გ/წმ|Rate (g s-1)|Выброс, (г/с)*"),
    ("g_s", 1.5, "Mass flow, g/s|Объем выброса, г/с|Скорость выброса, г/с|Выброс источника, г/с"),
    ("g_s", 5.4, "kg/hr|Выброс, кг/час|კგ/სთ|kg_h|Emission rate (kg per hour)"),
    ("g_s", 1500, "mg/s|мг/с|მგ/წმ|MG/S"),
    ("g_s", 1.5e6, "µg/s|ug/s|мкг/с"),
    ("g_s", 5400, "g/h|г/ч"),
    ("g_s", 90, "g/min|г/мин"),
    ("g_s", 0.0054, "t/h|т/час"),
    ("g_s", 5.4 / 0.45359237, "lb/hr|Emissions (lbs/hour)"),
    ("t_year", 10, "t/a|tonnes per year|т/г|ტ/წ|ტ/წლ|Mg/yr|Валовый выброс, тонн в год"),
    ("t_year", 10_000, "kg/year|кг/год|კგ/წელი|Annual emission (kg/yr)"),
    ("t_year", 0.01, "тыс. т/год"),
]


@pytest.mark.parametrize(
    ("key", "figure", "header"),
    [(key, figure, header) for key, figure, headers in HEADERS for header in headers.split("|")],
)
def test_a_header_states_the_unit(key, figure, header):
    found = imported(as_text(stack_rows({key: float(figure)}, **{key: header})), decimal=",")
    assert (found.sources, found.warnings) == ([stack()], [])


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("Flow, m³/h", 5655),
        ("Расход, куб.м/ч", 5655),
        ("Объем ГВС (куб.м/с)", 1.5708),
        ("Объём, м^3/c", 1.5708),
        ("Объем, тыс. м3/час", 5.6549),
        ("მოცულობა, მ³/სთ", 5655),
        ("flow_m3h", 5655),
        ("V, м3/мин", 94.25),
        ("Flow (l/s)", 1571),
        ("Flow (ACFM)", 3328),
    ],
)
def test_a_flow_is_converted(header, figure):
    found = imported(as_text(stack_rows({"flow": figure}, flow=header)))
    assert found.stated_flows_m3s == {"e-1": pytest.approx(1.5708, rel=1e-3)}
    assert found.warnings == []


@pytest.mark.parametrize(
    ("key", "header", "named"),
    [
        ("g_s", "Выброс, мг/м3", "mg/m³"),
        ("g_s", "Concentration (mg/Nm3)", "mg/Nm³"),
        ("g_s", "გ/მ³", "g/m³"),
        ("g_s", "Emission, ppm", "ppm"),
        ("g_s", "Emission, g/s/m2", "g/s/m²"),
        ("g_s", "Выброс, г/(с·м2)", "g/s/m²"),
        ("g_s", "Emission, kg/day", "kg/day"),
        ("g_s", "Emission, kg/t", "kg/t"),
        ("g_s", "Emission, g/GJ", "g/GJ"),
        ("g_s", "Emission, 10⁻³ g/s", "10⁻³"),
        ("g_s", "Emission, g/s ×1000", "×1000"),
        ("g_s", "Emission (stones)", "stones"),
        ("t_year", "Annual emission, short tons/year", "short"),
        ("t_year", "Annual emission (tpy)", "tpy"),
        ("height_m", "Height (cubits)", "cubits"),
        ("height_m", "Height, storeys", "storeys"),
        ("height_m", "Высота в саженях", "саженях"),
        ("height_m", "height_furlong", "furlong"),
        ("height_m", "Height, kg", "kg"),
        ("height_m", "Height, m/s", "m/s"),
        ("height_m", "Height, m (ft)", "m, ft"),
        ("diameter_m", "Diameter, m²", "m²"),
        ("speed_ms", "Speed (m)", "m cannot"),
        ("speed_ms", "Speed, m³/s", "m³/s cannot"),
        ("speed_ms", "Speed knots", "knots"),
        ("temperature_c", "Temperature, °R", "°R"),
        ("temperature_c", "Temperature Rankine", "Rankine"),
        ("flow", "Flow, Nm³/h", "Nm³/h"),
        ("flow", "Flow (scfm)", "Nft³/min"),
        ("flow", "Объем при нормальных условиях, м3/с", "Nm³"),
        ("x", "X, versts", "versts"),
    ],
)
def test_a_unit_that_is_unknown_or_of_the_wrong_kind_is_refused(key, header, named):
    rows = stack_rows({key: 2}, **{key: header})
    problems = refused(imported, as_text(rows))
    assert named in problems[f"{'ABCDEFGHIJK'[rows[0].index(header)]}1"]


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        *(
            ("height_m", cell)
            for cell in ("12 m", "12м", "12 მ", "1200 cm", "12 m.", "12\nm", "１２")
        ),
        *(("diameter_m", cell) for cell in ("500mm", "Ø500 мм", "d=0,5", "０，５", "5e2 mm")),
        *(("speed_ms", cell) for cell in ("8 м/с", "28,8 km/h")),
        *(("temperature_c", cell) for cell in ("90°", "+90 °С", "363,15 K", "194°F", "90℃")),
        *(("g_s", cell) for cell in ("5,4 kg/h", "1,5·10³ mg/s", "1,5 г/с")),
        ("t_year", "10 000 kg/year"),
    ],
)
def test_a_cell_states_its_own_unit(key, cell):
    assert imported(as_text(stack_rows({key: cell}))).sources == [stack()]


def test_feet_and_inches_may_be_marks():
    [source] = imported(as_text(stack_rows({"height_m": "40'", "diameter_m": '20"'}))).sources
    assert (source["height_m"], source["diameter_m"]) == (12.192, 0.508)


@pytest.mark.parametrize(("header", "cell"), [("diameter_m", "500x800 mm"), ("D, мм", "500×800")])
def test_both_sides_of_a_cut_size_take_the_unit(header, cell):
    [source] = imported(as_text(stack_rows({"diameter_m": cell}, diameter_m=header))).sources
    assert (source["outlet_length_m"], source["outlet_width_m"]) == (0.5, 0.8)


@pytest.mark.parametrize(
    ("key", "cell", "cause"),
    [
        ("g_s", "950 mg/m³", "mg/m³ cannot"),
        ("g_s", "47 t/year", "t/year cannot"),
        ("height_m", "12 cubits", '"cubits" is unknown'),
        ("diameter_m", "0,2 m²", "m² cannot"),
        ("height_m", "12-14 m", "Must be a number"),
        ("height_m", "39'4\"", "Must be a number"),
        ("g_s", "<0,5", "Must be a number"),
    ],
)
def test_a_cell_in_a_wrong_unit_is_refused_with_its_field(key, cell, cause):
    [(place, found)] = refused(imported, as_text(stack_rows({key: cell}))).items()
    assert (place[1], cause in found, f"({key})" in found) == ("2", True, True)


def test_a_bare_figure_among_feet_is_not_taken_for_metres():
    rows = stack_rows({"height_m": "40 ft"}, {"source": "e-2", "height_m": 35}, height_m="Height")
    assert "has no unit" in refused(imported, as_text(rows))["B3"]


WORDS = ["Source", "Height", "Diameter", "Speed", "Temperature", "Code", "Rate", "Total", "X", "Y"]
FIGURES = ["e-1", 1200, 500, 28.8, 363.15, 301, 5.4, 10_000, 0.41, 0.3]
UNITS = ["", "cm", "[mm]", "(km/h)", "K", "", "kg/h", "kg/year", "km", "km"]


@pytest.mark.parametrize("above", [[], [list(range(1, 11))]])
@pytest.mark.parametrize("below", [[], [list(range(1, 11))]])
def test_a_row_of_units_serves_the_headers_above_it(above, below):
    found = imported(as_text([WORDS, *above, UNITS, *below, FIGURES]))
    assert found.sources == [stack(x=410, y=300)]


def test_an_unknown_word_in_a_row_of_units_is_refused():
    units = ["cubits" if unit == "cm" else unit for unit in UNITS]
    assert "cubits" in refused(imported, as_text([WORDS, units, FIGURES]))["B2"]


@pytest.mark.parametrize("merged", [True, False])
def test_a_header_above_serves_its_group_and_no_further(merged):
    workbook = xlsx_workbook(
        [
            ["", "Dimensions, mm", "", "", "", "", "", "", "Coordinates, km"],
            [*WORDS[:6], "g/s", "t/year", "X", "Y"],
            ["e-1", 12_000, 500, 8, 90, 301, 1.5, 10, 0.41, 0.3],
        ]
    )
    for cells in ("B1:C1", "I1:J1") if merged else ():
        workbook.active.merge_cells(cells)
    assert imported(saved(workbook)).sources == [stack(x=410, y=300)]


def test_a_columns_own_unit_outranks_its_groups():
    rows = stack_rows({"diameter_m": 500}, height_m="Height", diameter_m="Diameter, mm")
    assert imported(as_text([["", "Source parameters, m"], *rows])).sources == [stack()]


def test_a_column_of_units_serves_the_figures_beside_it():
    header = ["source", "height_m", "x", "y", "code", "Выброс", "Ед. изм."]
    rows = [header, ["e-1", 9, 0, 0, 301, 5.4, "кг/ч"], ["", "", "", "", 337, 2, "г/с"]]
    [source] = imported(as_text(rows)).sources
    assert [each["g_s"] for each in source["emissions"]] == [1.5, 2]
    rows[2][-1] = "мг/м3"
    assert "mg/m³" in refused(imported, as_text(rows))["F3"]


def test_a_unit_that_a_number_format_shows_is_the_cells_own():
    workbook = xlsx_workbook(stack_rows({"height_m": 40}, height_m="Height"))
    workbook.active["B2"].number_format = '0" ft"'
    assert imported(saved(workbook)).sources[0]["height_m"] == 12.192


def test_a_title_that_speaks_of_feet_is_not_passed_over():
    rows = stack_rows(height_m="Height")
    assert "A1 speaks of ft" in refused(imported, as_text([["All heights in feet"], *rows]))["B2"]
    assert imported(as_text([["A plant in Gori, 5 km from the town"], *rows])).sources == [stack()]


def test_a_stated_unit_outranks_the_row_of_column_numbers():
    header = ["Quelle", "Höhe (cm)", "Ø", "Geschw.", "Strom", "Wärme (K)", "Stoff", "g/s", "t/a"]
    row = ["e-1", 1200, 0.5, 8, 1.5708, 363.15, 301, 1.5, 10, 0, 0]
    assert imported(as_xlsx([[*header, "X", "Y"], list(range(1, 12)), row])).sources == [stack()]
    swapped = stack_rows(g_s="g/s", t_year="t/year")
    for cells in swapped:
        cells[6:8] = cells[7], cells[6]
    assert imported(as_text([swapped[0], list(range(1, 11)), swapped[1]])).sources == [stack()]


def test_a_unit_that_is_not_stated_is_named_when_it_is_taken():
    assert "B1: No unit is stated, so m is taken" in said(
        imported(as_text(stack_rows(height_m="Height")))
    )
    assert said(imported(as_text(stack_rows()))) == ""


def test_a_rate_with_no_unit_anywhere_is_not_guessed():
    assert (
        "no column for Emission rate" in refused(imported, as_text(stack_rows(g_s="Emission")))[""]
    )


def test_a_persons_word_outranks_the_header():
    table = read_table(as_text(stack_rows({"height_m": 1200}, height_m="Height (cubits)")))
    layout = Layout(first_row=1, columns=detect_layout(table).columns, units=(None, "cm"))
    assert read_source_table(table, layout).sources == [stack()]


@pytest.mark.parametrize(
    ("other", "header"),
    [("g_s", "Before cleaning, g/s"), ("height_m", "Height above sea level, m"), ("g_s", "kg/h")],
)
def test_a_column_that_only_looks_like_ours_is_reported(other, header):
    found = imported(as_text(stack_rows({"other": 700}, other=header)))
    assert (found.sources, [each.place for each in found.warnings]) == ([stack()], ["K1"])


def test_a_lone_word_under_a_header_is_its_unit():
    header, row = stack_rows({"height_m": 1200}, height_m="Height")
    assert imported(as_text([header, ["", "cm"], row])).sources == [stack()]
    assert "cubits" in refused(imported, as_text([header, ["", "cubits"], row]))["B2"]


def test_a_footnote_that_speaks_of_feet_is_not_passed_over():
    rows = [*stack_rows(height_m="Height"), ["Note: heights are in feet."]]
    assert "A3 speaks of ft" in refused(imported, as_text(rows))["B1"]


@pytest.mark.parametrize(
    ("key", "header"), [("height_m", "Height furlongs"), ("g_s", "Average emission, g/s")]
)
def test_a_header_that_may_mean_something_else_gets_a_warning(key, header):
    [warning] = imported(as_text(stack_rows(**{key: header}))).warnings
    assert f"({key})" in warning.render()
