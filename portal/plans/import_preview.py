"""What the preview of an import shows: each column's reading, the map and the changes."""

import re
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django import forms
from django.utils.translation import gettext

from portal.core.translating import translated
from portal.plans.content import PlanContent
from portal.plans.differences import Difference, differences
from portal.plans.siting import in_local_metres
from portal.tables.column_units import Column, read_columns
from portal.tables.conversion import fits, formula
from portal.tables.source_columns import COORDINATE_KEYS
from portal.tables.source_layout import Layout
from portal.tables.table import Table

_SAMPLES = 3


@dataclass(frozen=True)
class ColumnView:
    column: Column
    samples: list[str]
    meaning: forms.BoundField
    unit: forms.BoundField
    is_in_degrees: bool

    @property
    def conversion(self) -> str:
        column, target = self.column, translated(self.column.target) if self.column.target else ""
        if column.fault:
            return translated(column.fault)
        if self.is_in_degrees:
            return f"° → {target} ({gettext('UTM zone 38N')})"
        if not column.unit:
            return target and gettext("Each cell's own unit, or else {unit}").format(unit=target)
        if column.unit.symbol == column.target:
            return target
        factor = (
            f" ({formula(column.unit, column.target)})" if fits(column.unit, column.target) else ""
        )
        return f"{translated(column.unit.symbol)} → {target}{factor}"


def column_views(table: Table, layout: Layout, form: forms.Form) -> list[ColumnView]:
    rows = range(layout.first_row, len(table.rows))
    views = []
    for column in read_columns(table, layout.first_row, layout.columns, layout.units):
        index = column.index
        texts = (table.text(row, index) for row in rows if not table.is_blank(row, index))
        samples = list(islice(texts, _SAMPLES))
        is_in_degrees = column.key in COORDINATE_KEYS and form["system"].value() == "geographic"
        fields = form[f"column_{index}"], form[f"unit_{index}"]
        views.append(ColumnView(column, samples, *fields, is_in_degrees))
    return views


def map_layers(plan: PlanContent) -> dict[str, Any]:
    """In local metres, for `static/js/import-preview.js`."""
    layout = in_local_metres(plan)
    shape = {"number", "x", "y", "x2", "y2", "width_m"}
    return {
        "sources": [each.model_dump(include=shape) for each in layout.sources],
        "receptors": [each.model_dump(include={"name", "x", "y"}) for each in layout.receptors],
        "boundary": [(each.x, each.y) for each in layout.boundary],
    }


def changes_by_import(before: PlanContent, after: PlanContent) -> list[Difference]:
    """None for a first import, which overwrites nothing."""
    if not overwrites(before):
        return []
    # Each rate's basis names the new file in place of the old, which would bury what matters.
    start, _name, end = gettext("Imported from {file}").partition("{file}")
    names_a_file = re.compile(f"{re.escape(start)}.*{re.escape(end)}").fullmatch
    return [
        each
        for each in differences(before, after)
        if not (names_a_file(each.before) and names_a_file(each.after))
    ]


def overwrites(plan: PlanContent) -> bool:
    return bool(plan.layout.sources or plan.releases.sources or plan.workings.rates)
