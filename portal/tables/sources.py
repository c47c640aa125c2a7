"""A source table (our template, or Annex 5) as sources in the site format, and back."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from calculations.dispersion.site import Source
from calculations.dispersion.site_checks import MAX_SOURCES
from calculations.messages import InputError, Message, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.tables.records import MISSING_COLUMN, NO_ROWS, REPEATED_COLUMN, WRONG_UNIT
from portal.tables.source_layout import (
    ANNEX_5_COLUMNS,
    SOURCE_COLUMNS,
    Layout,
    header_rows,
    header_text,
    is_numbering_row,
    rows_above,
)
from portal.tables.source_rows import Given, RowSorter, SourceRows
from portal.tables.table import Problems, Table, cell_name, column_name
from portal.tables.writing import Value

FLOW_TOLERANCE = 0.05

_REQUIRED_COLUMNS = ("source", "height_m", "code", "g_s")
_LINE_ENDS = ("x1", "y1", "x2", "y2")
_OUTLET_SIDES = ("outlet_length_m", "outlet_width_m")
_EXTRA_COLUMNS = ("name", "kind", "width_m", *_OUTLET_SIDES, "count", "settling")


@dataclass
class SourceTable:
    """The sources, and what the table says beyond the site format, by source id."""

    sources: list[dict[str, Any]] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    stated_flows_m3s: dict[str, float] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)


def read_sources(table: Table, layout: Layout) -> list[dict[str, Any]]:
    return read_source_table(table, layout).sources


def read_source_table(table: Table, layout: Layout) -> SourceTable:
    """Every source, or an InputError that names each faulty cell."""
    result = SourceTable(warnings=list(table.warnings))
    columns = _checked_columns(table, layout, result.warnings)
    problems = Problems()
    sorter = RowSorter(
        table, columns, set(table.rows[: layout.first_row]), problems, result.warnings
    )
    for row in range(layout.first_row, len(table.rows)):
        sorter.take(row)
    if len(sorter.sources) > MAX_SOURCES:
        raise refusal("", _("May have at most {max_length} entries."), max_length=MAX_SOURCES)
    for rows in sorter.sources.values():
        if not rows.unreadable:
            with problems.gathering():
                result.sources.append(_source(rows, columns, result))
    problems.raise_any()
    if not result.sources:
        raise refusal("", NO_ROWS)
    return result


def template_rows(
    sources: Iterable[Mapping[str, Any]],
    names: Mapping[str, str] | None = None,
    stated_flows_m3s: Mapping[str, float] | None = None,
) -> list[list[Value]]:
    """Sources in the site format as our template, for `write_csv` or `write_workbook`."""
    entries = []
    for source in sources:
        cells = {key: value for key, value in source.items() if value is not None}
        cells |= {"source": source["id"], "name": (names or {}).get(source["id"])}
        cells.setdefault("flow_m3s", (stated_flows_m3s or {}).get(source["id"]))
        if source["kind"] != "point":
            cells["x1"], cells["y1"] = cells.pop("x"), cells.pop("y")
        entries += [{**cells, **emission} for emission in source["emissions"] or [{}]]
    header = (*ANNEX_5_COLUMNS, *_EXTRA_COLUMNS)
    return [list(header), *([entry.get(key) for key in header] for entry in entries)]


def _checked_columns(table: Table, layout: Layout, warnings: list[Problem]) -> dict[str, int]:
    band = header_rows(table, layout.first_row)
    data_rows = range(layout.first_row, len(table.rows))
    if band:
        table.check_alignment(max(band, key=lambda row: len(table.rows[row])), data_rows)
    problems = Problems()
    columns: dict[str, int] = {}
    for column, key in enumerate(layout.columns):
        headers = [row for row in band if not table.is_blank(row, column)]
        place = cell_name(headers[-1], column) if headers else column_name(column)
        if key is None:
            if any(table.is_number(row, column) for row in data_rows):
                warnings.append(Problem(place, message(_("This column was left out."))))
            continue
        meaning = SOURCE_COLUMNS[key]
        if key in columns:
            other = column_name(columns[key])
            problems.add(place, message(REPEATED_COLUMN, column=_named(key), other=other))
        elif headers and meaning.is_in_another_unit(header_text(table, headers[-1], column)):
            problems.add(place, message(WRONG_UNIT, unit=Message(meaning.unit)))
        columns[key] = column
    coordinates = ("x1", "y1") if "x1" in columns and "x" not in columns else ("x", "y")
    for key in (*_REQUIRED_COLUMNS, *coordinates):
        if key not in columns:
            problems.add("", message(MISSING_COLUMN, column=_named(key)))
    problems.raise_any()
    above = rows_above(table, layout.first_row)
    if not band and not any(is_numbering_row(table, row) for row in above):
        warnings.append(Problem("", message(_("The table has no headers. Check its columns."))))
    return columns


def _named(key: str) -> Message:
    return message("{label} ({key})", label=Message(SOURCE_COLUMNS[key].label), key=key)


def _source(rows: SourceRows, columns: dict[str, int], result: SourceTable) -> dict[str, Any]:
    cells = dict(rows.cells)
    cells["id"] = cells.pop("source")
    if name := cells.pop("name", None):
        result.names[rows.id] = str(name.value)
    _settle_position(cells, has_point_columns="x" in columns)
    flow = _settle_outlet(cells, rows.id, result.warnings)
    data: dict[str, Any] = {key: cells[key].value for key in Source.model_fields if key in cells}
    if isinstance(count := data.get("count"), float) and count.is_integer():
        data["count"] = int(count)
    data["emissions"] = [
        {key: cell.value for key, cell in emission.items()} for emission in rows.emissions.values()
    ]
    try:
        source = parse(Source, data)
    except InputError as error:
        raise InputError(
            Problem(_cell_of(problem.place, rows, cells, columns), problem.cause)
            for problem in error.problems
        ) from None
    if flow:
        result.stated_flows_m3s[rows.id] = _figure(flow)
    result.warnings += _doubts(source, flow, cells["id"].place)
    return data


def _figure(cell: Given | None) -> float:
    return cell.value if cell and isinstance(cell.value, float) else 0.0


def _settle_position(cells: dict[str, Given], has_point_columns: bool) -> None:
    """Annex 5 has a pair of columns for a point and two for a line; a source uses one set."""
    point = [key for key in "xy" if key in cells]
    ends = [key for key in _LINE_ENDS if key in cells]
    # Some fill the unused set with zeros.
    if point and "x1" in cells and not any(_figure(cells[key]) for key in ends):
        for key in ends:
            del cells[key]
    elif point and len(ends) == len(_LINE_ENDS) and not any(_figure(cells[key]) for key in point):
        for key in point:
            del cells[key]
    if "width_m" in cells and not _figure(cells["width_m"]):
        del cells["width_m"]
    is_line = "x2" in cells or "y2" in cells or ("x1" in cells and has_point_columns)
    for axis in "xy":
        start = cells.pop(f"{axis}1", None)
        if start and cells.setdefault(axis, start).value != start.value:
            raise refusal(
                start.place,
                _("{other} places this source as a point. Give a point or a line, not both."),
                other=cells[axis].place,
            )
    kind = "area" if "width_m" in cells else "line" if is_line else "point"
    cells.setdefault("kind", Given(kind, cells["id"].place))


def _settle_outlet(cells: dict[str, Given], name: str, warnings: list[Problem]) -> Given | None:
    """Leave the one description of the outlet that the site format takes.

    Returns the stated flow if that description has no room for it.
    """
    if (size := cells.get("diameter_m")) and isinstance(size.value, tuple):
        if any(side in cells for side in _OUTLET_SIDES):
            raise refusal(size.place, _("Give the diameter or the outlet's sides, not both."))
        del cells["diameter_m"]
        if cells["kind"].value == "point":
            for key, side in zip(_OUTLET_SIDES, size.value, strict=True):
                cells[key] = Given(side, size.place)
        elif not _figure(cells.get("flow_m3s")):
            raise refusal(
                size.place, _("Only a point has a cut size. For a lantern give its flow.")
            )
        else:
            cause = _(
                "Source {id} is read as a lantern, by its flow and speed and not its cut size."
            )
            warnings.append(Problem(size.place, message(cause, id=name)))
    flow = cells.pop("flow_m3s", None)
    if flow is None or _figure(flow) == 0:
        return flow if _figure(cells.get("speed_ms")) else None
    if _figure(flow) < 0:
        raise refusal(
            flow.place, _("Must be at least {ge:g}, but is {given}."), ge=0, given=_figure(flow)
        )
    area_m2 = _outlet_area_m2(*(_figure(cells.get(key)) for key in ("diameter_m", *_OUTLET_SIDES)))
    if not area_m2 and cells["kind"].value == "line":
        cells["flow_m3s"] = flow
        return None
    if not area_m2 and not _figure(cells.get("speed_ms")):
        raise refusal(flow.place, _("A flow needs the outlet's size and its exit speed."))
    if area_m2 and "speed_ms" not in cells and cells["kind"].value == "point":
        cells["speed_ms"] = Given(_figure(flow) / area_m2, flow.place)
        cause = _("Source {id} has no exit speed. Its flow and size give {speed:.3g} m/s.")
        warnings.append(Problem(flow.place, message(cause, id=name, speed=_figure(flow) / area_m2)))
    return flow


def _outlet_area_m2(diameter_m: float, length_m: float, width_m: float) -> float:
    return length_m * width_m or math.pi * diameter_m * diameter_m / 4


def _doubts(source: Source, flow: Given | None, place: str) -> list[Problem]:
    doubts = []
    if not source.emissions:
        doubts.append(Problem(place, message(_("Source {id} emits nothing."), id=source.id)))
    if source.speed_ms and source.temperature_c is None:
        cause = _("Source {id} has no temperature, so that of the air is used.")
        doubts.append(Problem(place, message(cause, id=source.id)))
    if flow is None:
        return doubts
    sizes = (source.diameter_m, source.outlet_length_m, source.outlet_width_m)
    expected = (source.speed_ms or 0) * _outlet_area_m2(*(size or 0 for size in sizes))
    stated = _figure(flow)
    if abs(stated - expected) > FLOW_TOLERANCE * expected:
        per_hour = math.isclose(stated, 3600 * expected, rel_tol=2 * FLOW_TOLERANCE)
        cause = _(
            "Source {id}: its speed and size give {expected:.4g} m³/s, but the flow says "
            "{stated:g}. {advice}"
        )
        advice = _("Is that per hour?") if per_hour else _("The speed and size are used.")
        values = {"expected": expected, "stated": stated}
        doubts.append(
            Problem(flow.place, message(cause, id=source.id, advice=Message(advice), **values))
        )
    return doubts


def _cell_of(path: str, rows: SourceRows, cells: dict[str, Given], columns: dict[str, int]) -> str:
    """The cell that a field of the source came from, or where it should have stood."""
    row, key = rows.row, path
    if emission := re.fullmatch(r"emissions\[(\d+)\]\.(\w+)", path):
        row, key = list(rows.emissions)[int(emission[1])], emission[2]
    elif key in cells:
        return cells[key].place
    elif key in ("x", "y") and (cells["kind"].value != "point" or key not in columns):
        key = f"{key}1" if f"{key}1" in columns else key
    if key in columns:
        return cell_name(row, columns[key])
    return f"{cell_name(row, columns['source'])} {key}"
