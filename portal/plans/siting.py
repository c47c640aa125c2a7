"""From a plan to the site that the dispersion engine calculates."""

import math
from collections.abc import Sequence
from typing import Any

from django.conf import settings

from calculations.dispersion.maps import choose_grid
from calculations.dispersion.site import Site
from calculations.messages import InputError, Problem
from calculations.records import parse
from portal.catalogue.extract import Extract
from portal.plans.content import PlanContent
from portal.plans.content.layout import EmissionSource, Layout
from portal.plans.coordinates import Frame, Point
from portal.plans.inventory import Emitted, Stream, emitted_by_source

_PLACES_IN_THE_PLAN = {
    "climate.air_temperature_c": "climate.hottest_c",
    "climate": "climate",
    "sources": "layout.sources",
    "receptors": "layout.receptors",
    "boundary": "layout.boundary",
    "grid": "layout.grid_step_m",
}


def site_of(name: str, plan: PlanContent, catalogue: Extract, streams: Sequence[Stream]) -> Site:
    """The site in local metres, with a grid. Problems name places in the plan."""
    emitted = emitted_by_source(streams)
    layout = in_local_metres(plan)
    backgrounds = {code: entry.mg_m3 for code, entry in catalogue.backgrounds.items()}
    backgrounds |= {figure.code: figure.mg_m3 for figure in plan.background.figures}
    data = {
        "format": "tlve-site/1",
        "name": name,
        "status": plan.enterprise.status,
        "protected_area": plan.background.protected_area,
        "full_background": settings.FULL_BACKGROUND and plan.enterprise.status == "construction",
        "population": plan.background.population,
        "boundary": [(corner.x, corner.y) for corner in layout.boundary] or None,
        "climate": {
            "relief": plan.climate.relief,
            "air_temperature_c": plan.climate.hottest_c,
            "wind_5pct_ms": plan.climate.wind_5pct_ms,
        },
        "substances": [
            entry.model_dump(include={"code", "name", "tlvc_single", "tlvc_daily"})
            | {"background": backgrounds.get(code)}
            for code, entry in catalogue.substances.items()
        ],
        "groups": [
            {
                "code": code,
                "members": [member for member in group.members if member in catalogue.substances],
                "limit": group.limit,
            }
            for code, group in catalogue.groups.items()
        ],
        "sources": [site_source(each, emitted.get(each.number, [])) for each in layout.sources],
        "receptors": [{"id": each.name, "x": each.x, "y": each.y} for each in layout.receptors],
    }
    try:
        return parse(Site, data | {"grid": _grid(parse(Site, data), layout)})
    except InputError as error:
        raise InputError(_placed_in_the_plan(problem) for problem in error.problems) from None


def in_local_metres(plan: PlanContent) -> Layout:
    frame, layout = Frame.of(plan), plan.layout
    if frame is None or layout.system == "local":
        return layout

    def moved(row: Any) -> Any:
        changes = dict(zip(("x", "y"), frame.to_local(row.x, row.y), strict=True))
        if getattr(row, "x2", None) is not None and row.y2 is not None:
            changes["x2"], changes["y2"] = frame.to_local(row.x2, row.y2)
        return row.model_copy(update=changes)

    tables = ("sources", "receptors", "boundary")
    return layout.model_copy(
        update={"system": "local"} | {t: tuple(map(moved, getattr(layout, t))) for t in tables}
    )


def outlet_area_m2(source: EmissionSource) -> float:
    if source.outlet_length_m and source.outlet_width_m:
        return source.outlet_length_m * source.outlet_width_m
    return math.pi * (source.diameter_m or 0) ** 2 / 4


def site_source(source: EmissionSource, emitted: Sequence[Emitted]) -> dict[str, Any]:
    data = source.model_dump(exclude={"number", "name", "flow_m3s"})
    if source.kind == "line" and not source.diameter_m and source.flow_m3s:
        data["flow_m3s"] = source.flow_m3s  # a lantern (7.3)
    elif source.speed_ms is None and source.flow_m3s and outlet_area_m2(source):
        data["speed_ms"] = source.flow_m3s / outlet_area_m2(source)  # 6.2 and 6.59
    emissions = [each.model_dump(exclude={"source"}) for each in emitted]
    return data | {"id": source.number, "emissions": emissions}


def _grid(site: Site, layout: Layout) -> dict[str, float]:
    grid = choose_grid(site).model_dump()
    if radius := layout.grid_radius_m:
        x, y = _centre(site)
        step = grid["step_m"] * 2 * radius / (grid["x_max"] - grid["x_min"])
        grid = {"x_min": x - radius, "x_max": x + radius, "y_min": y - radius, "y_max": y + radius}
        grid["step_m"] = max(1, round(step))
    return grid | {"step_m": layout.grid_step_m or grid["step_m"]}


def _centre(site: Site) -> Point:
    xs, ys = zip(*(corner for source in site.sources for corner in source.corners), strict=True)
    return round((min(xs) + max(xs)) / 2), round((min(ys) + max(ys)) / 2)


def _placed_in_the_plan(problem: Problem) -> Problem:
    for in_site, in_plan in _PLACES_IN_THE_PLAN.items():
        if problem.place.startswith(in_site):
            rest = "" if in_site == "grid" else problem.place.removeprefix(in_site)
            return Problem(in_plan + rest, problem.cause)
    return Problem("releases.rates", problem.cause)
