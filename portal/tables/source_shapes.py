"""From a table's ways of placing a source to the site format's point, line or area."""

import math

from calculations.coordinates import Point
from calculations.dispersion.site_checks import MIN_LENGTH_M
from calculations.messages import gettext_noop as _
from calculations.messages import message, refusal
from portal.tables.positions import Projection
from portal.tables.source_draft import SourceDraft
from portal.tables.source_rows import Given

ZERO_IS_EMPTY = message(_("0 is read as not given."))

_METRES_IN_A_DEGREE = 111_000
_LINE_ENDS = ("x1", "y1", "x2", "y2")
_SECOND_END = ("x2", "y2")
_NO_EXTENT = _("Source {id} is read as a point, so this was left out.")


def settle_first_point(source: SourceDraft) -> bool:
    """Leave it in `x` and `y`. True if the columns that held it are those for a line.

    Annex 5 has a pair of columns for a point and two for a line; a source uses one set.
    """
    cells = source.cells
    point = [key for key in "xy" if key in cells]
    ends = [key for key in _LINE_ENDS if key in cells]
    # Some fill the unused set with zeros.
    if point and "x1" in cells and not any(map(source.figure, ends)):
        source.drop_zeros(*ends, note=ZERO_IS_EMPTY)
    elif point and len(ends) == len(_LINE_ENDS) and not any(map(source.figure, point)):
        source.drop_zeros(*point, note=ZERO_IS_EMPTY)
    is_a_line = "x1" in cells and "x" not in cells and source.conventions.has_point_columns
    for axis in "xy":
        start = cells.pop(f"{axis}1", None)
        if start and cells.setdefault(axis, start).value != start.value:
            raise refusal(
                start.place,
                _("{other} places this source as a point. Give a point or a line, not both."),
                other=cells[axis].place,
            )
    return is_a_line


def settle_shape(source: SourceDraft, projection: Projection, is_a_line: bool) -> None:
    """Leave `kind`, and the coordinates and width that it needs, in metres."""
    cells = source.cells
    source.drop_zeros("width_m", "length_m", note=ZERO_IS_EMPTY)
    shape = source.kind.shape
    if _has_no_second_end(source, projection):
        shape = "point"
    elif shape == "point" and source.conventions.is_post_soviet:
        source.leave_out((*_SECOND_END, "width_m", "length_m"), _NO_EXTENT)
    elif source.conventions.is_era and "x2" in cells and "y2" in cells and _holds_sides(source):
        cause = message(_("X2 and Y2 are read as an area's length and width, as ERA gives them."))
        source.notes.add(cells["x2"].place, cause)
        source.leave_out(("width_m", "length_m"), _("Source {id} has its size in X2 and Y2."))
        cells["length_m"], cells["width_m"] = cells.pop("x2"), cells.pop("y2")
    for x, y in (("x", "y"), _SECOND_END):
        if x in cells and y in cells:
            _put(source, x, y, projection.to_metres(_point(source, x, y), cells[x].place))
    if "length_m" in cells and "x" in cells and "y" in cells:
        _settle_by_centre(source)
    angle = _("Source {id} is not given by its centre and length, so this was left out.")
    source.leave_out(("angle_deg",), angle)
    has_second_end = any(key in cells for key in _SECOND_END)
    if shape is None:
        shape = "area" if "width_m" in cells else "line" if is_a_line or has_second_end else "point"
    cells["kind"] = Given(shape, cells.get("kind", cells["id"]).place)


def _point(source: SourceDraft, x: str, y: str) -> Point:
    return source.figure(x), source.figure(y)


def _put(source: SourceDraft, x: str, y: str, point: Point, place: str = "") -> None:
    for key, value in zip((x, y), point, strict=True):
        source.cells[key] = Given(value, place or source.cells[key].place)


