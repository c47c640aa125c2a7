"""Fictional plants of a few common kinds, each at any place and scale."""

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

RUSTAVI_NAME = "Rustavi boiler house"

_RELEASE = "number name workshop source hours_day hours_year"
_FUEL = "name kind amount heating_value_mj_kg sulphur_pct ash_pct"
_DEVICE = "release code name inlet_g_m3 outlet_g_m3 design_pct actual_pct utilised_pct"
_MEASURED = "Measured at full load (fictional record)"


def _plant(
    at: tuple[float, float], activity: str, product: tuple[str, float, str], sources: list[Data]
) -> Data:
    return {
        "enterprise": enterprise(
            "5 Example Industrial Zone",
            *at,
            activity=activity,
            working_days=300,
            working_hours=24,
            capacities=rows("name amount unit", product),
            products=rows("name amount unit", product),
        ),
        "climate": climate(
            30.5,
            0.8,
            9,
            "11 4 5 15 9 4 10 42",
            "The site lies on level ground, with hot summers and mostly north-west winds. "
            "The figures are for demonstration.",
        ),
        "background": {"population": 30_000},
        "layout": {
            "sources": sources,
            "receptors": rows(
                "name kind x y",
                ("Nearest houses", "settlement", 290, -210),
                ("Clinic", "health", -330, 180),
            ),
            "boundary": rows("x y", (-55, -40), (55, -40), (55, 40), (-55, 40)),
            "grid_step_m": 50,
        },
    }


def boiler_house(at: tuple[float, float], scale: float) -> Data:
    plan = _plant(
        at,
        "Supply of heat and hot water",
        ("Heat", round(52_000 * scale), "mwh_year"),
        [
            stack(1, "Gas boiler stack", (-12, 6), 30, 1.0, 8.4, 135),
            stack(2, "Reserve boiler stack", (14, 6), 24, 0.6, 7.5, 170),
            stack(3, "Fuel oil tank vent", (34, -22), 7, 0.15, 1.2, 45),
        ],
    )
    gas, oil = {"fuel": "Natural gas"}, {"fuel": "Fuel oil", "fine": True}
    gas_g_s, oil_g_s = round(270 * scale), round(70 * scale)
    plan["enterprise"]["fuels"] = rows(
        _FUEL,
        ("Natural gas", "natural_gas", round(3900 * scale), 47.5),
        ("Fuel oil", "fuel_oil", round(160 * scale), 40.2, 1.4, 0.1),
    )
    return plan | {
        "releases": {
            "sources": rows(
                _RELEASE,
                (1, "Gas boilers", "Boiler hall", "e-1", 24, 7200),
                (2, "Reserve oil boiler", "Boiler hall", "e-2", 24, 720),
                (3, "Fuel oil tank", "Fuel store", "e-3", 24, 8760),
            ),
            "rates": rows("release code g_s basis", (3, "2754", 0.004, _MEASURED)),
        },
        "workings": {
            "rates": [
                calculated(
                    1, "0301", "fuel-nitrogen-oxides", gas, fuel_g_s=gas_g_s, yield_kg_t=2.9
                ),
                calculated(1, "0337", "fuel-carbon-monoxide", gas, fuel_g_s=gas_g_s, yield_kg_t=12),
                calculated(
                    2, "0301", "fuel-nitrogen-oxides", oil, fuel_g_s=oil_g_s, yield_kg_t=2.5
                ),
                calculated(2, "0337", "fuel-carbon-monoxide", oil, fuel_g_s=oil_g_s, yield_kg_t=13),
                calculated(2, "0330", "fuel-sulphur", oil, fuel_g_s=oil_g_s, bound_fraction=0.02),
            ]
        },
        "narrative": narrative(
            "Gas boilers heat water for the district. An oil boiler stands in reserve for the "
            "coldest days, and its tank breathes through a vent. Flue gas leaves by two stacks."
        ),
    }


def rustavi() -> Data:
    plan = boiler_house((45.0262, 41.5381), 1)
    del plan["layout"]["grid_step_m"]
    return plan | {"background": {"population": 128_000}}


