"""What an authority allows at the boundary of every site in a municipality (Art. 2 and 6)."""

from typing import Annotated, Self

from pydantic import model_validator

from calculations.messages import gettext_noop as _
from calculations.odour.standards import (
    SUBSTANCE,
    BoundaryIndex,
    BoundaryPpm,
    OdorantName,
    check_boundary_ppm,
)
from calculations.records import Record, about
from portal.plans.content.fields import Line, refuse_repeats


class SubstanceStandard(Record):
    substance: Annotated[OdorantName, SUBSTANCE]
    boundary_ppm: BoundaryPpm

    @model_validator(mode="after")
    def _within_table_1(self) -> Self:
        check_boundary_ppm(self.substance, self.boundary_ppm)
        return self


class Standards(Record):
    boundary_index: Annotated[
        BoundaryIndex | None,
        about(_("Odour index allowed at the boundary"), hint=_("From 10 to 20.")),
    ] = None
    order: Annotated[Line, about(_("Number and date of the authority's order"))] = ""
    substances: Annotated[
        tuple[SubstanceStandard, ...], about(_("Odorous substances"), max_length=22)
    ] = ()

    @property
    def are_set(self) -> bool:
        return self.boundary_index is not None or bool(self.substances)

    def ppm_of(self, substance: str) -> float | None:
        return next((s.boundary_ppm for s in self.substances if s.substance == substance), None)

    @model_validator(mode="after")
    def _substances_differ(self) -> Self:
        refuse_repeats("substances", "substance", (each.substance for each in self.substances))
        return self
