"""From a table's sizes, speed and flow to the one description that the site format takes."""

import math

from calculations.messages import Message, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.source_draft import SourceDraft
from portal.tables.source_rows import OUTLET_KEYS, Given
from portal.tables.source_shapes import ZERO_IS_EMPTY

FLOW_TOLERANCE = 0.05
OUTLET_SIDES = ("outlet_length_m", "outlet_width_m")


def settle_outlet(source: SourceDraft) -> float | None:
    """Returns the stated flow, if that description has no room for it."""
    cells = source.cells
    source.drop_zeros("diameter_m", *OUTLET_SIDES, note=ZERO_IS_EMPTY)
    if source.kind.is_fugitive:
        cause = _("Source {id} is fugitive by its type or its number, so this was left out.")
        source.leave_out(OUTLET_KEYS, cause)
    _settle_cut_size(source)
    _settle_count(source)
    has_size = bool(_area_m2(source))
    if not has_size or (source.conventions.is_post_soviet and source.figure("flow_m3s")):
        source.drop_zeros("speed_ms", note=ZERO_IS_EMPTY)
    if source.conventions.is_post_soviet or not source.figure("speed_ms"):
        source.drop_zeros("flow_m3s", note=ZERO_IS_EMPTY)
    if source.conventions.is_post_soviet or not any(key in cells for key in OUTLET_KEYS):
        source.drop_zeros("temperature_c", note=ZERO_IS_EMPTY)
    return _settle_flow(source) if "flow_m3s" in cells else None


def _settle_cut_size(source: SourceDraft) -> None:
    cells = source.cells
    size = cells.get("diameter_m")
    if size and isinstance(size.value, tuple):
        if any(side in cells for side in OUTLET_SIDES):
            raise refusal(size.place, _("Give the diameter or the outlet's sides, not both."))
        del cells["diameter_m"]
        for key, side in zip(OUTLET_SIDES, size.value, strict=True):
            cells[key] = Given(side, size.place)
    if cells["kind"].value == "point" or not all(side in cells for side in OUTLET_SIDES):
        return
    place = cells[OUTLET_SIDES[0]].place
    if not source.figure("flow_m3s"):
        raise refusal(place, _("Only a point has a cut size. For a lantern give its flow."))
    source.drop(*OUTLET_SIDES)
    source.warn(
        place, _("Source {id} is read as a lantern, by its flow and speed and not its cut size.")
    )


def _settle_count(source: SourceDraft) -> None:
    if not source.conventions.is_post_soviet:
        return
    source.drop_zeros("count", note=ZERO_IS_EMPTY)
    if source.figure("count") == 1:
        source.drop("count")
    elif "count" in source.cells and source.cells["kind"].value != "point":
        cause = _("A line or an area has no count; its emission is that of all its outlets.")
        source.notes.add(source.cells.pop("count").place, message(cause))


def _settle_flow(source: SourceDraft) -> float | None:
    cells = source.cells
    stated, area_m2 = source.figure("flow_m3s"), _area_m2(source)
    place = cells["flow_m3s"].place
    if stated < 0:
        raise refusal(place, _("Must be at least {ge:g}, but is {given}."), ge=0, given=stated)
    if stated and not area_m2 and cells["kind"].value == "line":
        return None  # a lantern
    del cells["flow_m3s"]
    if not area_m2:
        if "speed_ms" not in cells:
            raise refusal(place, _("A flow needs the outlet's size and its exit speed."))
        return stated  # the site format will ask for the size
    speed_ms = float(f"{stated / area_m2:.6g}")
    expected = source.figure("speed_ms") * area_m2
    if "speed_ms" not in cells:
        if cells["kind"].value == "point" or source.conventions.is_post_soviet:
            cells["speed_ms"] = Given(stated / area_m2, place)
            cause = _("Source {id} has no exit speed. Its flow and size give {speed:.3g} m/s.")
            source.warn(place, cause, speed=speed_ms)
    elif abs(stated - expected) > FLOW_TOLERANCE * expected:
        advice = message(_("The speed and size are used."))
        if math.isclose(stated, 3600 * expected, rel_tol=2 * FLOW_TOLERANCE):
            advice = Message(_("Is that per hour?"))
        elif source.conventions.is_era:
            cells["speed_ms"] = Given(speed_ms, place)
            cause = _("In ERA's tables the flow is the more reliable, so {speed:.3g} m/s is used.")
            advice = message(cause, speed=speed_ms)
        cause = _(
            "Source {id}: its speed and size give {expected:.4g} m³/s, but the flow says "
            "{stated:g}. {advice}"
        )
        source.warn(place, cause, expected=expected, stated=stated, advice=advice)
    return stated


def _area_m2(source: SourceDraft) -> float:
    length_m, width_m = map(source.figure, OUTLET_SIDES)
    diameter_m = source.figure("diameter_m")
    return length_m * width_m or math.pi * diameter_m * diameter_m / 4
