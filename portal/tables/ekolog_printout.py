"""Ekolog prints a small table of substances, with headers of its own, under each source."""

import re
from dataclasses import replace

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.limits import MAX_COLUMNS
from portal.tables.records import HEADER_SEARCH_ROWS
from portal.tables.source_headers import is_header_row, meanings_in
from portal.tables.table import Cell, Table

_KEYS = ("code", "g_s", "t_year", "settling")


def unnested(table: Table) -> Table:
    """The substances moved into columns of their own, on the right. Cells keep their names."""
    searched = range(min(len(table.rows), HEADER_SEARCH_ROWS))
    headers = [(row, meanings_in(table, row)) for row in searched if is_header_row(table, row)]
    outer = next((row for row, keys in headers if "height_m" in keys.values()), None)
    inner = next((row for row, keys in headers if _heads_substances(keys)), None)
    if outer is None or inner is None or table.width + len(_KEYS) > MAX_COLUMNS:
        return table
    has_own_codes = any("code" in meanings_in(table, row).values() for row in range(outer, inner))
    if has_own_codes or not any(_has_figures(table, row) for row in range(outer, inner)):
        return table
    return _moved(table, outer, inner)


def _heads_substances(meanings: dict[int, str]) -> bool:
    return {"code", "g_s"} <= set(meanings.values()) and "height_m" not in meanings.values()


def _has_figures(table: Table, row: int) -> bool:
    return sum(table.is_number(row, column) for column in table.filled(row)) > 1


def _moved(table: Table, outer: int, inner: int) -> Table:
    width, rows = table.width, list(table.rows)
    origins: dict[tuple[int, int], tuple[int, int]] = {}
    columns: dict[str, int] = {}
    spanned: set[int] = set()  # by the headers of the substances
    titles = {}

    def move(row: int, to_row: int, kept: tuple[Cell, ...]) -> None:
        cells = [table.cell(row, columns[key]) if key in columns else "" for key in _KEYS]
        rows[to_row] = (*kept, *[""] * (width - len(kept)), *cells)
        for index, key in enumerate(_KEYS):
            origins[to_row, width + index] = (row, columns.get(key, 0))

    for row in range(inner, len(rows)):
        filled = table.filled(row)
        meanings = {} if _has_figures(table, row) else meanings_in(table, row)
        if _heads_substances(meanings):
            columns = {key: column for column, key in reversed(meanings.items())}
            stated = {key: table.text(row, columns[key]) for key in _KEYS if key in columns}
            if row == inner:
                titles = stated
                move(row, outer, table.rows[outer])
            # Other headers stay where they are, and the reader refuses them.
            rows[row], spanned = () if stated == titles else rows[row], set(filled)
        elif filled and re.match(r"[cс][mм] ?/", table.text(row, filled[0]), re.IGNORECASE):
            rows[row], spanned = (), spanned | set(filled)  # Cm/ПДК, Xm and Um, for each season
        elif set(filled) <= spanned and table.is_number(row, columns["code"]):
            move(row, row, ())
    note = message(_("Of each substance's row, only the code, the amounts and F are read."))
    return replace(
        table,
        rows=tuple(rows),
        delimiter=";" if table.delimiter else "",  # its rows no longer line up with their commas
        notes=(*table.notes, Problem(table.place(inner, table.filled(inner)[0]), note)),
        merges=tuple(merge for merge in table.merges if merge.top < inner),
        several_figures=table.several_figures
        | {place for place, origin in origins.items() if origin in table.several_figures},
        place=lambda row, column: table.place(*origins.get((row, column), (row, column))),
    )
