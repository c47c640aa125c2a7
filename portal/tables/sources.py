"""A source table as sources in the site format, and back. Nothing is assumed in silence."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from calculations.dispersion.site import Source
from calculations.dispersion.site_checks import MAX_SOURCES
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.tables.column_units import Column, read_columns
from portal.tables.positions import Position, Projection, System, choose_projection, refuse_pulkovo
from portal.tables.records import MISSING_COLUMN, NO_ROWS, REPEATED_COLUMN
from portal.tables.remarks import Notes
from portal.tables.source_cells import CellReader
from portal.tables.source_columns import ANNEX_5_COLUMNS, SOURCE_COLUMNS, about_field, field_named
from portal.tables.source_conventions import Conventions
from portal.tables.source_doubts import (
    emission_doubts,
    height_doubts,
    source_doubts,
    stray_positions,
)
from portal.tables.source_draft import SourceDraft
from portal.tables.source_headers import header_rows
from portal.tables.source_layout import Layout
from portal.tables.source_omissions import report_omissions
from portal.tables.source_outlets import FLOW_TOLERANCE, OUTLET_SIDES, settle_outlet
from portal.tables.source_rows import OUTLET_KEYS, Given, RowSorter, SourceRows
from portal.tables.source_shapes import ZERO_IS_EMPTY, settle_first_point, settle_shape
from portal.tables.source_variants import check_choices, choose_variant
from portal.tables.table import Problems, Table, column_name
from portal.tables.writing import Value

__all__ = ["FLOW_TOLERANCE", "SourceTable", "read_source_table", "read_sources", "template_rows"]

_REQUIRED_COLUMNS = ("source", "height_m", "code", "g_s")
_AVERAGE = re.compile(r"average|\bmean\b|\bсредн|საშუალო")
_EXTRA_COLUMNS = ("name", "kind", "width_m", *OUTLET_SIDES, "count", "settling")


@dataclass
class SourceTable:
    """The sources, and what the table says beyond the site format, by source id.

    `warnings` are what a person should check; `notes` tell each conversion and routine omission.
    """

    sources: list[dict[str, Any]] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    stated_flows_m3s: dict[str, float] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    system: System | None = None  # of the sources' metres, if a system was named


def read_sources(table: Table, layout: Layout) -> list[dict[str, Any]]:
    return read_source_table(table, layout).sources


def read_source_table(
    table: Table,
    layout: Layout,
    *,
    system: System | None = None,
    variants: Mapping[str, str] | None = None,
) -> SourceTable:
    """Every source, or an InputError that names each faulty cell.

    `variants` chooses among the variants of a source, by its id or by "" for all of them.
    """
    refuse_pulkovo(table, layout.first_row, system)
    result, notes, problems = SourceTable(warnings=list(table.warnings)), Notes(), Problems()
    reader = CellReader(
        table, _checked_columns(table, layout, result, notes), result.warnings, notes
    )
    conventions = Conventions.of(reader.columns)
    drafts = []
    for first in _sorted_rows(table, layout, reader, problems, variants or {}):
        with problems.gathering():
            if rows := choose_variant(first, variants or {}, result.warnings):
                draft = _draft(rows, conventions, reader)
                drafts.append((rows, draft, settle_first_point(draft)))
    projection = choose_projection(
        _positions(draft for _rows, draft, _is_a_line in drafts),
        system,
        reader.degrees_at,
        result.warnings,
        notes,
    )
    if system is None and (bare := reader.bare_coordinates):
        notes.add(bare, message(_("The coordinates state no unit, so metres are taken.")))
    for rows, draft, is_a_line in drafts:
        with problems.gathering():
            _add_source(rows, draft, projection, is_a_line, reader, result)
    problems.raise_any()
    if not result.sources:
        raise InputError([*result.warnings[:20], Problem("", message(NO_ROWS))])
    result.warnings += stray_positions(_positions(draft for _rows, draft, _is_a_line in drafts))
    result.notes = [*table.notes, *notes.as_problems()]
    result.system = projection.result if system else None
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


def _checked_columns(
    table: Table, layout: Layout, result: SourceTable, notes: Notes
) -> dict[str, Column]:
    if band := header_rows(table, layout.first_row):
        widest = max(band, key=lambda row: len(table.rows[row]))
        table.check_alignment(widest, range(layout.first_row, len(table.rows)))
    every = read_columns(table, layout.first_row, layout.columns, layout.units)
    problems = Problems()
    columns: dict[str, Column] = {}
    for column in every:
        if not (key := column.key):
            continue
        if key in columns:
            other = column_name(columns[key].index)
            problems.add(
                column.place, message(REPEATED_COLUMN, column=field_named(key), other=other)
            )
        elif column.fault:
            problems.add(column.place, about_field(key, column.fault))
        elif column.is_misprinted:
            cause = message(_("t/sec. is read as t/year, for which the English Annex 5 prints it."))
            notes.add(column.place, about_field(key, cause))
        elif key == "g_s" and _AVERAGE.search(column.words):
            cause = message(_("This is an average, and the calculation needs the highest rate."))
            result.warnings.append(Problem(column.place, about_field(key, cause)))
        columns[key] = column
    coordinates = ("x1", "y1") if "x1" in columns and "x" not in columns else ("x", "y")
    for key in (*_REQUIRED_COLUMNS, *coordinates):
        if key not in columns:
            problems.add("", message(MISSING_COLUMN, column=field_named(key)))
    problems.raise_any()
    report_omissions(table, layout.first_row, every, result.warnings, notes)
    return columns


def _sorted_rows(
    table: Table, layout: Layout, reader: CellReader, problems: Problems, chosen: Mapping[str, str]
) -> list[SourceRows]:
    """The sources whose every cell could be read."""
    indices = {key: column.index for key, column in reader.columns.items()}
    headers = set(table.rows[: layout.first_row])
    sorter = RowSorter(table, indices, headers, problems, reader.warnings, reader=reader)
    for row in range(layout.first_row, len(table.rows)):
        sorter.take(row)
    reader.finish(problems)
    if len(sorter.sources) > MAX_SOURCES:
        raise refusal("", _("May have at most {max_length} entries."), max_length=MAX_SOURCES)
    check_choices(sorter.sources, chosen)
    return [
        rows
        for rows in sorter.sources.values()
        if not any(each.unreadable for each in (rows, *rows.other_variants.values()))
    ]


def _draft(rows: SourceRows, conventions: Conventions, reader: CellReader) -> SourceDraft:
    cells = dict(rows.cells)
    cells["id"] = cells.pop("source")
    kind = conventions.kind_of(cells.get("kind"), rows.id)
    return SourceDraft(rows.id, cells, kind, conventions, reader.warnings, reader.notes)


def _positions(drafts: Iterable[SourceDraft]) -> list[Position]:
    return [
        Position((draft.figure("x"), draft.figure("y")), draft.cells["x"].place)
        for draft in drafts
        if "x" in draft.cells and "y" in draft.cells
    ]


def _add_source(
    rows: SourceRows,
    draft: SourceDraft,
    projection: Projection,
    is_a_line: bool,
    reader: CellReader,
    result: SourceTable,
) -> None:
    cells = draft.cells
    emissions = [_without_zeros(emission, draft) for emission in rows.emissions.values()]
    try:
        settle_shape(draft, projection, is_a_line)
        flow_m3s = settle_outlet(draft)
    except InputError as error:
        raise InputError(_with_its_field(each, rows) for each in error.problems) from None
    data: dict[str, Any] = {key: cells[key].value for key in Source.model_fields if key in cells}
    if isinstance(count := data.get("count"), float) and count.is_integer():
        data["count"] = int(count)
    data["emissions"] = [{key: cell.value for key, cell in each.items()} for each in emissions]
    try:
        source = parse(Source, data)
    except InputError as error:
        raise InputError(
            _at_its_cell(each, rows, cells, reader) for each in error.problems
        ) from None
    result.sources.append(data)
    if name := cells.get("name"):
        result.names[rows.id] = str(name.value)
    if flow_m3s is not None:
        result.stated_flows_m3s[rows.id] = flow_m3s
    result.warnings += source_doubts(source, cells["id"].place)
    result.warnings += height_doubts(source, cells["height_m"].place)
    result.warnings += (doubt for each in emissions for doubt in emission_doubts(each))
    if draft.conventions.is_post_soviet and not source.height_m:
        draft.warn(cells["height_m"].place, _("Source {id} has no height, so 2 m is used."))
    if source.kind == "point" and not any(key in cells for key in OUTLET_KEYS):
        _report_fugitive(rows, draft, reader, result)


def _without_zeros(emission: dict[str, Given], draft: SourceDraft) -> dict[str, Given]:
    kept = dict(emission)
    for key in ("t_year", "settling") if draft.conventions.is_post_soviet else ():
        if key in kept and kept[key].value == 0:
            draft.notes.add(kept.pop(key).place, ZERO_IS_EMPTY)
    return kept


def _report_fugitive(
    rows: SourceRows, draft: SourceDraft, reader: CellReader, result: SourceTable
) -> None:
    """Cells that were merged with those of the stack above come out of a CSV file empty."""
    if draft.kind.is_fugitive:
        return
    outlet = [column.index for key, column in reader.columns.items() if key in OUTLET_KEYS]
    is_empty = not any(reader.table.text(rows.row, column) for column in outlet)
    place = draft.cells["id"].place
    if is_empty and len(result.sources) > 1 and result.sources[-2].get("speed_ms"):
        cause = _(
            "Source {id} has no diameter and no speed, so it is read as fugitive. "
            "If it is like the stack above it, repeat that stack's figures."
        )
        draft.warn(place, cause)
    else:
        draft.notes.add(place, message(_("A source with no outlet is read as fugitive.")))


def _with_its_field(problem: Problem, rows: SourceRows) -> Problem:
    key = next((key for key, cell in rows.cells.items() if cell.place == problem.place), None)
    return Problem(problem.place, about_field(key, problem.cause)) if key else problem


def _at_its_cell(
    problem: Problem, rows: SourceRows, cells: dict[str, Given], reader: CellReader
) -> Problem:
    """At the cell that a field of the source came from, or where it should have stood."""
    row, key, columns = rows.row, problem.place, reader.columns
    given = cells
    if emission := re.fullmatch(r"emissions\[(\d+)\]\.(\w+)", key):
        row, key = list(rows.emissions)[int(emission[1])], emission[2]
        given = rows.emissions[row]
    elif key in ("x", "y") and key not in cells:
        is_an_end = cells["kind"].value != "point" or key not in columns
        key = f"{key}1" if is_an_end and f"{key}1" in columns else key
    if key in given:
        place = given[key].place
    elif key in columns:
        place = reader.table.place(row, columns[key].index)
    else:
        place = f"{reader.table.place(row, columns['source'].index)} {key}"
    key = "source" if key == "id" else key
    return Problem(
        place, about_field(key, problem.cause) if key in SOURCE_COLUMNS else problem.cause
    )
