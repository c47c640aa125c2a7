"""Sources written as a table in random units, layouts and languages, without the reader's help."""

from functools import partial

from tests.portal.tables.samples import as_docx, as_ods, as_text, as_xls, as_xlsx

LANGUAGES = ("en", "ka", "ru")
WORDS = {
    "id": ("Source No.", "წყაროს ნომერი", "№ источника"),
    "height_m": ("Stack height", "სიმაღლე", "Высота источника"),
    "diameter_m": ("Diameter", "დიამეტრი", "Диаметр устья"),
    "speed_ms": ("Exit velocity", "სიჩქარე", "Скорость"),
    "temperature_c": ("Gas temperature", "ტემპერატურა", "Темп. смеси"),
    "x": ("X1", "X₁", "Х1"),
    "y": ("Y1", "Y₁", "У1"),
    "x2": ("X2", "X₂", "Х2"),
    "y2": ("Y2", "Y₂", "У2"),
    "width_m": ("Width", "სიგანე", "Ширина площадного источника"),
    "code": ("Substance code", "ნივთიერების კოდი", "Код ЗВ"),
    "g_s": ("Emission rate", "გაფრქვევა", "Выброс"),
    "t_year": ("Annual emission", "წლიური გაფრქვევა", "Валовый выброс"),
}
# The spellings in each language, and the figure that 1 and 0 of our own unit become.
LENGTHS = [
    (("m", "მ", "м"), 1, 0),
    (("mm", "მმ", "мм"), 1000, 0),
    (("cm", "სმ", "см"), 100, 0),
    (("km", "კმ", "км"), 0.001, 0),
    (("feet", "ფუტი", "фут"), 1 / 0.3048, 0),
    (("in", "დუიმი", "дюйм"), 1 / 0.0254, 0),
]
UNITS = dict.fromkeys(["height_m", "diameter_m", "width_m", "x", "y", "x2", "y2"], LENGTHS) | {
    "speed_ms": [
        (("m/s", "მ/წმ", "м/сек"), 1, 0),
        (("km/h", "კმ/სთ", "км/ч"), 3.6, 0),
        (("ft/min", "ფუტი/წთ", "фут/мин"), 60 / 0.3048, 0),
    ],
    "temperature_c": [
        (("°C", "°C", "°С"), 1, 0),
        (("K", "კელვინი", "К"), 1, 273.15),
        (("°F", "°F", "°F"), 1.8, 32),
    ],
    "g_s": [
        (("g/s", "გ/წმ", "г/с"), 1, 0),
        (("kg/h", "კგ/სთ", "кг/ч"), 3.6, 0),
        (("mg/s", "მგ/წმ", "мг/с"), 1000, 0),
        (("lb/hr", "ფუნტი/სთ", "фунт/ч"), 3.6 / 0.45359237, 0),
    ],
    "t_year": [(("t/year", "ტ/წელი", "т/год"), 1, 0), (("kg/yr", "კგ/წელი", "кг/год"), 1000, 0)],
}
EMISSION_KEYS = ("code", "g_s", "t_year")
TEXT_SAVES = [
    as_text,
    partial(as_text, delimiter=","),
    partial(as_text, delimiter="\t", encoding="utf-16"),
]
FILE_SAVES = [as_xlsx, as_xls, as_ods, as_docx]


def random_sources(random, count):
    def figure(low, high):
        return round(random.uniform(low, high), 2)

    sources = []
    for number in range(1, count + 1):
        source = {"id": f"e-{number}", "kind": random.choice(["point", "point", "line", "area"])}
        source |= {"x": figure(200, 400), "y": figure(-400, -200), "height_m": figure(2, 80)}
        if source["kind"] == "point":
            source |= {"diameter_m": figure(0.1, 3), "speed_ms": figure(1, 20)}
            source["temperature_c"] = figure(10, 300)
        else:
            source |= {"x2": figure(410, 500), "y2": figure(-400, -200)}
        if source["kind"] == "area":
            source["width_m"] = figure(1, 50)
        codes = random.sample(["0301", "0330", "0337", "2902"], random.randint(1, 3))
        source["emissions"] = [
            {"code": code, "g_s": figure(1, 9), "t_year": figure(1, 30)} for code in codes
        ]
        sources.append(source)
    return sources


def random_table(random, sources):
    language = random.randrange(len(LANGUAGES))
    keys = random.sample(list(WORDS), len(WORDS))
    units = {key: random.choice(UNITS[key]) for key in UNITS}
    where = random.choice(["header", "row", "cells"])
    style = random.choice(["{}, {}", "{} ({})", "{} [{}]", "{},\n{}"])
    later_rows = random.choice(["", "repeat", '-"-'])
    no_second_end = random.choice(["", "-", "zero", "first"])

    def spelt(key):
        return units[key][0][language] if key in units else ""

    def cell(key, value):
        if key not in units:
            return value
        figure = float(value * units[key][1] + units[key][2])
        # Never three decimals, which a table need not settle.
        return (
            f"{figure:.10f} {spelt(key)}"
            if where == "cells"
            else round(figure, 11) + 1e-11 * bool(figure)
        )

    header = [WORDS[key][language] for key in keys]
    if where == "header":
        header = [
            style.format(w, spelt(k)) if spelt(k) else w for w, k in zip(header, keys, strict=True)
        ]
    band = [header, *([[spelt(key) for key in keys]] if where == "row" else [])]
    band += random.choice([[], [list(range(1, len(keys) + 1))]])
    rows = [*random.choice([[], [["Inventory of 2026"], []]]), *band]
    for source in sources:
        own = {key: cell(key, source[key]) for key in keys if key in source}
        if source["kind"] == "point":
            ends = {"zero": (0, 0), "first": (source["x"], source["y"])}.get(no_second_end)
            for index, key in enumerate(("x2", "y2")):
                own[key] = cell(key, ends[index]) if ends else no_second_end
        for index, emission in enumerate(source["emissions"]):
            shared = own if not index or later_rows == "repeat" else dict.fromkeys(own, later_rows)
            cells = shared | {key: cell(key, emission[key]) for key in EMISSION_KEYS}
            rows.append([cells.get(key, "") for key in keys])
        rows += random.choice([[], [], [[]], band, band[-1:]])
    if random.random() < 0.5:
        emissions = [each for source in sources for each in source["emissions"]]
        total = {key: cell(key, sum(each[key] for each in emissions)) for key in ("g_s", "t_year")}
        total["id"] = random.choice(["", ("Total", "სულ", "Итого")[language]])
        rows.append([total.get(key, "") for key in keys])
    return rows
