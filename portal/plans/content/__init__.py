"""A plan's content, `tlve-plan/1`: one document, in sections that are edited apart.

Each field is declared once. Forms, the API, exports, comparisons and the copy of record all read
these records. A section may be saved while incomplete; `portal.plans.checks` says what it lacks.
"""

from typing import Annotated, Literal

from calculations.messages import gettext_noop as _
from calculations.records import Record, about
from calculations.stored import Data, as_written, read_stored
from portal.plans.content.enterprise import Enterprise
from portal.plans.content.layout import Layout
from portal.plans.content.narrative import Drawings, Narrative
from portal.plans.content.odour import Odour
from portal.plans.content.releases import Releases, Workings
from portal.plans.content.surroundings import Background, Climate


class PlanContent(Record):
    format: Literal["tlve-plan/1"] = "tlve-plan/1"
    enterprise: Annotated[Enterprise, about(_("The enterprise"), hint=_("Annex 1"))] = Enterprise()
    climate: Annotated[Climate, about(_("Climate"), hint=_("Annex 2"))] = Climate()
    background: Annotated[Background, about(_("Background"), hint=_("Art. 5"))] = Background()
    layout: Annotated[Layout, about(_("Sources and map"), hint=_("Annex 5, Art. 10"))] = Layout()
    releases: Annotated[Releases, about(_("Releases and trapping"), hint=_("Annexes 4 and 6"))] = (
        Releases()
    )
    workings: Annotated[Workings, about(_("Calculated rates"), hint=_("Art. 11.6 e"))] = Workings()
    narrative: Annotated[Narrative, about(_("Texts"), hint=_("Art. 11.6 c, 11.7"))] = Narrative()
    drawings: Annotated[Drawings, about(_("Drawings"), hint=_("Art. 11.6 j"))] = Drawings()
    odour: Annotated[Odour, about(_("Odour"), hint=_("Optional and advisory"))] = Odour()


SECTIONS = {name: field for name, field in PlanContent.model_fields.items() if name != "format"}


def stored_plan(stored: str | Data) -> PlanContent:
    """A plan that some release kept. It opens even if today's rules would refuse it."""
    return read_stored(PlanContent, stored, {"tlve-plan/1": as_written})
