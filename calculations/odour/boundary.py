"""The air at the site's boundary against the standard itself (Art. 2 and 6)."""

from typing import Annotated

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.methods import Working, method
from calculations.odour.standards import (
    ORDINANCE,
    SUBSTANCE,
    BoundaryIndex,
    BoundaryPpm,
    OdorantName,
    check_boundary_ppm,
)
from calculations.odour.verdict import Cut, Passes, judge
from calculations.records import Record, about


class AtBoundary(Record):
    passes: Passes
    cut_pct: Cut


@method("odour-boundary-index", _("Odour index at the boundary"), ORDINANCE)
def odour_boundary_index(
    work: Working,
    *,
    boundary_index: BoundaryIndex,
    measured_index: Annotated[float, about(_("Odour index as measured"), ge=0, le=100)],
) -> AtBoundary:
    label = _("Dilution at which the smell is lost")
    limit = work.step(
        label, "Cm = 10^(L/10)", {"L": boundary_index}, 10 ** (boundary_index / 10), clause="6"
    )
    measured = work.step(
        label, "C = 10^(I/10)", {"I": measured_index}, 10 ** (measured_index / 10), clause="1"
    )
    passes, cut_pct = judge(work, measured, limit)
    return AtBoundary(passes=passes, cut_pct=cut_pct)


@method("odour-boundary-substance", _("An odorous substance at the boundary"), ORDINANCE)
def odour_boundary_substance(
    work: Working,
    *,
    substance: Annotated[OdorantName, SUBSTANCE],
    boundary_ppm: BoundaryPpm,
    measured_ppm: Annotated[float, about(_("Concentration as measured"), units.PPM, ge=0, le=1e6)],
) -> AtBoundary:
    check_boundary_ppm(substance, boundary_ppm)
    values = {"C": measured_ppm, "Cm": boundary_ppm}
    work.step(_("Share of the standard"), "C/Cm", values, measured_ppm / boundary_ppm, clause="2")
    passes, cut_pct = judge(work, measured_ppm, boundary_ppm)
    return AtBoundary(passes=passes, cut_pct=cut_pct)