def crushing_plant(at: tuple[float, float], scale: float) -> Data:
    sources = [
        stack(1, "Crusher filter stack", (-10, 0), 16, 0.6, 11, 30),
        fugitive(2, "Product store", 4, 10, 18, 40, 18, 16),
    ]
    inlet_g_m3 = round(9.6 * scale, 1)
    return _plant(at, "Crushing of stone", ("Aggregate", round(2e5 * scale), "t_year"), sources) | {
        "releases": {
            "sources": rows(
                _RELEASE,
                (1, "Crusher and screens", "Crushing line", "e-1", 16, 4200),
                (500, "Product store", "Yard", "e-2", 24, 8760),
            ),
            "rates": rows(
                "release code g_s basis",
                (1, "2908", round(30 * scale, 1), _MEASURED),
                (500, "2908", round(0.09 * scale, 3), _MEASURED),
            ),
            "devices": rows(
                _DEVICE,
                (1, "2908", "Bag filter", inlet_g_m3, round(0.02 * inlet_g_m3, 3), 99, 98, 100),
            ),
        },
        "narrative": narrative(
            "Quarried stone is crushed and screened under hoods that lead to a bag filter. "
            "The product waits in an open store."
        ),
    }


def paint_shop(at: tuple[float, float], scale: float) -> Data:
    sources = [
        stack(1, "Spray booth exhaust", (0, 8), 15, 0.7, 12, 30),
        fugitive(2, "Shop doors and windows", 4, -15, -10, 15, -10),
    ]
    entries = [
        entry
        for day, litres in (("2020-03-02", 105), ("2020-03-03", 125), ("2020-03-04", 90))
        for entry in rows(
            "day role name volume density voc_fraction",
            (day, "material", "Enamel", round(litres * scale), 1.2, 0.55),
            (day, "thinner", "Thinner", round(litres * scale / 12), 0.86),
        )
    ]
    paint: Data = {"entries": entries, "hours_day": 12, "days_year": 300, "capture_fraction": 0.9}
    product = ("Painted steelwork", round(160_000 * scale), "m2_year")
    return _plant(at, "Coating of metal products", product, sources) | {
        "releases": {
            "sources": rows(
                _RELEASE,
                (1, "Spray booth", "Paint shop", "e-1", 12, 3600),
                (500, "Uncaptured solvent", "Paint shop", "e-2", 12, 3600),
            ),
            "devices": rows(
                _DEVICE,
                (1, "0616", "Carbon adsorber", None, None, 85, 80, 0),
                (1, "0621", "Carbon adsorber", None, None, 85, 80, 0),
            ),
        },
        "workings": {
            "rates": [
                calculated(
                    release, code, "solvent-records", route=route, substance_fraction=part, **paint
                )
                for release, route in ((1, "stack"), (500, "fugitive"))
                for code, part in (("0616", 0.6), ("0621", 0.4))
            ]
        },
        "narrative": narrative(
            "Steelwork is sprayed with enamel in a booth whose air passes a carbon adsorber. "
            "A tenth of the solvent escapes through the doors and windows."
        ),
    }


def food_plant(at: tuple[float, float], scale: float) -> Data:
    sources = [
        stack(1, "Cooker exhaust", (-8, 5), 18, 0.7, 10, 70),
        stack(2, "Smokehouse stack", (20, -8), 11, 0.4, 8, 60),
    ]
    product = ("Smoked and tinned fish", round(3000 * scale), "t_year")
    return _plant(at, "Processing of fish", product, sources) | {
        "releases": {
            "sources": rows(
                _RELEASE,
                (1, "Cookers", "Cannery", "e-1", 16, 4800),
                (2, "Smoking chambers", "Smokehouse", "e-2", 12, 3600),
            ),
            "rates": rows(
                "release code g_s basis fine",
                (1, "0303", round(0.12 * scale, 3), _MEASURED),
                (1, "0333", round(0.004 * scale, 4), _MEASURED),
                (2, "0337", round(0.5 * scale, 2), _MEASURED),
                (2, "0328", round(0.03 * scale, 3), _MEASURED, True),
                (2, "1071", round(0.005 * scale, 4), _MEASURED),
            ),
        },
        "narrative": narrative(
            "Fish is cooked for tinning or smoked over wood chips. Steam from the cookers and "
            "smoke from the chambers leave by separate stacks."
        ),
    }
