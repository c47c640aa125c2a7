"""A year's tonnes beside its limits, as they are signed. Never remove or retype a field."""

from datetime import date
from typing import Literal, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from approvals.reports.content import Entries
from approvals.reports.deadlines import days_in
from calculations.messages import Message
from calculations.methods.working import Step
from calculations.records import Record


class Verdict(models.TextChoices):
    """From the gravest down. A report's own verdict is the first that any of its figures has."""

    NO_PLAN = "no_plan", _("Emitted with no plan")
    EXCEEDS = "exceeds", _("Exceeds the limit")
    UNLISTED = "unlisted", _("Not listed in the plan")
    OUTSIDE = "outside", _("Worked outside its plan")  # of a whole report, as with more fuel
    OUTDATED = "outdated", _("Out of date")  # its plans or stack tests changed after signing
    MISSING = "missing", _("No figure yet")
    UNJUDGED = "unjudged", _("Cannot be judged")
    GAPS = "gaps", _("Some days had no plan")  # of a whole report: it may have emitted on them
    PLANNED = "planned", _("As planned")
    WITHIN = "within", _("Within the limit")
    NOTHING = "nothing", _("Nothing emitted")

    @property
    def exceeds(self) -> bool | None:
        """Where nothing is permitted, anything is too much. None is for what is not known."""
        return None if self in DOUBTS else self in ALARMS


ALARMS = (Verdict.NO_PLAN, Verdict.EXCEEDS, Verdict.UNLISTED, Verdict.OUTSIDE)
DOUBTS = (Verdict.OUTDATED, Verdict.MISSING, Verdict.UNJUDGED, Verdict.GAPS)


def gravest(verdicts: set[Verdict]) -> Verdict:
    return next((each for each in Verdict if each in verdicts), Verdict.NOTHING)


class Total(Record):
    """One substance over the whole facility."""

    code: str
    t_year: float | None
    limit_t_year: float | None
    verdict: Verdict

    def at_best(self, doubt: Verdict) -> Self:
        return self.model_copy(update={"verdict": gravest({self.verdict, doubt})})


class Amount(Total):
    """One substance at one emission source."""

    source: str
    origin: Literal["method", "test", "typed"] | None
    basis: str = ""
    calculated_t: float | None = None  # kept where a typed figure replaces it
    working: tuple[Step, ...] = ()

    @property
    def key(self) -> tuple[str, str]:
        return self.source, self.code


class Cover(Record):
    """The days of the year on which one plan or paper permit was in force."""

    plan: str
    first_day: date
    last_day: date
    days: int


class Finding(Record):
    name: str
    # Only an error keeps a report from being signed. An excess is for the authority to act on.
    severity: Literal["error", "excess", "warning"]
    text: Message


class Account(Record):
    year: int
    covers: tuple[Cover, ...]
    entries: Entries  # with the planned figure wherever none was entered
    amounts: tuple[Amount, ...]
    totals: tuple[Total, ...]
    findings: tuple[Finding, ...] = ()

    @property
    def verdict(self) -> Verdict:
        verdicts = {each.verdict for each in self.totals}
        if any(each.severity == "excess" for each in self.findings):
            verdicts.add(Verdict.OUTSIDE)
        if all(each.t_year == 0 for each in self.totals):
            return gravest(verdicts & {Verdict.OUTSIDE})
        if self.has_gaps:
            verdicts.add(Verdict.GAPS)
        return gravest(verdicts)

    @property
    def has_gaps(self) -> bool:
        return sum(each.days for each in self.covers) < days_in(self.year)

    @property
    def errors(self) -> list[Finding]:
        return [each for each in self.findings if each.severity == "error"]
