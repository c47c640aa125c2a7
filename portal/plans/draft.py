"""A plan's content with everything that follows from it, each worked out once."""

from dataclasses import dataclass
from functools import cached_property

from calculations.dispersion.site import Site
from calculations.messages import InputError
from portal.catalogue.extract import Extract, extract_for
from portal.plans import checks
from portal.plans.checks import Finding, Severity
from portal.plans.content import PlanContent
from portal.plans.content.layout import Layout
from portal.plans.coordinates import Frame
from portal.plans.inventory import Inventory, inventory_of
from portal.plans.models import Facility, Plan
from portal.plans.siting import in_local_metres, site_of


@dataclass(frozen=True)
class Draft:
    facility: Facility
    content: PlanContent

    @classmethod
    def of(cls, plan: Plan) -> "Draft":
        return cls(plan.facility, plan.content)

    @cached_property
    def catalogue(self) -> Extract:
        codes = {rate.code for rate in self.content.releases.rates}
        codes |= {rate.code for rate in self.content.workings.rates}
        return extract_for(codes, self.facility.municipality)

    @cached_property
    def inventory(self) -> Inventory:
        return inventory_of(self.content, self.catalogue)

    @cached_property
    def frame(self) -> Frame | None:
        return Frame.of(self.content)

    @cached_property
    def local_layout(self) -> Layout:
        return in_local_metres(self.content)

    @cached_property
    def findings(self) -> list[Finding]:
        found = self._checked
        if isinstance(self._site, InputError) and not self._stoppers:
            found = found + [Finding("site", Severity.STOP, p) for p in self._site.problems]
        return sorted(found, key=lambda finding: not finding.is_error)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def can_be_calculated(self) -> bool:
        return isinstance(self._site, Site)

    @property
    def site(self) -> Site:
        """Raises InputError while anything that the calculation needs is missing or wrong."""
        if isinstance(self._site, InputError):
            raise self._site
        return self._site

    @cached_property
    def _checked(self) -> list[Finding]:
        return checks.findings_in(self)

    @property
    def _stoppers(self) -> list[Finding]:
        return [finding for finding in self._checked if finding.severity is Severity.STOP]

    @cached_property
    def _site(self) -> Site | InputError:
        if self._stoppers:
            return InputError(finding.problem for finding in self._stoppers)
        try:
            return site_of(self.facility.name, self.content, self.catalogue, self.inventory.streams)
        except InputError as error:
            return error
