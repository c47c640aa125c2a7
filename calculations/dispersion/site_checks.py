"""What a site must satisfy beyond the range of each field, and the limits on its work."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import shapely

from calculations.dispersion.geometry import LINE_DISTANCE_M, shape_of
from calculations.dispersion.modes import MAX_MODES, mode_names
from calculations.dispersion.site_data import SiteData
from calculations.dispersion.site_fields import (
    MAX_NODES,
    MAX_RECEPTORS,
    MAX_SOURCES,
    MAX_SPAN_M,
    MAX_SUBSTANCES,
    problem_at,
    repeats,
)
from calculations.dispersion.source import MIN_LENGTH_M, outlet_problems, shape_problems
from calculations.dispersion.workload import work_at_a_node, work_at_places
from calculations.messages import Message, Problem, refusal
from calculations.messages import gettext_noop as _

__all__ = [
    "GEORGIA_DEGREES",
    "MAX_FIELD_VALUES",
    "MAX_NODES",
    "MAX_RECEPTORS",
    "MAX_SOURCES",
    "MAX_SPAN_M",
    "MAX_SUBSTANCES",
    "MAX_WORK",
    "MIN_LENGTH_M",
    "looks_like_degrees",
    "outlet_problems",
    "refuse_long_lists",
    "shape_problems",
    "site_problems",
]

MAX_FIELD_VALUES = 10_000_000
MAX_WORK = 10**10
GEORGIA_DEGREES = (39.8, 40.9, 46.9, 43.7)  # west, south, east and north, with a margin

_CROSSED = _("The outline crosses itself or has no area. List its corners in order.")


def refuse_long_lists(data: dict[str, Any]) -> None:
    """Refuse an oversized list before any of its entries is read."""
    for key, most, advice in (
        ("sources", MAX_SOURCES, _("Merge like stacks with count, or into a line or an area.")),
        ("receptors", MAX_RECEPTORS, _("Keep the nearest places, and use a grid for the rest.")),
        ("substances", MAX_SUBSTANCES, _("List only those that the site emits.")),
    ):
        if isinstance(entries := data.get(key), list | tuple) and len(entries) > most:
            raise refusal(
                key,
                _("There are {count:,} entries, and the limit is {most:,}. {advice}"),
                count=len(entries),
                most=most,
                advice=Message(advice),
            )


def site_problems(site: SiteData) -> list[Problem]:
    faults = [*_naming_problems(site), *_degree_problems(site), *_layout_problems(site)]
    return faults or list(_size_problems(site))


def _naming_problems(site: SiteData) -> Iterator[Problem]:
    yield from repeats("substances[{}].code", (each.code for each in site.substances))
    yield from repeats("groups[{}].code", (each.code for each in site.groups))
    yield from repeats("sources[{}].id", (each.id for each in site.sources))
    if len(mode_names(site.sources)) > MAX_MODES:
        cause = _("A site may have at most {most} operating modes.")
        yield problem_at("sources", cause, most=MAX_MODES)
    yield from repeats("receptors[{}].id", (each.id for each in site.receptors))
    place_ids = {each.id for each in site.receptors}
    yield from repeats("zones[{}].id", (each.id for each in site.zones))
    for i, zone in enumerate(site.zones):
        if zone.id in place_ids:
            yield problem_at(f"zones[{i}].id", _("{name} is listed twice."), name=zone.id)
    known = {substance.code for substance in site.substances}
    for i, group in enumerate(site.groups):
        if group.code in known:
            yield problem_at(
                f"groups[{i}].code", _("{code} is already a substance's code."), code=group.code
            )
        yield from repeats(f"groups[{i}].members[{{}}]", group.members)
        for j, code in enumerate(group.members):
            if code not in known:
                yield problem_at(
                    f"groups[{i}].members[{j}]", _("{code} is not among the substances."), code=code
                )
    for i, source in enumerate(site.sources):
        for j, emission in enumerate(source.emissions):
            if emission.code not in known:
                yield problem_at(
                    f"sources[{i}].emissions[{j}].code",
                    _("Source {id}: {code} is not among the substances."),
                    id=source.id,
                    code=emission.code,
                )


def looks_like_degrees(points: Collection[tuple[float, float]]) -> bool:
    """Whether these are longitudes and latitudes in Georgia, in either order, and not metres.

    One point alone could be either, unless it is given more finely than to a centimetre.
    """
    west, south, east, north = GEORGIA_DEGREES
    in_georgia = any(
        all(west <= point[i] <= east and south <= point[1 - i] <= north for point in points)
        for i in (0, 1)
    )
    if not points or not in_georgia:
        return False
    spread = max(max(axis) - min(axis) for axis in zip(*points, strict=True))
    return spread < 0.2 and (spread > 0 or any(round(x, 2) != x for x in next(iter(points))))


def _degree_problems(site: SiteData) -> Iterator[Problem]:
    """Read as metres, degrees would put every source and every house on one spot."""
    sources = [end for each in site.sources for end in ((each.x, each.y), each.end)]
    outlines = {f"zones[{i}].outline": each.outline for i, each in enumerate(site.zones)}
    for place, points in (
        ("sources[0].x", sources),
        ("receptors[0].x", [(each.x, each.y) for each in site.receptors]),
        ("boundary", site.boundary),
        *outlines.items(),
    ):
        if points and looks_like_degrees(points):
            yield problem_at(
                place,
                _(
                    "{x:.10g}, {y:.10g} looks like degrees of longitude and latitude, and metres "
                    "are expected. Convert the coordinates, or name their system."
                ),
                x=points[0][0],
                y=points[0][1],
            )


def _layout_problems(site: SiteData) -> Iterator[Problem]:
    """Great distances come from mixing local and UTM coordinates, and would pass any plant."""
    first = site.sources[0]
    origin = shapely.Point(first.x, first.y)
    shapes = [shape_of(source) for source in site.sources]
    places = [
        *((f"sources[{i}].x", each.id, shapes[i]) for i, each in enumerate(site.sources)),
        *(
            (f"receptors[{i}].x", each.id, shapely.Point(each.x, each.y))
            for i, each in enumerate(site.receptors)
        ),
    ]
    for i, zone in enumerate(site.zones):
        if not zone.outlines:
            continue
        corners = np.concatenate(zone.outlines)
        farthest = corners[np.hypot(*(corners - (first.x, first.y)).T).argmax()]
        places.append((f"zones[{i}].outline", zone.id, shapely.Point(farthest)))
        if zone.outline and not shapely.Polygon(zone.outline).is_valid:
            yield problem_at(f"zones[{i}].outline", _CROSSED)
    if site.boundary:
        places.append(("boundary", "boundary", shapely.MultiPoint(site.boundary)))
    if grid := site.grid:
        x, y = min(max(first.x, grid.x_min), grid.x_max), min(max(first.y, grid.y_min), grid.y_max)
        places.append(("grid", "grid", shapely.Point(x, y)))
    for place, name, shape in places:
        if (distance_m := origin.hausdorff_distance(shape)) > MAX_SPAN_M:
            yield problem_at(
                place,
                _(
                    "{name} lies {km:,.0f} km from source {id}, and the method reaches {most} km. "
                    "Are both in the same coordinates, in metres?"
                ),
                name=name,
                km=distance_m / 1000,
                id=first.id,
                most=MAX_SPAN_M // 1000,
            )
    if site.boundary is None:
        return
    boundary = shapely.Polygon(site.boundary)
    if not boundary.is_valid:
        yield problem_at("boundary", _CROSSED)
        return
    for i, source in enumerate(site.sources):
        outside_m = boundary.distance(shapely.points(source.corners)).max()
        if outside_m >= LINE_DISTANCE_M:
            yield problem_at(
                f"sources[{i}].x",
                _("Source {id} lies {metres:,.0f} m outside the boundary. Correct one of them."),
                id=source.id,
                metres=float(outside_m),
            )


def _size_problems(site: SiteData) -> Iterator[Problem]:
    fields = work_at_a_node(site)
    nodes = site.grid.nodes if site.grid else 0
    if nodes * len(fields) > MAX_FIELD_VALUES:
        yield problem_at(
            "grid.step_m",
            _(
                "{fields} substances and groups on {nodes:,} nodes make more than {most:,} values. "
                "Use a longer step or a smaller grid."
            ),
            fields=len(fields),
            nodes=nodes,
            most=MAX_FIELD_VALUES,
        )
    elif (work := sum(fields) * nodes + work_at_places(site)) > MAX_WORK:
        yield problem_at(
            "grid.step_m" if site.grid else "sources",
            _(
                "This run is {times:.1f} times the largest allowed, counted as emissions × nodes. "
                "Use a longer step, a smaller grid or fewer sources."
            ),
            times=work / MAX_WORK,
        )
