"""Coordinates that put things in the wrong place."""

import math
import statistics
from collections.abc import Iterator

import shapely

from calculations.coordinates import from_pulkovo, has_pulkovo_zone, zone_meant
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from calculations.records import Record
from portal.plans.checks.finding import Severity, at, check
from portal.plans.content.layout import PLACED_TABLES
from portal.plans.coordinates import Point, distance_km, is_in_georgia
from portal.plans.derived import Derived
from portal.plans.siting import listed_settlement_m

FAR_FROM_BOUNDARY_M = 50
FAR_FROM_OTHERS_M = 3000
FAR_FROM_POSITION_M = 20_000
FAR_FROM_SEAT_KM = 45
PULKOVO_WITHIN_M = 600  # of the 2 km by which that system and UTM differ


@check("position", Severity.ERROR)
def position(draft: Derived) -> Iterator[Problem]:
    given = draft.content.enterprise
    if given.position_x is None or given.position_y is None:
        return
    x, y, system = given.position_x, given.position_y, given.position_system
    place = "enterprise.position_x"
    if zone := zone_meant((x, y), system):
        text = _("{x:.10g}, {y:.10g} is not in Georgia in this zone. Is it UTM zone {zone}N?")
        yield at(place, text, x=x, y=y, zone=zone.removeprefix("utm"))
    elif draft.frame is None:
        text = _("{x:.10g}, {y:.10g} is not in Georgia. Check the figures and their system.")
        if has_pulkovo_zone((x, y)):
            text = _("{x:.10g}, {y:.10g} looks like Pulkovo 1942. Convert it to WGS 84.")
        elif is_in_georgia((y, x), system):
            text = _("The coordinates look swapped. Did you mean {y:.10g}, {x:.10g}?")
        yield at(place, text, x=x, y=y)


@check("pulkovo", Severity.WARNING)
def pulkovo(draft: Derived) -> Iterator[Problem]:
    """Without their zone's digit such figures pass for UTM, and show only beside true ones."""
    frame, layout = draft.frame, draft.content.layout
    placed = [point for source in draft.local_layout.sources for _field, point in _ends(source)]
    if frame is None or not placed:
        return
    middle = [statistics.median(axis) for axis in zip(*placed, strict=True)]
    if not PULKOVO_WITHIN_M < math.hypot(*middle) < FAR_FROM_POSITION_M:
        return
    east, north = from_pulkovo(frame.origin, frame.zone)
    shift = (frame.origin[0] - east, frame.origin[1] - north)
    if layout.system.startswith("utm") and math.dist(middle, shift) < PULKOVO_WITHIN_M:
        place = "layout.sources[0].x"
    elif (
        draft.content.enterprise.position_system != "geographic"
        and layout.system != "local"
        and math.dist(middle, (-shift[0], -shift[1])) < PULKOVO_WITHIN_M
    ):
        place = "enterprise.position_x"
    else:
        return
    text = _(
        "The sources lie {km:.1f} km from the facility's position, as they would if these figures "
        "were Pulkovo 1942 and not UTM. If so, convert them to WGS 84."
    )
    yield at(place, text, km=math.hypot(*middle) / 1000)


@check("far-from-municipality", Severity.WARNING)
def far_from_municipality(draft: Derived) -> Iterator[Problem]:
    if draft.frame is None or (draft.whereabouts and draft.whereabouts.municipality):
        return
    town = draft.facility.municipality
    km = distance_km(draft.frame.to_world(0, 0), (town.longitude, town.latitude))
    if km > FAR_FROM_SEAT_KM:
        yield at(
            "enterprise.position_x",
            _("The position is {km:.0f} km from {town}. Check its zone and the figures."),
            km=km,
            town=str(town),
        )


@check("no-position", Severity.STOP)
def no_position(draft: Derived) -> Iterator[Problem]:
    if draft.frame is None and draft.content.layout.system != "local":
        yield at("enterprise.position_x", _("World coordinates need the facility's own position."))


def _to_local(draft: Derived, x: float, y: float) -> Point:
    return draft.frame.to_local(x, y) if draft.frame else (x, y)


