"""The first release's way into the workflow, kept for outside programs. See `portal.released`.

Everything here is derived from the table, so a new action needs nothing of this file.
"""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.http import HttpResponse

from approvals.workflow.article_4 import ARTICLE_4
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Event, Submission
from portal.accounts.consent import Consent
from portal.accounts.models import Membership, Organisation, User
from portal.documents.models import Document
from portal.filings import pages, table
from portal.plans.changes import Trigger
from portal.web.forms import ConsentForm
from portal.web.pages import SignedInRequest

Action = PLANS.choices
DECISIONS = tuple(Action(row.name) for row in PLANS.offered)
NEEDS = {each: PLANS[each].asks.required for each in DECISIONS}
WORDING = {each: (PLANS[each].button, PLANS[each].statement) for each in DECISIONS}
LETTER_TITLES = {Action(row.name): row.letter for row in ARTICLE_4 if row.letter}
announce, diagram = PLANS.announce, PLANS.diagram
submissions_to_act_on = PLANS.open_to


@dataclass(frozen=True)
class Transition:
    action: str
    source: str | None
    target: str
    by: tuple[table.Party[Submission], ...]
    article: str

    def seat_of(self, user: User, submission: Submission) -> Membership | None:
        return table.Transition(self.source, self.target, self.by).seat_of(user, submission)


def _flattened(action: str, each: table.Transition[Submission]) -> Transition:
    return Transition(Action(action), each.source, each.target, each.by, PLANS[action].article)


TRANSITIONS = tuple(
    _flattened(action, each)
    for action in ("submit", *DECISIONS)
    for each in PLANS[action].transitions
)


@dataclass(frozen=True)
class Decision:
    action: str
    reason: str = ""
    change: Trigger | None = None
    effective_on: date | None = None
    new_holder: Organisation | None = None
    signed_pdf: bytes = b""


class DecisionForm(ConsentForm):
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, action: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.action, self.fields = action, PLANS[action].asks.form().fields | self.fields

    @property
    def decision(self) -> Decision:
        return Decision(
            self.action, **{name: self.cleaned_data[name] for name in NEEDS[self.action]}
        )


def decide(user: User, submission: Submission, decision: Decision, consent: Consent) -> Submission:
    return PLANS.decide(user, submission, consent=consent, **vars(decision))


def carry_out(user: User, seen: Submission, decision: Decision) -> Submission:
    return PLANS.carry_out(user, seen, decision.action, **vars(decision))


def require_party(user: User, submission: Submission, action: str) -> None:
    PLANS.require_party(user, submission, action)


def transition_for(
    user: User, submission: Submission, action: str
) -> tuple[Transition, Membership]:
    found, seat = PLANS.transition_for(user, submission, action)
    return _flattened(action, found), seat


def open_actions(user: User, submission: Submission) -> list[str]:
    return [Action(row.name) for row in PLANS.open_actions(user, submission)]


def standing_of(submission: Submission) -> dict[str, str]:
    return PLANS.standing_of(submission)


def commit_event(
    submission: Submission,
    action: str,
    seat: Membership,
    reason: str = "",
    letter: Document | None = None,
    **details: Any,
) -> Event:
    PLANS.record(
        event := Event(submission=submission, letter=letter), action, seat, reason, details
    )
    return event


def decision_serializer(action: str) -> Any:
    return PLANS[action].asks.serializer


def decision_page(request: SignedInRequest, pk: int, action: str) -> HttpResponse:
    return pages.action_page(request, PLANS, action, pk=pk)
