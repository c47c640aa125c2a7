"""A GIS or CAD file's shapes as a plan's boundary, sources or sensitive places."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from calculations.coordinates import EPSG
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.accounts.models import User
from portal.plans import actions
from portal.plans.checks.placement import FAR_FROM_POSITION_M
from portal.plans.content import PlanContent
from portal.plans.content.layout import RECEPTOR_KINDS, Layout
from portal.plans.coordinates import Frame
from portal.plans.gis_reading import GisFeature, read_gis
from portal.plans.models import Plan
from portal.web.record_fields import read_number

TARGETS = {
    "boundary": _("Site boundary"),
    "sources": _("Emission sources"),
    "zones": _("Sensitive places"),
}
_OUTLET = ("height_m", "diameter_m", "speed_ms", "flow_m3s", "temperature_c")
_MOST_CORNERS = 200

Row = dict[str, Any]


def import_map(
    user: User,
    plan: Plan,
    file: bytes,
    target: str,
    version: str,
    *,
    system: str = "",
    layer: str = "",
) -> Plan:
    """All or nothing. The boundary is replaced, and a source or place of the same name is moved."""
    actions.require_preparer(user, plan)
    content = plan.content
    if (frame := Frame.of(content)) is None:
        raise refusal("file", _("First give the facility's position, in the enterprise's section."))
    features = _of_layer(read_gis(file), layer)
    features = [replace(each, shape=_in_local_metres(each, frame, system)) for each in features]
    data = content.layout.model_dump()
    add = {"boundary": _add_boundary, "sources": _add_sources, "zones": _add_zones}[target]
    add(data, features, frame)
    try:
        layout = parse(Layout, data)
    except InputError as error:
        text = _("{place}: {cause}")
        raise InputError(
            Problem("file", message(text, place=p.place, cause=p.cause)) for p in error.problems
        ) from None
    changed: PlanContent = content.model_copy(update={"layout": layout})
    return actions.replace_content(user, plan, changed, version)


def _of_layer(features: list[GisFeature], layer: str) -> list[GisFeature]:
    layers = ", ".join(sorted({each.layer for each in features}))[:300]
    chosen = [each for each in features if not layer or each.layer.casefold() == layer.casefold()]
    if not features:
        raise refusal("file", _("The file holds no shape."))
    if not chosen:
        raise refusal("layer", _("The file has no such layer. It has: {layers}."), layers=layers)
    return chosen


@lru_cache(maxsize=16)
def _transformer(crs: str, epsg: int) -> Transformer:
    return Transformer.from_crs(crs, epsg, always_xy=True)


def _in_local_metres(feature: GisFeature, frame: Frame, system: str) -> shapely.Geometry:
    """A system that the user names outranks the file's, since GeoJSON always claims degrees."""
    crs = f"EPSG:{EPSG[system]}" if system in EPSG else feature.crs
    if system != "local" and crs is None:
        raise refusal("system", _("The file does not name its coordinate system. Choose it here."))
    shape = feature.shape
    if system != "local":
        try:
            to_grid = _transformer(crs, frame.plane.epsg)
        except ProjError:
            raise refusal(
                "system", _("The file's coordinate system is unknown. Choose it here.")
            ) from None
        shape = shapely.transform(
            shape, lambda xy: np.column_stack(to_grid.transform(*xy.T)) - frame.origin
        )
    if not (np.abs(shapely.get_coordinates(shape)) < FAR_FROM_POSITION_M).all():
        cause = _(
            "Shape {number} lies over 20 km from the facility. Are the system and the units right?"
        )
        raise refusal("system", cause, number=feature.number)
    return shape


def _at(point: Sequence[float], frame: Frame, suffix: str = "") -> Row:
    """In the system that the plan's tables are typed in."""
    x, y = point if frame.system == "local" else frame.to_world(point[0], point[1], frame.system)
    digits = 7 if frame.system == "geographic" else 2
    return {f"x{suffix}": round(x, digits), f"y{suffix}": round(y, digits)}


def _parts(feature: GisFeature) -> Iterator[shapely.Geometry]:
    """CAD draws an outline as a closed line."""
    for part in shapely.get_parts(shapely.get_parts(feature.shape)):
        is_outline = part.geom_type == "LineString" and part.is_closed and len(part.coords) > 3
        yield shapely.Polygon(part.coords) if is_outline else part