def _ends(place: Record) -> Iterator[tuple[str, Point]]:
    """Its position, and the far end of a line or an area, each with the field that holds its x."""
    for x_name, y_name in (("x", "y"), ("x2", "y2")):
        x, y = getattr(place, x_name, None), getattr(place, y_name, None)
        if x is not None and y is not None:
            yield x_name, (x, y)


@check("wrong-coordinates", Severity.STOP)
def wrong_coordinates(draft: Derived) -> Iterator[Problem]:
    layout = draft.content.layout
    if draft.frame is None and layout.system != "local":
        return
    ends = (
        (f"layout.{table}[{row}].{field}", point)
        for table in PLACED_TABLES
        for row, place in enumerate(getattr(layout, table))
        for field, point in _ends(place)
    )
    for place, (x, y) in ends:
        if math.hypot(*_to_local(draft, x, y)) <= FAR_FROM_POSITION_M:
            continue
        text = _("{x:.10g}, {y:.10g} is over 20 km from the facility. Is the system right?")
        if math.hypot(*_to_local(draft, y, x)) <= FAR_FROM_POSITION_M:
            text = _("The coordinates look swapped. Did you mean {y:.10g}, {x:.10g}?")
        yield at(place, text, x=x, y=y)


@check("far-from-site", Severity.WARNING)
def far_from_site(draft: Derived) -> Iterator[Problem]:
    layout = draft.local_layout
    corners = [(corner.x, corner.y) for corner in layout.boundary]
    points = [point for source in layout.sources for _field, point in _ends(source)]
    if not points or not all(math.hypot(*p) <= FAR_FROM_POSITION_M for p in corners + points):
        return
    if len(corners) >= 3:
        site, far_m = shapely.Polygon(corners), FAR_FROM_BOUNDARY_M
    else:
        middle = [statistics.median(axis) for axis in zip(*points, strict=True)]
        site, far_m = shapely.Point(middle), FAR_FROM_OTHERS_M
    for row, source in enumerate(draft.content.layout.sources):
        for field, (x, y) in _ends(source):
            if (metres := site.distance(shapely.Point(_to_local(draft, x, y)))) <= far_m:
                continue
            text = _("Source {id} lies {metres:.0f} m from its site.")
            if site.distance(shapely.Point(_to_local(draft, y, x))) <= far_m:
                text = _("Source {id} lies {metres:.0f} m from its site. Are x and y swapped?")
            yield at(f"layout.sources[{row}].{field}", text, id=source.number, metres=metres)


@check("zone-outline", Severity.STOP)
def zone_outline(draft: Derived) -> Iterator[Problem]:
    layout = draft.content.layout
    places = {each.name for each in layout.receptors}
    for name, corners in layout.outlines.items():
        if len(corners) < 3:
            text = _("{name} needs at least three corners. Give each a row with this name.")
        elif len({corner.kind for corner in corners}) > 1:
            text = _("The corners of {name} differ in kind.")
        elif name in places:
            text = _("{name} is also among the sensitive places. Keep one of the two.")
        elif not shapely.Polygon([(corner.x, corner.y) for corner in corners]).is_valid:
            text = _(
                "The outline of {name} crosses itself or has no area. List its corners in order."
            )
        else:
            continue
        yield at(f"layout.zones[{layout.zones.index(corners[0])}].name", text, name=name)


@check("settlement-distance", Severity.WARNING)
def settlement_distance(draft: Derived) -> Iterator[Problem]:
    stated_m = draft.content.enterprise.settlement_distance_m
    known = (listed_settlement_m(draft.local_layout), draft.surroundings.used.nearest_dwelling_m)
    measured_m = min((metres for metres in known if metres is not None), default=None)
    if (
        stated_m is None
        or measured_m is None
        or abs(stated_m - measured_m) <= max(5, 0.05 * stated_m)
    ):
        return
    text = _(
        "The nearest populated area is stated at {stated:g} m, but the nearest one listed or "
        "mapped lies {measured:.0f} m from the boundary. The nearer decides, and a stated "
        "distance is judged in every direction."
    )
    yield at("enterprise.settlement_distance_m", text, stated=stated_m, measured=measured_m)
