"""Figures that can be read, and are probably not what was meant."""

import math
import re
import statistics
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from calculations.dispersion.site import Source
from calculations.messages import Message, Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.positions import Position
from portal.tables.source_columns import about_field
from portal.tables.source_rows import Given

_TONNES_IN_A_YEAR_OF_1_G_S = 365 * 24 * 3600 / 1e6
_ROUNDING_ALLOWANCE = 1.02  # covers a leap year too
_MOST_USUAL_G_S = 10_000
_MOST_USUAL_SLENDERNESS = 100  # height to diameter
_MOST_USUAL_SPREAD_M = 20_000
# A spreadsheet counts days from here, and these are its numbers for the years 1990 to 2049.
_FIRST_DAY = date(1899, 12, 30)
_DAY_NUMBERS = range(32_874, 54_789)


def source_doubts(source: Source, place: str) -> Iterator[Problem]:
    if not source.emissions:
        yield Problem(place, message(_("Source {id} emits nothing."), id=source.id))
    if source.speed_ms and source.temperature_c is None:
        cause = _("Source {id} has no temperature, so that of the air is used.")
        yield Problem(place, message(cause, id=source.id))
    if re.fullmatch("[0-9]{5}", source.id) and (doubt := _as_a_date(float(source.id))):
        yield Problem(place, about_field("source", doubt))


def height_doubts(source: Source, place: str) -> Iterator[Problem]:
    """A file that keeps no raised type has already turned 20¹ into 201."""
    size_m = source.diameter_m or source.outlet_length_m or 0
    if source.height_m >= 100 and source.height_m > _MOST_USUAL_SLENDERNESS * size_m:
        cause = _(
            "{height:g} m is very high for so small an outlet. Has a footnote mark joined the "
            "figure, or is it in another unit?"
        )
        yield Problem(place, about_field("height_m", message(cause, height=source.height_m)))


def emission_doubts(emission: dict[str, Given]) -> Iterator[Problem]:
    code, rate, yearly = emission["code"], emission["g_s"], emission.get("t_year")
    g_s = float(str(rate.value))
    if re.fullmatch(r"[0-9]{5,}|[0-9]+[.,][0-9]+", str(code.value)):
        cause = message(_("A code has four digits, and this is {given}."), given=str(code.value))
        yield Problem(code.place, about_field("code", cause))
    if doubt := _as_a_date(g_s):
        yield Problem(rate.place, about_field("g_s", doubt))
    elif g_s > _MOST_USUAL_G_S:
        cause = message(_("{g_s:g} g/s is more than a large power station emits."), g_s=g_s)
        yield Problem(rate.place, about_field("g_s", cause))
    most = g_s * _TONNES_IN_A_YEAR_OF_1_G_S
    if yearly and isinstance(yearly.value, float) and yearly.value > _ROUNDING_ALLOWANCE * most:
        cause = message(
            _(
                "{t_year:g} t/year is more than {g_s:g} g/s allows: a whole year gives "
                "{most:.3g} t. Check both; the calculation uses g/s."
            ),
            t_year=yearly.value,
            g_s=g_s,
            most=most,
        )
        yield Problem(yearly.place, about_field("t_year", cause))


def stray_positions(positions: Sequence[Position]) -> Iterator[Problem]:
    """One coordinate in another system, or turned into a date, moves a stack out of sight."""
    if not positions:
        return
    middle = [statistics.median_low(each.point[axis] for each in positions) for axis in (0, 1)]
    for point, place in positions:
        if (distance_m := math.dist(point, middle)) > _MOST_USUAL_SPREAD_M:
            cause = _("This source lies {km:,.0f} km from the others. Check its x and y.")
            yield Problem(place, message(cause, km=distance_m / 1000))


def _as_a_date(value: float) -> Message | None:
    if not value.is_integer() or int(value) not in _DAY_NUMBERS:
        return None
    return message(
        _("{given:g} is a spreadsheet's number for the date {day}. Was a figure turned into one?"),
        given=value,
        day=(_FIRST_DAY + timedelta(value)).isoformat(),
    )
