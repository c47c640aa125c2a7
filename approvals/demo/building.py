"""Shorthand for writing the demo's plans."""

import math
from typing import Any

from approvals.demo.cast import MARKER
from approvals.demo.sketches import drawings_for
from calculations.records import parse
from portal.accounts.models import User
from portal.catalogue.models import Municipality
from portal.plans import actions
from portal.plans.content import PlanContent
from portal.plans.content.surroundings import WIND_ROSE_POINTS
from portal.plans.models import Plan

Data = dict[str, Any]

REFERENCES = (
    "Technical Regulations for Calculating Threshold Limit Values of Emission of Harmful "
    "Substances into the Ambient Air. Government of Georgia, Resolution 408, 2013.\n"
    "OND-86: Method for calculating concentrations of harmful substances in ambient air, 1987.\n"
    "The enterprise's equipment records (fictional)."
)


def rows(header: str, *values: tuple[Any, ...]) -> list[Data]:
    return [dict(zip(header.split(), row, strict=False)) for row in values]


def stack(number: int, name: str, at: tuple[float, float], *outlet: float) -> Data:
    height_m, diameter_m, speed_ms, temperature_c = outlet
    return {
        "number": f"e-{number}",
        "name": name,
        "x": at[0],
        "y": at[1],
        "height_m": height_m,
        "diameter_m": diameter_m,
        "speed_ms": speed_ms,
        "flow_m3s": round(math.pi * diameter_m**2 / 4 * speed_ms, 3),
        "temperature_c": temperature_c,
    }


def fugitive(number: int, name: str, height_m: float, *place: float) -> Data:
    """`place` is x and y, then the far end for a line, then the width for an area."""
    kind = {2: "point", 4: "line", 5: "area"}[len(place)]
    shape = dict(zip(("x", "y", "x2", "y2", "width_m"), place, strict=False))
    return {"number": f"e-{number}", "name": name, "kind": kind, "height_m": height_m, **shape}


def calculated(
    release: int, code: str, method: str, fuel: Data | None = None, **inputs: Any
) -> Data:
    return {"release": release, "code": code, "method": method, "inputs": inputs, **(fuel or {})}


def enterprise(address: str, longitude: float, latitude: float, **particulars: Any) -> Data:
    return {
        "address": address,
        "head_name": "Giorgi Placeholdze",
        "head_phone": "+995 32 000 00 00",
        "head_email": f"plant@{MARKER}",
        "position_system": "geographic",
        "position_x": longitude,
        "position_y": latitude,
        **particulars,
    }


def climate(hottest_c: float, coldest_c: float, wind_ms: float, rose: str, text: str) -> Data:
    frequencies = dict(zip(WIND_ROSE_POINTS, map(float, rose.split()), strict=True))
    temperatures = {"hottest_c": hottest_c, "coldest_c": coldest_c}
    return {**temperatures, "wind_5pct_ms": wind_ms, **frequencies, "description": text}


def narrative(process: str) -> Data:
    return {"language": "en", "process": process, "references": REFERENCES}


def add_plan(user: User, name: str, municipality: str, data: Data) -> Plan:
    """A facility of the user's operator, with this content and sketches to match."""
    plan = actions.add_facility(
        user, user.seats[0].organisation, name, Municipality.objects.get(name=municipality)
    )
    content = parse(PlanContent, data)
    content = content.model_copy(update={"drawings": drawings_for(plan.facility, content.layout)})
    return actions.replace_content(user, plan, content, actions.version_of(plan.content))
