"""A plan's content with its findings and its site."""

from dataclasses import dataclass
from functools import cached_property

from calculations.dispersion.doubt import Doubt, condensed
from calculations.dispersion.site import Site
from calculations.dispersion.site_doubts import about_boundary, about_relief
from calculations.messages import InputError
from portal.plans import checks
from portal.plans.checks import Finding, Severity
from portal.plans.checks.finding import Doubtful
from portal.plans.derived import Derived
from portal.plans.models import Plan
from portal.plans.siting import site_of


@dataclass(frozen=True)
class Draft(Derived):
    @classmethod
    def of(cls, plan: Plan) -> "Draft":
        return cls(plan.facility, plan.content, plan.unfinished)

    @cached_property
    def findings(self) -> list[Finding]:
        found = self._checked + self._about_the_site
        if isinstance(self._site, InputError) and not self._stoppers:
            found += [Finding("site", Severity.STOP, p) for p in self._site.problems]
        return sorted(found, key=lambda finding: not finding.is_error)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def blockers(self) -> list[Finding]:
        """What must be mended before a calculation."""
        return [finding for finding in self.findings if finding.severity is Severity.STOP]

    @property
    def can_be_calculated(self) -> bool:
        return isinstance(self._site, Site)

    @cached_property
    def site(self) -> Site:
        """Raises InputError while anything that the calculation needs is missing or wrong."""
        if isinstance(self._site, InputError):
            raise self._site
        doubts = [
            Doubt(name=each.name, place=each.place, cause=each.cause, caution=each.problem.caution)
            for each in self.findings
            if isinstance(each.problem, Doubtful)
        ]
        return self._site.model_copy(update={"doubts": condensed(doubts)})

    @cached_property
    def _checked(self) -> list[Finding]:
        return checks.findings_in(self)

    @property
    def _about_the_site(self) -> list[Finding]:
        if not isinstance(self._site, Site):
            return []
        return [
            Finding(each.name, Severity.WARNING, Doubtful(place, each.cause, each.caution))
            for place, find in (
                ("layout.boundary", about_boundary),
                ("climate.relief", about_relief),
            )
            for each in find(self._site)
        ]

    @property
    def _stoppers(self) -> list[Finding]:
        return [finding for finding in self._checked if finding.severity is Severity.STOP]

    @cached_property
    def _site(self) -> Site | InputError:
        if self._stoppers:
            return InputError(finding.problem for finding in self._stoppers)
        try:
            return site_of(
                self.facility.name,
                self.content,
                self.catalogue,
                self.inventory.streams,
                self.surroundings.parts,
            )
        except InputError as error:
            return error