def _has_no_second_end(source: SourceDraft, projection: Projection) -> bool:
    """A second end at 0, 0, or at the first, makes a point. Its cells are then taken away."""
    cells = source.cells
    given = [cells[key] for key in _SECOND_END if key in cells]
    second = _point(source, *_SECOND_END)
    nearest = MIN_LENGTH_M / (_METRES_IN_A_DEGREE if projection.system == "geographic" else 1)
    is_the_first = len(given) == 2 and math.dist(second, _point(source, "x", "y")) < nearest
    if not given or (any(second) and not is_the_first):
        return False
    if "length_m" in cells:  # an area by its centre
        source.drop(*_SECOND_END)
        return False
    place, has_extent = given[0].place, source.kind.shape in ("line", "area")
    if has_extent and not is_the_first and not source.conventions.is_post_soviet:
        source.warn(place, _("Source {id} is called a line or an area, so it runs to 0, 0."))
        return False
    if has_extent and str(cells["kind"].value) == "2":
        raise refusal(place, _("Source {id} has type 2, a line, but no second end."), id=source.id)
    source.drop(*_SECOND_END)
    if has_extent:
        source.warn(place, _("Source {id} has no second end, so it is read as a point."))
    else:
        cause = _("A second point of 0, 0, or one equal to the first, is read as a point source.")
        source.notes.add(place, message(cause))
    source.leave_out(("width_m",), _NO_EXTENT)
    return True


def _holds_sides(source: SourceDraft) -> bool:
    """ERA keeps a line's second end and an area's sides in the same two columns."""
    if source.kind.shape:
        return source.kind.shape == "area"
    first, second = _point(source, "x", "y"), _point(source, *_SECOND_END)
    is_like_an_end = min(second) <= 0 or math.dist(first, second) < math.hypot(*second) / 2
    place = source.cells["x2"].place
    if source.kind.is_fugitive and min(second) > 0 and math.hypot(*second) < 20_000:
        if is_like_an_end:
            source.warn(
                place, _("Source {id} is read as an area. If it is a line, state its type.")
            )
        return True
    if is_like_an_end:
        source.warn(place, _("Source {id} is read as a line. If it is an area, state its type."))
    else:
        source.warn(place, _("Source {id} is read as an area. If it is a line, state its type."))
    return not is_like_an_end


def _settle_by_centre(source: SourceDraft) -> None:
    cells = source.cells
    length_m, place = source.figure("length_m"), cells.pop("length_m").place
    if "x2" in cells and "y2" in cells:
        between_m = math.dist(_point(source, "x", "y"), _point(source, *_SECOND_END))
        if not math.isclose(length_m, between_m, rel_tol=0.05):
            cause = _("Source {id}: its ends lie {metres:.4g} m apart. Correct them or the length.")
            raise refusal(place, cause, id=source.id, metres=between_m)
        return
    if length_m <= 0:
        raise refusal(place, _("Must be above {gt:g}, but is {given}."), gt=0, given=length_m)
    if "width_m" not in cells and source.kind.shape != "line":
        cause = _("Source {id} has a length, so it needs a width, or a second end.")
        raise refusal(place, cause, id=source.id)
    stated, turn = cells.pop("angle_deg", None), 0.0
    if stated and isinstance(stated.value, float):
        if abs(stated.value) > 360:
            cause = _("Must be at most {le:g}, but is {given}.")
            raise refusal(stated.place, cause, le=360, given=stated.value)
        turn = math.radians(source.conventions.from_east(stated.value))
    source.notes.add(stated.place if stated else place, message(_bearing(source, bool(stated))))
    x, y = _point(source, "x", "y")
    dx, dy = length_m / 2 * math.cos(turn), length_m / 2 * math.sin(turn)
    _put(source, "x", "y", (round(x - dx, 6), round(y - dy, 6)))
    _put(source, "x2", "y2", (round(x + dx, 6), round(y + dy, 6)), place)


def _bearing(source: SourceDraft, has_angle: bool) -> str:
    if not has_angle:
        return _("x and y are read as the area's centre. With no angle, its length runs along x.")
    return {
        (False, False): _(
            "x and y are the area's centre; its angle runs counter-clockwise from x."
        ),
        (False, True): _("x and y are the area's centre; its angle runs clockwise from x."),
        (True, False): _("x and y are the area's centre; its angle runs counter-clockwise from y."),
        (True, True): _("x and y are the area's centre; its angle runs clockwise from y."),
    }[source.conventions.is_angle_from_north, source.conventions.is_angle_clockwise]
