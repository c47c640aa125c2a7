"""From a plan to the site that the dispersion engine calculates."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import shapely
from django.conf import settings
from django.utils import translation

from calculations.dispersion.maps import choose_grid
from calculations.dispersion.pollutants import background_by_population
from calculations.dispersion.site import Site, Source
from calculations.dispersion.substance_list import SUSPENDED_PARTICLES
from calculations.messages import InputError, Problem
from calculations.records import parse
from portal.catalogue.extract import Extract, SubstanceEntry
from portal.plans.content import PlanContent
from portal.plans.content.layout import (
    PLACED_TABLES,
    RECEPTOR_KINDS,
    Corner,
    EmissionSource,
    Layout,
    Receptor,
)
from portal.plans.coordinates import Frame, Point
from portal.plans.inventory import Emitted, Fraction, Stream, emitted_by_source

STATED = "stated"
_PLACES_IN_THE_PLAN = {
    "climate.air_temperature_c": "climate.hottest_c",
    "climate": "climate",
    "sources": "layout.sources",
    "receptors": "layout.receptors",
    "zones": "layout.zones",
    "boundary": "layout.boundary",
    "grid": "layout.grid_step_m",
}


def site_of(
    name: str,
    plan: PlanContent,
    catalogue: Extract,
    streams: Sequence[Stream],
    mapped: Mapping[str, Sequence[Any]] | None = None,
) -> Site:
    """The site in local metres, with a grid. Problems name places in the plan.

    `mapped` has the outlines of the map's sensitive places, by kind.
    """
    emitted = emitted_by_source(streams)
    layout = in_local_metres(plan)
    backgrounds = {code: entry.mg_m3 for code, entry in catalogue.backgrounds.items()}
    backgrounds |= {figure.code: figure.mg_m3 for figure in plan.background.figures}
    substances = catalogue.substances | _companions(catalogue, backgrounds, plan)
    data: dict[str, Any] = {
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
        "full_group_background": settings.FULL_GROUP_BACKGROUND,
        "total_dust": settings.TOTAL_DUST,
        "substances": [
            entry.for_a_site.model_dump() | {"background": backgrounds.get(code)}
            for code, entry in substances.items()
        ],
        "groups": [
            {"code": code, "members": members, "limit": group.limit}
            for code, group in (catalogue.groups | catalogue.background_groups).items()
            if len(members := [each for each in group.members if each in substances]) > 1
        ],
        "sources": [site_source(each, emitted.get(each.number, [])) for each in layout.sources],
        "receptors": [{"id": each.name, "x": each.x, "y": each.y} for each in layout.receptors],
        "zones": _zones(plan, layout, mapped or {}),
        "doubts": [],
    }
    try:
        without_zones = parse(
            Site, data | {"zones": [z for z in data["zones"] if "parts" not in z]}
        )
        return parse(Site, data | {"grid": _grid(without_zones, layout)})
    except InputError as error:
        raise InputError(_placed_in_the_plan(problem) for problem in error.problems) from None


def _companions(
    catalogue: Extract, backgrounds: dict[str, float], plan: PlanContent
) -> dict[str, SubstanceEntry]:
    """Substances that the plant does not emit, but whose background or TLVC a sum needs."""
    groups = (catalogue.groups | catalogue.background_groups).values()
    population = plan.background.population or 0
    needed = {
        code
        for group in groups
        for code in group.members
        if backgrounds.get(code) or background_by_population(code, population)
    }
    if sum(each.particulate for each in catalogue.substances.values()) > 1:
        needed.add(SUSPENDED_PARTICLES)
    return {code: each for code, each in catalogue.companions.items() if code in needed}


def _zones(
    plan: PlanContent, layout: Layout, mapped: Mapping[str, Sequence[Any]]
) -> list[dict[str, Any]]:
    zones: list[dict[str, Any]] = [
        {"id": name, "outline": [(corner.x, corner.y) for corner in corners]}
        for name, corners in layout.outlines.items()
    ]
    names = zone_names(plan)
    zones += [{"id": names[kind], "parts": parts} for kind, parts in mapped.items() if parts]
    if (distance_m := plan.enterprise.settlement_distance_m) is not None:
        zones.append({"id": names[STATED], "distance_m": distance_m})
    return zones


def zone_names(plan: PlanContent) -> dict[str, str]:
    """Of the zones that the operator did not name: each kind on the map, and `STATED`."""
    with translation.override(plan.narrative.language):
        on_the_map = translation.gettext("{kind} on the map")
        names = {
            kind: on_the_map.format(kind=translation.gettext(label))
            for kind, label in RECEPTOR_KINDS.items()
        }
        names[STATED] = translation.gettext("Populated area at the stated distance")
    taken = {each.name for each in (*plan.layout.receptors, *plan.layout.zones)}
    for key in names:
        while names[key] in taken:
            names[key] += "′"
    return names


def listed_settlement_m(layout: Layout) -> float | None:
    """From the boundary to the nearest populated area that a layout in local metres lists."""
    outlines = {each.name: [each] for each in layout.receptors} | layout.outlines
    places, fence = [_shape(outlines[name]) for name in layout.settlements], fence_of(layout)
    return float(shapely.distance(fence, places).min()) if places and fence else None


def fence_of(layout: Layout) -> shapely.Geometry | None:
    """The boundary, or else the sources' hull, of a layout that may not be sound yet."""
    if layout.boundary:
        shape = _shape(layout.boundary)
        return shape if shape.is_valid else shape.convex_hull
    sources = (Source.model_construct(**site_source(each, ())) for each in layout.sources)
    corners = [xy for each in sources for xy in _corners(each)]
    return shapely.MultiPoint(corners).convex_hull if corners else None


