"""Small sites for the tests of this package."""

import json
from pathlib import Path

from calculations.dispersion.site import Site
from calculations.records import parse
from tests.benchmarks.dispersion_sites import site_of

BOILER_HOUSE = Path(__file__).parents[3] / "examples" / "boiler-house.json"

# OND-86, Appendix 3, Example 1: at 12 g/s, Cm = 0.18642 mg/m³ at 430.40 m and 2.2202 m/s.
STACK = {"x": 0, "y": 0, "height_m": 35, "diameter_m": 1.4, "speed_ms": 7, "temperature_c": 125}
CM_PER_G_S = 0.18642 / 12
SCHOOL = {"id": "school", "x": 430.4, "y": 0}


def boiler_house():
    return json.loads(BOILER_HOUSE.read_text())


def emitting(source=STACK, /, **rates):
    return {**source, "emissions": [{"code": code, "g_s": g_s} for code, g_s in rates.items()]}


def make_site(*sources, background=0, **more):
    """Every substance has a TLVC of 0.5 mg/m³."""
    codes = sorted({emission["code"] for source in sources for emission in source["emissions"]})
    data = site_of(sources, codes=codes or ["a"])
    for substance in data["substances"]:
        substance["background"] = background
    return parse(Site, data | more)


def square_grid(half_m, step_m):
    return {"x_min": -half_m, "x_max": half_m, "y_min": -half_m, "y_max": half_m, "step_m": step_m}
