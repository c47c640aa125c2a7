"""A fictional asphalt plant on the edge of Batumi."""

from approvals.demo.building import (
    Data,
    calculated,
    climate,
    enterprise,
    fugitive,
    narrative,
    rows,
    stack,
)

NAME = "Batumi asphalt plant"

_DRYER = {"fuel": "Natural gas"}
_HEATER = {"fuel": "Diesel", "fine": True}
_MEASURED = "Measured at full load (fictional record)"
_MAKER = "Maker's data sheet (fictional)"
_FACTOR = "Emission factor for the material handled"

PLAN: Data = {
    "enterprise": enterprise(
        "12 Example Quarry Road, Batumi",
        41.6285,
        41.6072,
        activity="Production of hot-mix asphalt",
        working_days=220,
        working_hours=8,
        capacities=rows("name amount unit", ("Asphalt mixing line", 50, "t_hour")),
        products=rows("name amount", ("Hot-mix asphalt", 80_000)),
        materials=rows(
            "name amount",
            ("Crushed stone", 38_000),
            ("Sand", 31_000),
            ("Mineral powder", 6400),
            ("Bitumen", 4600),
        ),
        fuels=rows(
            "name kind amount unit density_kg_m3 heating_value_mj_kg sulphur_pct ash_pct",
            ("Natural gas", "natural_gas", 720, "thousand_m3_year", 0.73, 47.5),
            ("Diesel", "diesel", 60, "t_year", None, 42.7, 0.2, 0.025),
        ),
    ),
    "climate": climate(
        26.9,
        6.7,
        7.5,
        "9 8 11 13 12 24 14 9",
        "The site lies on the coastal plain south of the city, in a humid subtropical climate. "
        "South-west winds from the sea prevail. The ground falls by less than 50 m in a "
        "kilometre. The figures are for demonstration.",
    ),
    "background": {"population": 172_000},
    "layout": {
        "sources": [
            stack(1, "Dryer drum stack", (0, 0), 22, 0.8, 11.1, 95),
            stack(2, "Bitumen heater stack", (-34, 22), 12, 0.3, 4.2, 180),
            stack(3, "Mineral powder silo vent", (14, 16), 14, 0.25, 8.2, 27),
            stack(4, "Bitumen tank vent", (-46, 30), 6, 0.15, 1.7, 120),
            stack(5, "Crusher cyclone", (62, -22), 10, 0.45, 9.4, 27),
            stack(6, "Workshop exhaust", (-70, -34), 6, 0.3, 7.1, 27),
            fugitive(7, "Mix loading into lorries", 3.5, 8, -14),
            fugitive(8, "Bitumen unloading", 2, -54, 40),
            fugitive(9, "Feed hoppers", 4, 38, 6),
            fugitive(10, "Belt conveyor", 3, 36, 4, 10, 2),
            fugitive(11, "Crushed stone store", 4, 52, 34, 92, 34, 24),
            fugitive(12, "Sand store", 3, 28, -46, 58, -46, 18),
        ],
        "receptors": rows(
            "name kind x y",
            ("Houses to the north", "settlement", -40, 345),
            ("Houses to the west", "settlement", -390, 60),
            ("School", "school", 330, 290),
            ("Kindergarten", "child_care", -300, -330),
        ),
        "boundary": rows("x y", (-95, -62), (90, -66), (112, 10), (104, 58), (-88, 56)),
    },
    "releases": {
        "sources": rows(
            "number name workshop source hours_day hours_year",
            (1, "Dryer drum and mixer", "Mixing line", "e-1", 8, 1760),
            (2, "Bitumen heater", "Bitumen store", "e-2", 12, 2640),
            (3, "Mineral powder silo", "Mixing line", "e-3", 2, 320),
            (4, "Bitumen tanks", "Bitumen store", "e-4", 12, 2640),
            (5, "Jaw crusher", "Aggregate yard", "e-5", 6, 1100),
            (6, "Welding bench", "Workshop", "e-6", 2, 300),
            (500, "Mix loading", "Mixing line", "e-7", 8, 1760),
            (501, "Bitumen unloading", "Bitumen store", "e-8", 1, 190),
            (502, "Feed hoppers", "Aggregate yard", "e-9", 8, 1760),
            (503, "Belt conveyor", "Aggregate yard", "e-10", 8, 1760),
            (504, "Crushed stone store", "Aggregate yard", "e-11", 24, 8760),
            (505, "Sand store", "Aggregate yard", "e-12", 24, 8760),
        ),
        "rates": rows(
            "release code g_s basis fine",
            (1, "2754", 0.42, _MEASURED),
            (3, "2909", 4.1, _MAKER),
            (4, "2754", 0.058, _MEASURED),
            (5, "2908", 6.4, _MEASURED),
            (6, "0123", 0.0022, _FACTOR, True),
            (6, "0143", 0.00019, _FACTOR, True),
            (500, "2754", 0.11, _FACTOR),
            (501, "2754", 0.035, _FACTOR),
            (502, "2908", 0.045, _FACTOR),
            (503, "2908", 0.03, _FACTOR),
        ),
        "devices": rows(
            "release code name count inlet_g_m3 outlet_g_m3 design_pct actual_pct utilised_pct",
            (1, "2908", "Cyclone group", 4, 15, 3, 85, 80, 100),
            (1, "2908", "Bag filter", 1, 3, 0.045, 99.5, 98.5, 100),
            (3, "2909", "Silo filter", 1, 10.2, 0.102, 99.5, 99, 100),
            (5, "2908", "Cyclone with sprays", 1, 4.3, 0.086, 98.5, 98, 60),
        ),
    },
    "workings": {
        "rates": [
            calculated(1, "2908", "asphalt-mixer", mixer="D-617-2", hours_day=8, days_year=220),
            calculated(1, "0301", "fuel-nitrogen-oxides", _DRYER, fuel_g_s=91, yield_kg_t=2.9),
            calculated(1, "0337", "fuel-carbon-monoxide", _DRYER, fuel_g_s=91, yield_kg_t=12.2),
            calculated(2, "0301", "fuel-nitrogen-oxides", _HEATER, fuel_g_s=7.5, yield_kg_t=2.6),
            calculated(2, "0337", "fuel-carbon-monoxide", _HEATER, fuel_g_s=7.5, yield_kg_t=13.9),
            calculated(2, "0330", "fuel-sulphur", _HEATER, fuel_g_s=7.5, bound_fraction=0.02),
            calculated(2, "0703", "fuel-benzopyrene", _HEATER, fuel_g_s=7.5, gas_m3_kg=14),
            calculated(
                504,
                "2908",
                "storage-losses",
                material_t_year=38_000,
                loss_pct=0.004,
                hours_year=8760,
            ),
            calculated(
                505,
                "2908",
                "storage-losses",
                material_t_year=31_000,
                loss_pct=0.006,
                hours_year=8760,
            ),
        ]
    },
    "narrative": narrative(
        "Crushed stone and sand arrive by lorry and wait in open stores. A jaw crusher breaks "
        "oversize stone, and a loader fills the feed hoppers. A belt carries the aggregate to a "
        "gas-fired dryer drum, from which it passes hot to the mixer, with mineral powder from "
        "a silo and bitumen from tanks that a diesel heater keeps warm.\n\n"
        "Gases from the drum and mixer pass a cyclone group and a bag filter, whose catch returns "
        "to the mix. Dust also rises from the stores, hoppers and belt, and hydrocarbons from "
        "hot bitumen and from loading. Small repairs are welded in the workshop."
    ),
}
