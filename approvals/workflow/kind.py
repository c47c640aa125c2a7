"""The plan as a kind of filing."""

from collections.abc import Iterable, Iterator
from typing import Any, cast

from django.db.models import QuerySet
from django.forms import Form
from django.http import QueryDict
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import get_language, gettext, gettext_lazy, gettext_noop

from approvals.workflow import entries
from approvals.workflow.article_4 import ARTICLE_4, PlanAction
from approvals.workflow.audit import submission_faults
from approvals.workflow.briefing import briefing_on
from approvals.workflow.models import UNDER_REVIEW, Event, State, Submission
from approvals.workflow.parties import new_holder, offers_to, submissions_of
from approvals.workflow.reservations import ask_about, reservations_of
from calculations.messages import Message, message
from portal.accounts.access import territories_of
from portal.accounts.models import User
from portal.accounts.people import members_of, regulators_in
from portal.core import clock
from portal.documents.actions import order_document
from portal.filings.machine import Kind
from portal.filings.table import Step
from portal.notices.actions import notify
from portal.plans.models import Facility
from portal.plans.people import filers_of

LETTER_DOCUMENT = "letter"
LETTER_BOX = "authority"


class Plans(Kind[Submission]):
    name = "submission"
    model = Submission
    states = State
    actions = ARTICLE_4
    recorded = (
        *("facility_id", "document_id", "name", "region", "stage"),
        *("valid_from", "valid_until", "ends_on", "ends_as", "version"),
    )
    is_versioned = True
    overtaken = gettext_lazy("Someone else acted on this plan first. Its state is now: {state}.")
    action_template = "workflow/decide.html"

    def __getitem__(self, action: str) -> PlanAction:
        return cast(PlanAction, super().__getitem__(action))

    def visible_to(self, user: User) -> QuerySet[Submission]:
        return submissions_of(user)

    def open_to(self, user: User, action: str) -> QuerySet[Submission]:
        """A would-be holder may answer an offer, but reads nothing else before accepting it."""
        if any(new_holder in each.by for each in self[action].transitions):
            return submissions_of(user) | Submission.objects.filter(offer__in=offers_to(user))
        return submissions_of(user)

    def find(self, user: User, action: str, **address: Any) -> Submission:
        return get_object_or_404(self.open_to(user, action), **address)

    def before_deciding(self, filing: Submission, action: str) -> None:
        """What an approval must record, if no worker has found it yet."""
        if action == "approve" and not filing.is_on_paper:
            reservations_of(filing, wait=True)

    def lock(self, filing: Submission) -> None:
        Facility.objects.select_for_update().get(pk=filing.facility_id)

    def move(self, step: Step[Submission]) -> None:
        """Only the review has stages. After it the state follows from dates, which effects set."""
        submission, transition = step.filing, step.transition
        if transition.source in (None, *UNDER_REVIEW) and transition.target != transition.source:
            submission.stage, submission.stage_since = transition.target, clock.now()
            submission.assignee = None
            if submission.pk:
                submission.proposals.all().delete()

    def new_event(self, step: Step[Submission]) -> Event:
        event = Event(submission=step.filing)
        if self[step.action].letter:
            event.letter = order_document(LETTER_DOCUMENT, _language_of(step.filing))
            step.sign(event.letter, LETTER_BOX)
        return event

    def not_now(self, filing: Submission) -> str:
        text = gettext("You cannot do this now. The plan's state is: {state}.")
        return text.format(state=filing.state.label)

    def action_context(self, user: User, filing: Submission, action: str) -> dict[str, Any]:
        is_signed_here = self[action].countersigns and not filing.is_on_paper
        panels = briefing_on(filing, user) if is_signed_here else {}
        is_ending = action in (entries.ANNUL, entries.CHANGE)
        touched = entries.touched_by_ending(filing) if is_ending else []
        return {"submission": filing, "touched": touched, **panels}

    def form_for(self, user: User, filing: Submission, action: str, data: QueryDict | None) -> Form:
        """A reviewer's proposal fills in the reasons."""
        proposals = filing.proposals.filter(territory__in=territories_of(user), action=action)
        form = self[action].asks.form(data, initial=dict(proposals.values("reason").first() or {}))
        if action == "approve" and not filing.is_on_paper:
            ask_about(form, filing)
        if action == entries.ANNUL and not filing.renewals.standing(clock.today()).exists():
            del form.fields["keep_renewal"]
        if action == entries.CORRECT:
            form.fields["entry"].widget.choices = [
                (each.sequence, self.entry_in_words(each)) for each in entries.correctable(filing)
            ]
        return form

    def entry_in_words(self, event: Event) -> str:
        day = event.effective_on or event.transferred_on or event.day
        return f"{self[event.records].done}: {day:%d.%m.%Y}"

    def faults_in(self, filing: Submission, events: list[Event]) -> Iterator[str]:
        return submission_faults(filing, events)

    def audience(self, event: Event) -> Iterable[User]:
        submission = event.submission
        route = [submission.republic] if submission.stage == State.WITH_REGION else submission.route
        return {*filers_of(submission.facility), *regulators_in(*route)}

    def names_in_headline(self, filing: Submission) -> dict[str, str]:
        return {"plan": str(filing)}

    def particulars(self, event: Event) -> list[Message]:
        submission, lines = event.submission, []
        if event.action == "approve" and submission.valid_from:
            first, last = str(submission.valid_from), str(submission.valid_until)
            text = gettext_noop("It is in force from {first} to {last}.")
            lines.append(message(text, first=first, last=last))
        if submission.ends_on and (event.effective_on or event.action == entries.CORRECT):
            text = gettext_noop("It is out of force from {day}.")
            lines.append(message(text, day=str(submission.ends_on)))
        if event.transferred_on:
            text = gettext_noop("The new holder's first day is {day}.")
            lines.append(message(text, day=str(event.transferred_on)))
        return lines

    def tell(self, event: Event, headline: Message, body: list[Message]) -> None:
        super().tell(event, headline, body)
        if other_party := event.details.get("other_party"):  # who may not read the plan
            notify(
                members_of(other_party), f"event:{event.sequence}", headline, reverse("home"), body
            )


def _language_of(submission: Submission) -> str:
    return submission.document.language if submission.document else get_language() or "en"


PLANS = Plans()
