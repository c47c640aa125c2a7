"""A test held against the register of credentials and against the plan in force on its day."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

from approvals.monitoring.models import Comparison, StackTest, Verdict
from approvals.workflow.models import Submission
from calculations.emissions.stack_tests.checks import Finding, check_protocol
from calculations.emissions.stack_tests.results import SubstanceTotal
from calculations.messages import gettext_noop as _
from calculations.messages import message
from portal.catalogue.extract import Extract, extract_for
from portal.core.clock import today
from portal.credentials.models import Credential
from portal.credentials.rules import IN_THE_FUTURE
from portal.plans.content.layout import EmissionSource


def limits_in(submission: Submission) -> dict[tuple[str, str], float]:
    """Annex 9: g/s by emission source and substance."""
    return {(row.source, row.code): row.g_s for row in submission.granted.by_source}


class Judgement:
    """What signing would find now."""

    def __init__(self, test: StackTest) -> None:
        self.test, self.content = test, test.content
        self.day: date = test.content.measured_on

    @cached_property
    def credential(self) -> Credential | None:
        held = Credential.objects.filter(laboratory=self.test.laboratory_id)
        return next((each for each in held if each.term_on(self.day)), None)

    @cached_property
    def accreditation(self) -> dict[str, date | None]:
        term = self.credential.term_on(self.day) if self.credential else None
        first, last = term or (None, None)
        return {"accredited_from": first, "accredited_until": last}

    @cached_property
    def submission(self) -> Submission | None:
        return Submission.objects.filter(facility=self.test.facility_id).in_force(self.day).first()

    @cached_property
    def catalogue(self) -> Extract:
        return extract_for(self.content.codes)

    @cached_property
    def findings(self) -> list[Finding]:
        found = check_protocol(self.content.model_copy(update=self.accreditation))
        return sorted([*found, *self._own_findings()], key=lambda each: each.severity)

    @property
    def errors(self) -> list[Finding]:
        return [each for each in self.findings if each.severity == "error"]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        limits = self.submission.granted.by_source_on(self.day) if self.submission else {}
        return [
            self._compared(total, limits.get((self.content.source, total.code)))
            for total in self.test.results.totals
        ]

    def _compared(self, total: SubstanceTotal, limit_g_s: float | None) -> Comparison:
        row = Comparison(test=self.test, code=total.code, g_s=total.g_s, limit_g_s=limit_g_s)
        row.starred, row.uncertainty_pct = total.starred, total.uncertainty_pct
        if limit_g_s is None and (whole_g_s := self._facility_limit(total.code)) is not None:
            # One source above the whole facility's limit exceeds it. Below, nothing is known.
            row.limit_g_s = whole_g_s
            row.verdict = Verdict.EXCEEDS if total.against(whole_g_s).exceeds else Verdict.UNJUDGED
        elif limit_g_s is not None:
            against = total.against(limit_g_s)
            row.verdict = Verdict.EXCEEDS if against.exceeds else Verdict.WITHIN
            row.uncertain = against.uncertain
        elif total.quantified_g_s == 0:
            row.verdict = Verdict.NOT_FOUND
        else:
            row.verdict = Verdict.UNLISTED if self.submission else Verdict.NO_PLAN
        conditions = self.test.results.against_conditions(total.code)
        if not row.is_alarm:
            row.uncertain = row.uncertain or any(each.uncertain for each in conditions)
            if any(each.exceeds for each in conditions):
                row.verdict = Verdict.EXCEEDS
        return row

    def _facility_limit(self, code: str) -> float | None:
        """Where a paper permit was recorded with the substance's total alone."""
        if self.submission is None or any(key[1] == code for key in limits_in(self.submission)):
            return None
        return next((e.g_s for e in self.submission.granted.totals if e.code == code), None)

    def _own_findings(self) -> Iterator[Finding]:
        if self.day > today():
            yield Finding("future_day", "error", "measured_on", message(IN_THE_FUTURE))
        for code in self.content.codes:
            if code not in self.catalogue.substances:
                cause = message(
                    _("{code} is not in the catalogue, so no plan lists it."), code=code
                )
                yield Finding("unknown_substance", "warning", "substance_readings", cause)
        if self.submission is None or self.submission.is_on_paper:
            return
        source, ducts = self._planned_source(self.submission), len(self.content.ducts)
        if source is None:
            text = _("The plan in force has no source {source}. Check its number.")
            cause = message(text, source=self.content.source)
            yield Finding("unknown_source", "warning", "source", cause)
        elif source.count > ducts:
            text = _("The limit is for {count} like stacks together, but {ducts} were measured.")
            cause = message(text, count=source.count, ducts=ducts)
            yield Finding("like_stacks", "warning", "gas_readings", cause)

    def _planned_source(self, submission: Submission) -> EmissionSource | None:
        sources = submission.filing.snapshot.plan.layout.sources
        return next((each for each in sources if each.number == self.content.source), None)
