"""What a site must satisfy beyond the range of each field, and the limits on its size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import shapely

from calculations.dispersion.geometry import LINE_DISTANCE_M
from calculations.dispersion.workload import work_at_a_node, work_at_places
from calculations.messages import Message, Problem, message, refusal
from calculations.messages import gettext_noop as _

if TYPE_CHECKING:
    from calculations.dispersion.site import Site, Source

MAX_SOURCES = 5_000
MAX_SUBSTANCES = 500
MAX_RECEPTORS = 2_000
MAX_NODES = 2_001**2
MAX_FIELD_VALUES = 10_000_000
MAX_WORK = 10**10
MAX_SPAN_M = 100_000  # OND-86 does not reach farther
MIN_LENGTH_M = 0.01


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


def shape_problems(source: Source) -> Iterator[Problem]:
    """The fields that each kind of source needs, and those that it cannot have."""
    required = {"point": (), "line": ("x2", "y2"), "area": ("x2", "y2", "width_m")}[source.kind]
    foreign = {
        "point": ("x2", "y2", "width_m", "flow_m3s"),
        "line": ("width_m", "outlet_length_m", "outlet_width_m"),
        "area": ("flow_m3s", "outlet_length_m", "outlet_width_m"),
    }[source.kind]
    missing = [name for name in required if getattr(source, name) is None]
    for name in missing:
        yield _problem(name, _("A source of kind {kind} needs this."), kind=source.kind)
    for name in foreign:
        if getattr(source, name) is not None:
            yield _problem(name, _("A source of kind {kind} cannot have this."), kind=source.kind)
    if source.kind != "point" and source.count != 1:
        yield _problem("count", _("A source of kind {kind} cannot have this."), kind=source.kind)
    if required and not missing and source.length_m < MIN_LENGTH_M:
        yield _problem("x2", _("Both ends lie at one place. Move one, or make this a point."))
    yield from _repeats("emissions[{}].code", (emission.code for emission in source.emissions))


def outlet_problems(source: Source) -> Iterator[Problem]:
    """An outlet is described in one way, and whole."""
    sides = {"outlet_length_m": source.outlet_length_m, "outlet_width_m": source.outlet_width_m}
    rectangular = source.kind == "point" and any(sides.values())
    lantern = source.kind == "line" and source.flow_m3s is not None
    if rectangular:
        for name in (name for name, side in sides.items() if side is None):
            yield _problem(name, _("A rectangular outlet needs both its length and its width."))
    if source.diameter_m and rectangular:
        yield _problem("diameter_m", _("Give the diameter or the outlet's sides, not both."))
    if source.diameter_m and lantern:
        yield _problem(
            "diameter_m", _("Give the flow of a lantern or the diameter of one outlet, not both.")
        )
    if lantern and not source.speed_ms:
        yield _problem("speed_ms", _("A lantern needs an exit speed above 0."))
    elif (source.diameter_m or rectangular) and source.speed_ms is None:
        yield _problem("speed_ms", _("An outlet needs its exit speed."))
    if source.speed_ms and not (source.diameter_m or rectangular or lantern):
        yield _problem(
            "diameter_m",
            _("An exit speed needs the outlet's size. For a fugitive source leave both out."),
        )


def site_problems(site: Site) -> list[Problem]:
    return [*_naming_problems(site), *_layout_problems(site)] or list(_size_problems(site))


def _naming_problems(site: Site) -> Iterator[Problem]:
    yield from _repeats("substances[{}].code", (each.code for each in site.substances))
    yield from _repeats("groups[{}].code", (each.code for each in site.groups))
    yield from _repeats("sources[{}].id", (each.id for each in site.sources))
    yield from _repeats("receptors[{}].id", (each.id for each in site.receptors))
    known = {substance.code for substance in site.substances}
    for i, group in enumerate(site.groups):
        if group.code in known:
            yield _problem(
                f"groups[{i}].code", _("{code} is already a substance's code."), code=group.code
            )
        yield from _repeats(f"groups[{i}].members[{{}}]", group.members)
        for j, code in enumerate(group.members):
            if code not in known:
                yield _problem(
                    f"groups[{i}].members[{j}]", _("{code} is not among the substances."), code=code
                )
    for i, source in enumerate(site.sources):
        for j, emission in enumerate(source.emissions):
            if emission.code not in known:
                yield _problem(
                    f"sources[{i}].emissions[{j}].code",
                    _("Source {id}: {code} is not among the substances."),
                    id=source.id,
                    code=emission.code,
                )


def _layout_problems(site: Site) -> Iterator[Problem]:
    """Great distances come from mixing local and UTM coordinates, and would pass any plant."""
    first = site.sources[0]
    origin = shapely.Point(first.x, first.y)
    shapes = [shapely.MultiPoint(source.corners) for source in site.sources]
    places = [
        *((f"sources[{i}].x", each.id, shapes[i]) for i, each in enumerate(site.sources)),
        *(
            (f"receptors[{i}].x", each.id, shapely.Point(each.x, each.y))
            for i, each in enumerate(site.receptors)
        ),
    ]
    if site.boundary:
        places.append(("boundary", "boundary", shapely.MultiPoint(site.boundary)))
    if grid := site.grid:
        x, y = min(max(first.x, grid.x_min), grid.x_max), min(max(first.y, grid.y_min), grid.y_max)
        places.append(("grid", "grid", shapely.Point(x, y)))
    for place, name, shape in places:
        if (distance_m := origin.hausdorff_distance(shape)) > MAX_SPAN_M:
            yield _problem(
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
        yield _problem(
            "boundary", _("The outline crosses itself or has no area. List its corners in order.")
        )
        return
    for i, source in enumerate(site.sources):
        outside_m = boundary.distance(shapely.points(source.corners)).max()
        if outside_m >= LINE_DISTANCE_M:
            yield _problem(
                f"sources[{i}].x",
                _("Source {id} lies {metres:,.0f} m outside the boundary. Correct one of them."),
                id=source.id,
                metres=float(outside_m),
            )


def _size_problems(site: Site) -> Iterator[Problem]:
    fields = work_at_a_node(site)
    nodes = site.grid.nodes if site.grid else 0
    if nodes * len(fields) > MAX_FIELD_VALUES:
        yield _problem(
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
        yield _problem(
            "grid.step_m" if site.grid else "sources",
            _(
                "This run is {times:.1f} times the largest allowed, counted as emissions × nodes. "
                "Use a longer step, a smaller grid or fewer sources."
            ),
            times=work / MAX_WORK,
        )


def _repeats(place: str, names: Iterable[str]) -> Iterator[Problem]:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            yield _problem(place.format(index), _("{name} is listed twice."), name=name)
        seen.add(name)


def _problem(place: str, template: str, **values: str | int | float) -> Problem:
    return Problem(place, message(template, **values))
