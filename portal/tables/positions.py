"""The coordinate system of a table. Degrees are never taken for metres."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from calculations.coordinates import Point, convert, has_pulkovo_zone, is_in_georgia, zone_meant
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.remarks import Notes
from portal.tables.table import Table

System = Literal["local", "utm37", "utm38", "geographic"]

_CONVERTED_TO: System = "utm38"
_LEAST_UTM_NORTHING = 4_000_000
_PULKOVO = _(
    "These are Pulkovo 1942 (Gauss–Krüger) coordinates. Convert them to WGS 84: "
    "read as UTM, they would lie about 2 km too far north."
)
_SAYS_PULKOVO = re.compile(
    r"pulkovo|пулково|პულკოვო|\b[cсs][kк][- ]?42\b|kr(ü|ue?)ger|крюгер|კრი?უგერ", re.IGNORECASE
)


class SystemNeeded(InputError):
    """The coordinates look like degrees, and nobody has named their system."""


class Position(NamedTuple):
    point: Point
    place: str


@dataclass(frozen=True)
class Projection:
    system: System = "local"  # of the table
    is_swapped: bool = False  # x runs north, as surveyors write it

    @property
    def result(self) -> System:
        """The system of the metres that come out."""
        return _CONVERTED_TO if self.system == "geographic" else self.system

    def to_metres(self, point: Point, place: str) -> Point:
        if self.system == "local":
            return point
        ordered = (point[1], point[0]) if self.is_swapped else point
        if has_pulkovo_zone(point):
            raise refusal(place, _PULKOVO)
        if zone := zone_meant(ordered, self.system):
            cause = _(
                "{x:.10g}, {y:.10g} lies outside Georgia in this zone. Is it UTM zone {zone}N?"
            )
            raise refusal(place, cause, x=point[0], y=point[1], zone=zone.removeprefix("utm"))
        if not is_in_georgia(ordered, self.system):
            raise refusal(
                place,
                _("In the system {system}, {x:.10g}, {y:.10g} lies outside Georgia."),
                system=self.system,
                x=point[0],
                y=point[1],
            )
        if self.system != "geographic":
            return ordered
        x, y = convert(ordered, self.system, self.result)
        return round(x, 3), round(y, 3)


def choose_projection(
    positions: Sequence[Position],
    system: System | None,
    degrees_at: str,
    warnings: list[Problem],
    notes: Notes,
) -> Projection:
    """`degrees_at` is the place, if any, at which the table itself says degrees."""
    suspect = degrees_at or _place_of_degrees(positions)
    if (degrees_at and system != "geographic") or (suspect and system is None):
        cause = _(
            "The coordinates x and y look like degrees of longitude and latitude, not metres. "
            "Name the coordinate system (--system): geographic, or local if they are metres."
        )
        raise SystemNeeded([Problem(suspect, message(cause))])
    if system in (None, "local"):
        if suspect:
            cause = _("The coordinates look like degrees, but are read as metres, as you chose.")
            warnings.append(Problem(suspect, message(cause)))
        elif system is None and positions and is_like_utm(positions[0].point):
            cause = _("The coordinates look like UTM, and are kept as they are written.")
            notes.add(positions[0].place, message(cause))
        return Projection()
    assert system
    is_swapped = bool(positions) and all(
        not is_in_georgia((x, y), system) and is_in_georgia((y, x), system)
        for (x, y), _place in positions
    )
    if is_swapped:
        cause = _(
            "Only with x running north do the sources lie in Georgia, so x and y are swapped."
        )
        warnings.append(Problem(positions[0].place, message(cause)))
    if system != "geographic" and positions:
        # Nothing in the figures tells the two apart, but only Gauss–Krüger has x running north.
        cause = _(
            "The coordinates are read as UTM on WGS 84. Pulkovo 1942 figures without their zone's "
            "digit look the same, and would lie about 2 km too far north."
        )
        if is_swapped:
            warnings.append(Problem(positions[0].place, message(cause)))
        else:
            notes.add(positions[0].place, message(cause))
    if system == "geographic":
        notes.add("", message(_("Degrees were converted to metres of UTM zone 38N.")))
    return Projection(system, is_swapped)


def refuse_pulkovo(table: Table, header_rows: int, system: System | None) -> None:
    """Where its title or header names that system, and its figures are to be put on the globe."""
    if system in ("utm37", "utm38"):
        for row, cells in enumerate(table.rows[:header_rows]):
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and _SAYS_PULKOVO.search(cell):
                    raise refusal(table.place(row, column), _PULKOVO)


def is_like_utm(point: Point) -> bool:
    return max(point) > _LEAST_UTM_NORTHING


def _place_of_degrees(positions: Sequence[Position]) -> str:
    """Metres are not given to a tenth of a millimetre, nor do stacks stand a hand's width apart."""
    in_georgia = [
        each
        for each in positions
        if is_in_georgia(each.point, "geographic") or is_in_georgia(each.point[::-1], "geographic")
    ]
    for point, place in in_georgia:
        if all(_has_decimals(axis, 4) for axis in point):
            return place
    placed = [each for each in positions if any(each.point)]
    if not placed or any(abs(axis) > 180 for each in placed for axis in each.point):
        return ""
    xs, ys = zip(*(each.point for each in placed), strict=True)
    is_huddled = max(xs) - min(xs) < 0.5 and max(ys) - min(ys) < 0.5
    if len(in_georgia) == len(placed):
        decimals = 1 if is_huddled else 3
    elif is_huddled:
        decimals = 4
    else:
        return ""
    return placed[0].place if any(_has_decimals(axis, decimals) for axis in (*xs, *ys)) else ""


def _has_decimals(value: float, count: int) -> bool:
    return abs(value - round(value, count - 1)) > 1e-9
