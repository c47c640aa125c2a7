"""What an authority enters for a plant, on a form, through the API or as rows of a table."""

from datetime import date
from typing import Annotated, Self

from pydantic import model_validator

from approvals.workflow.paper_content import PaperContent, PaperLimit
from calculations.dispersion.site_checks import GEORGIA_DEGREES
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record, about, parse
from portal.plans.content.fields import MAX_RATES, Line, Name

_WEST, _SOUTH, _EAST, _NORTH = GEORGIA_DEGREES


class Plant(Record):
    facility: Annotated[Name, about(_("Name of the facility"))]
    municipality: Annotated[Name, about(_("Municipality"))]
    operator: Annotated[Name, about(_("Operator"))]
    operator_code: Annotated[Line, about(_("Identification code"))] = ""
    latitude: Annotated[float | None, about(_("Latitude"), ge=_SOUTH, le=_NORTH)] = None
    longitude: Annotated[float | None, about(_("Longitude"), ge=_WEST, le=_EAST)] = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        code = self.operator_code
        if code and not (code.isascii() and code.isdigit() and len(code) in (9, 11)):
            raise refusal("operator_code", _("A code has 9 or 11 digits."))
        if (self.latitude is None) != (self.longitude is None):
            missing = "latitude" if self.latitude is None else "longitude"
            raise refusal(missing, _("This is required."))
        return self


class PaperEntry(Plant):
    """A plant, with its permit if it has one."""

    number: Annotated[
        Line, about(_("Number of the permit"), hint=_("Empty for a plant with no permit."))
    ] = ""
    valid_from: Annotated[date | None, about(_("First day"))] = None
    valid_until: Annotated[date | None, about(_("Last day"))] = None
    limits: Annotated[tuple[PaperLimit, ...], about(_("Limits"), max_length=MAX_RATES)] = ()

    def permit(self) -> PaperContent | None:
        """Raises InputError for one that is given in part, or is impossible."""
        given = {name: getattr(self, name) for name in PaperContent.model_fields}
        given = {name: value for name, value in given.items() if value}
        return parse(PaperContent, given) if given else None
