"""The plan's texts and drawings (Art. 11.6 c and j, 11.7)."""

from typing import Annotated, Literal

from calculations.messages import gettext_noop as _
from calculations.methods.inputs import choice
from calculations.records import Record, about
from portal.plans.content.fields import Coordinate, Line, Prose


class Narrative(Record):
    language: Annotated[
        Literal["ka", "en"],
        choice(_("Language of the document"), {"ka": _("Georgian"), "en": _("English")}),
    ] = "ka"
    process: Annotated[
        Prose,
        about(
            _("Description of the processes"),
            hint=_("How the enterprise works, and where that pollutes the air."),
        ),
    ] = ""
    references: Annotated[Prose, about(_("References"), hint=_("One on each line."))] = ""


class Drawing(Record):
    """An uploaded picture, known by the hash of its content."""

    sha256: Annotated[str, about("SHA-256", pattern="^[0-9a-f]{64}$")]
    name: Annotated[Line, about(_("Name"))]
    width_px: Annotated[int, about(_("Width"), ge=1, le=100_000)]
    height_px: Annotated[int, about(_("Height"), ge=1, le=100_000)]


class Anchor(Record):
    """A point of the site plan whose coordinates are known."""

    column_px: Annotated[float, about(_("Pixels from the left"), ge=0, le=100_000)]
    row_px: Annotated[float, about(_("Pixels from the top"), ge=0, le=100_000)]
    x: Annotated[Coordinate, about("x")]
    y: Annotated[Coordinate, about("y")]


class Drawings(Record):
    site_plan: Annotated[Drawing | None, about(_("Site plan"))] = None
    situational_map: Annotated[Drawing | None, about(_("Situational map"))] = None
    anchors: Annotated[
        tuple[Anchor, ...],
        about(
            _("Two known points"),
            hint=_("Click two points of the site plan and give their coordinates."),
            max_length=2,
        ),
    ] = ()

    @property
    def hashes(self) -> set[str]:
        return {each.sha256 for each in (self.site_plan, self.situational_map) if each}
