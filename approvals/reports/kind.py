"""The annual report as a kind of filing."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from approvals.reports import actions, outdating, rendering, totals
from approvals.reports.drawing_up import account_of, fingerprint
from approvals.reports.models import UNDER_REVIEW, Report, ReportEvent, State
from calculations.messages import InputError, Message, Problem
from portal.accounts.access import authority_seat, territories_of
from portal.accounts.models import Membership, Role, Territory, User
from portal.accounts.people import regulators_in
from portal.core import clock
from portal.core.refusals import WrongState
from portal.documents.models import Document
from portal.filings.asks import REASON, Asks
from portal.filings.machine import Kind
from portal.filings.table import Action, Paper, Step, Transition
from portal.plans import access
from portal.plans.people import filers_of, regulators_of
from portal.web.api import ConsentSerializer
from portal.web.forms import ConsentForm

DOCUMENT = Paper("document", rendering.TITLE, "annual-report", rendering.render, "{0.number}.pdf")
_MOST_TOLD = 20


class SignForm(ConsentForm):
    fingerprint = forms.CharField(widget=forms.HiddenInput, required=False)


class ReportSignatureSerializer(ConsentSerializer):
    fingerprint = serializers.CharField(
        required=False, help_text="The draft's, as it was read. Other figures are then refused."
    )


def operator(user: User, report: Report) -> Membership | None:
    return access.operator_signatory(user, report.facility)


def _decider(report: Report) -> str:
    """One authority decides alone: the republic's agency where there is one (Art. 38)."""
    place = report.facility.municipality if report.is_draft else report.municipality
    return place.republic or Territory.NATIONAL


def authority(user: User, report: Report) -> Membership | None:
    return authority_seat(user, _decider(report), Role.SIGN)


def _is_in_a_republic(report: Report) -> bool:
    return _decider(report) != Territory.NATIONAL


def _year_has_ended(report: Report) -> str | None:
    if report.year < clock.today().year:
        return None
    return gettext("A report is submitted once its year has ended.")


def _operator_is_confirmed(report: Report) -> str | None:
    if report.facility.operator.confirmed_at:
        return None
    return gettext("An authority must first confirm your organisation.")


def _no_other_is_under_review(report: Report) -> str | None:
    if report.versions.filter(state__in=UNDER_REVIEW).exists():
        return gettext("An earlier version is under review. It must be settled first.")
    return None


SUBMIT_GUARDS = (_year_has_ended, _operator_is_confirmed, _no_other_is_under_review)


def _submit(step: Step[Report]) -> None:
    report, account = step.filing, account_of(step.filing)
    if (seen := step.given.get("fingerprint")) and seen != fingerprint(account):
        raise WrongState(gettext("The figures have changed since you read them. Read them again."))
    if account.errors:
        raise InputError(Problem("", each.text) for each in account.errors)
    facility = report.facility
    report.name, report.municipality = facility.name, facility.municipality
    report.latitude, report.longitude = facility.latitude, facility.longitude
    report.operator_name, report.submitted_at = facility.operator.name, clock.now()
    report.account_json, report.verdict = account.model_dump_json(), account.verdict
    step.issue(DOCUMENT, rendering.OPERATOR_BOX)
    step.commit()


def _document_of(report: Report) -> Document:
    assert report.document is not None
    return report.document


def _approve(step: Step[Report]) -> None:
    report = step.filing
    for earlier in report.versions.filter(state=State.APPROVED):
        step.cause(earlier, "supersede", by=report.pk)
    seen = _document_of(report).latest()
    step.sign(_document_of(report), rendering.AUTHORITY_BOX)
    step.commit(document_sha256=seen.sha256 if seen else "")
    totals.publish(report)


def _supersede(step: Step[Report]) -> None:
    step.commit(by=step.given["by"])
    totals.publish(step.filing)


def _excesses(report: Report) -> list[Message]:
    return [each.text for each in report.signed_account.findings if each.severity == "excess"]