def _corners(polygon: shapely.Polygon, frame: Frame) -> list[Row]:
    ring, tolerance_m = polygon.exterior, 0.05
    while len(ring.coords) > _MOST_CORNERS:
        ring, tolerance_m = polygon.simplify(tolerance_m).exterior, 2 * tolerance_m
    return [_at(corner, frame) for corner in ring.coords[:-1]]


def _add_boundary(layout: Row, features: Sequence[GisFeature], frame: Frame) -> None:
    outlines = [(each, part) for each in features for part in _parts(each) if part.area]
    if len(outlines) != 1:
        cause = _(
            "A boundary is one outline, and the file has {count}. "
            "Choose among its layers: {layers}."
        )
        layers = ", ".join(sorted({each.layer for each in features}))[:300]
        raise refusal("layer", cause, count=len(outlines), layers=layers)
    layout["boundary"] = _corners(outlines[0][1], frame)


def _add_zones(layout: Row, features: Sequence[GisFeature], frame: Frame) -> None:
    added: dict[str, list[Row]] = {"receptors": [], "zones": []}
    names: set[str] = set()
    for feature in features:
        if (kind := feature.values.get("kind", "settlement")) not in RECEPTOR_KINDS:
            cause = _("Shape {number}: its kind is {given}, and must be one of {kinds}.")
            raise refusal(
                "file",
                cause,
                number=feature.number,
                given=kind[:50],
                kinds=", ".join(RECEPTOR_KINDS),
            )
        stem = " ".join(feature.values.get("name", feature.layer).split())[:190]
        for part in _parts(feature):
            name = next(
                n for i in count(1) if (n := stem if i == 1 else f"{stem} {i}") not in names
            )
            names.add(name)
            if part.geom_type == "Point":
                added["receptors"].append({"name": name, "kind": kind} | _at(part.coords[0], frame))
            else:  # a line, such as a street of houses, gets a width
                polygon = part if part.area else part.buffer(1, quad_segs=1)
                added["zones"] += [
                    {"name": name, "kind": kind} | each for each in _corners(polygon, frame)
                ]
    for table, rows in added.items():
        layout[table] = [*(row for row in layout[table] if row["name"] not in names), *rows]


def _add_sources(layout: Row, features: Sequence[GisFeature], frame: Frame) -> None:
    sources = {row["number"]: row for row in layout["sources"]}
    free = (name for n in count(1) if (name := f"e-{n}") not in sources)
    seen = set()
    for feature in features:
        values, parts = feature.values, list(_parts(feature))
        named = values.get("name", "")
        number = (
            values.get("number")
            or values.get("source")
            or (named if named in sources else next(free))
        )
        if len(parts) != 1 or number in seen:
            cause = _(
                "Shape {number}: source {id} must be one point, one straight line or one outline."
            )
            raise refusal("file", cause, number=feature.number, id=number[:50])
        seen.add(number)
        row = sources.get(number, {"number": number, "name": named}) | _figures(feature)
        if row.get("height_m") is None:
            cause = _("Shape {number} is a new source, and needs a field height_m, in metres.")
            raise refusal("file", cause, number=feature.number)
        sources[number] = (
            row | {"x2": None, "y2": None, "width_m": None} | _shape(feature, parts[0], frame)
        )
    layout["sources"] = list(sources.values())


def _figures(feature: GisFeature) -> Row:
    """A Shapefile cuts the names of its fields to ten letters."""
    figures = {}
    for field in _OUTLET:
        if text := feature.values.get(field) or feature.values.get(field[:10]):
            try:
                figures[field] = read_number(text)
            except InputError as error:
                cause = _("Shape {number}, field {field}: {cause}")
                raise refusal(
                    "file", cause, number=feature.number, field=field, cause=error.problems[0].cause
                ) from None
    return figures


def _shape(feature: GisFeature, part: shapely.Geometry, frame: Frame) -> Row:
    if part.geom_type == "Point":
        return {"kind": "point"} | _at(part.coords[0], frame)
    if part.area:
        a, b, c, d = np.array(shapely.oriented_envelope(part).exterior.coords[:4])
        if math.dist(a, b) < math.dist(b, c):
            a, b, c, d = b, c, d, a
        ends = _at(((a + d) / 2).tolist(), frame) | _at(((b + c) / 2).tolist(), frame, "2")
        return {"kind": "area", "width_m": round(math.dist(b, c), 2)} | ends
    start, end = part.coords[0], part.coords[-1]
    if part.length > 1.02 * math.dist(start, end):
        raise refusal(
            "file", _("Shape {number} bends. Split it into straight lines."), number=feature.number
        )
    return {"kind": "line"} | _at(start, frame) | _at(end, frame, "2")