def _corners(source: Source) -> list[Point]:
    return source.corners if source.length_m else [(source.x, source.y)]


def _shape(corners: Sequence[Corner | Receptor]) -> shapely.Geometry:
    points = [(corner.x, corner.y) for corner in corners]
    return shapely.Polygon(points) if len(points) > 2 else shapely.MultiPoint(points)


def in_local_metres(plan: PlanContent) -> Layout:
    frame, layout = Frame.of(plan), plan.layout
    if frame is None or layout.system == "local":
        return layout

    def moved(row: Any) -> Any:
        changes = dict(zip(("x", "y"), frame.to_local(row.x, row.y), strict=True))
        if getattr(row, "x2", None) is not None and row.y2 is not None:
            changes["x2"], changes["y2"] = frame.to_local(row.x2, row.y2)
        return row.model_copy(update=changes)

    return layout.model_copy(
        update={"system": "local"}
        | {t: tuple(map(moved, getattr(layout, t))) for t in PLACED_TABLES}
    )


def outlet_area_m2(source: EmissionSource) -> float:
    if source.outlet_length_m and source.outlet_width_m:
        return source.outlet_length_m * source.outlet_width_m
    return math.pi * (source.diameter_m or 0) ** 2 / 4


def flow_m3s(source: EmissionSource) -> float:
    """The gas that leaves by all of a point source's stacks, or by a lantern. 0 if unknown."""
    if source.kind != "point":
        return 0 if source.diameter_m else source.flow_m3s or 0
    return source.count * (outlet_area_m2(source) * (source.speed_ms or 0) or source.flow_m3s or 0)


def site_source(source: EmissionSource, emitted: Sequence[Emitted]) -> dict[str, Any]:
    data = source.model_dump(exclude={"number", "name", "flow_m3s", "height_today_m"})
    if source.kind == "line" and not source.diameter_m and source.flow_m3s:
        data["flow_m3s"] = source.flow_m3s  # a lantern (7.3)
    elif source.speed_ms is None and source.flow_m3s and outlet_area_m2(source):
        data["speed_ms"] = source.flow_m3s / outlet_area_m2(source)  # 6.2 and 6.59
    emissions = [
        {"code": each.code, "g_s": part.g_s, "t_year": part.t_year, "settling": part.settling}
        | ({"modes": part.modes} if isinstance(part, Fraction) and part.modes else {})
        for each in emitted
        for part in each.fractions or (each,)
    ]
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
            rest = "" if in_site in ("grid", "zones") else problem.place.removeprefix(in_site)
            return Problem(in_plan + rest, problem.cause)
    return Problem("releases.rates", problem.cause)
