"""What plans leave to the apps above them."""

from collections.abc import Collection

from portal.catalogue.models import Municipality
from portal.core.hooks import Hook, Panels
from portal.plans.content import PlanContent
from portal.plans.content.odour import Odour
from portal.plans.draft import Draft
from portal.plans.models import Facility
from portal.plans.odour.report import OdourReport

assess_odour: Hook[[PlanContent, Municipality], OdourReport] = Hook("assess odour")
# Takes the new section, the stored one, and the section's place in the plan.
require_credentials: Hook[[Odour, Odour, str], None] = Hook("vouch for an odour measurement")
has_been_filed: Hook[[Facility], bool] = Hook("tell whether a facility has filed a plan")
# Takes a longitude, a latitude and a reach in km. Gives the plan's title, its distance and content.
nearest_approved: Hook[[float, float, float], tuple[str, float, PlanContent] | None] = Hook(
    "find an approved plan nearby"
)
plan_panels: Panels[[Draft]] = Panels()
# Takes the names of the sections that the page edits.
section_panels: Panels[[Draft, Collection[str]]] = Panels()