def _submitted_headline(event: ReportEvent) -> str:
    if _excesses(event.filing):
        return gettext_noop("{filing}: the annual report shows more than was permitted")
    return gettext_noop("{filing}: the annual report has been submitted")


def _decided(target: State) -> tuple[Transition[Report], ...]:
    return tuple(Transition(source, target, (authority,)) for source in UNDER_REVIEW)


class Reports(Kind[Report]):
    name = "report"
    model = Report
    states = State
    drafts = (State.DRAFT,)
    queued = UNDER_REVIEW
    papers = (DOCUMENT,)
    action_template = "reports/action.html"
    recorded = (
        *("facility_id", "year", "version", "state", "name", "municipality_id", "operator_name"),
        *("entries_json", "account_json", "verdict", "submitted_at", "document_id"),
        *("latitude", "longitude"),
    )
    actions = (
        Action(
            "submit",
            (
                Transition(State.DRAFT, State.WITH_REGION, (operator,), when=_is_in_a_republic),
                Transition(State.DRAFT, State.WITH_MINISTRY, (operator,)),
            ),
            effect=_submit,
            guards=SUBMIT_GUARDS,
            asks=Asks(SignForm, ReportSignatureSerializer),
            button=_("Sign and submit"),
            is_expected=True,
            statement=_("I confirm that these figures are true, and cover the whole year."),
            done=_("Signed and submitted"),
            headline=_submitted_headline,
        ),
        Action(
            "approve",
            _decided(State.APPROVED),
            effect=_approve,
            countersigns=_document_of,
            button=_("Approve"),
            is_expected=True,
            statement=_("The tonnes become public. Approving a report does not excuse an excess."),
            done=_("Approved"),
            headline=gettext_noop("{filing}: the annual report has been approved"),
        ),
        Action(
            "return",
            _decided(State.RETURNED),
            asks=REASON,
            button=_("Return for correction"),
            done=_("Returned for correction"),
            headline=gettext_noop("{filing}: the annual report has been returned"),
        ),
        Action(
            "supersede",
            (Transition(State.APPROVED, State.SUPERSEDED, ()),),
            effect=_supersede,
            done=_("Replaced by a correction"),
        ),
    )

    def visible_to(self, user: User) -> QuerySet[Report]:
        return actions.reports_of(user)

    def waiting_for(self, user: User) -> QuerySet[Report]:
        territories = territories_of(user)
        own = Q(state=State.WITH_REGION, municipality__region__in=territories)
        if Territory.NATIONAL in territories:
            own |= Q(state=State.WITH_MINISTRY)
        return Report.objects.filter(own).defer("account_json", "entries_json").order_by("pk")

    def lock(self, filing: Report) -> None:
        actions.lock(filing.facility_id)

    def audience(self, event: ReportEvent) -> Iterable[User]:
        """The ministry hears of a republic's report only if it shows an excess."""
        report = event.filing
        people = {*filers_of(report.facility), *regulators_in(_decider(report))}
        return {*people, *regulators_of(report.facility)} if _excesses(report) else people

    def particulars(self, event: ReportEvent) -> list[Message]:
        return _excesses(event.filing)[:_MOST_TOLD] if event.action == "submit" else []

    def form_for(
        self, user: User, filing: Report, action: str, data: QueryDict | None
    ) -> forms.Form:
        form = super().form_for(user, filing, action, data)
        if action == "submit" and data is None:
            form.initial["fingerprint"] = fingerprint(account_of(filing))
        return form

    def action_context(self, user: User, filing: Report, action: str) -> dict[str, Any]:
        account = account_of(filing)
        return {
            "account": account,
            "totals": rendering.named(account.totals),
            "findings": rendering.named_findings(account),
            "is_outdated": filing.is_outdated,
        }

    def faults_in(self, filing: Report, events: list[Any]) -> Iterator[str]:
        # An altered account has been reported already, and may not even parse.
        if self.standing_of(filing) == events[-1].details["standing"]:
            if filing.is_outdated != outdating.is_outdated(filing):
                yield "its mark of being out of date disagrees with its year's plans and tests."
            yield from totals.faults_in_copies(filing)


REPORTS = Reports()
