"""An assessed row in words, for the page and the annex alike."""

import math

from django.utils.translation import gettext as _

from calculations.odour.standards import ODORANTS
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.plans.content.odour import INDEX, SUBJECTS
from portal.plans.odour.report import Assessed
from portal.plans.odour.standards import Standards


def standards_in_words(standards: Standards) -> str:
    parts = [
        f"{translated(ODORANTS[each.substance].label)} {figure(each.boundary_ppm)}\xa0ppm"
        for each in standards.substances
    ]
    if standards.boundary_index:
        parts.insert(0, f"{_('Odour index')} {figure(standards.boundary_index)}")
    return "; ".join(parts) or EMPTY


class Worded:
    def __init__(self, row: Assessed) -> None:
        self.row = row
        self.place = row.place or _("Site boundary")
        self.subject = translated(SUBJECTS[row.subject])
        self.limit, self.measured = self._amount(row.limit), self._amount(row.measured)

    def _amount(self, value: float | None) -> str:
        return EMPTY if value is None else f"{figure(value)} {translated(self.row.unit)}".strip()

    @property
    def measurement(self) -> str:
        if (taken := self.row.measurement) is None:
            return ""
        unit = _("mg/L") if self.row.medium == "water" else "ppm" * (self.row.subject != INDEX)
        value = f"{figure(taken.value)} {unit}".strip()
        return f"{value}; {taken.day:%d.%m.%Y}; {taken.holder}, {taken.credential}"

    @property
    def verdict(self) -> str:
        if self.row.statement:
            return translated(self.row.statement)
        if self.row.passes is None:
            return _("Not measured")
        return _("Within the limit") if self.row.passes else _("Exceeds the limit")

    @property
    def remedy(self) -> str:
        if self.row.cut_pct is None:
            return ""
        # Rounded up, so that the printed cut is enough.
        cut = figure(math.ceil(round(self.row.cut_pct * 100, 6)) / 100)
        if self.row.height_needed_m is None:
            return _("A cut of {cut} per cent would meet it.").format(cut=cut)
        text = _("A cut of {cut} per cent, or a height of {height} m, would meet it.")
        return text.format(cut=cut, height=figure(self.row.height_needed_m))

    @property
    def is_indicative(self) -> bool:
        return self.row.outcome is not None and self.row.outcome.indicative
