"""A kind of filing, and how a row of its table is carried out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, ClassVar, Generic

from django.db import models, transaction
from django.db.models import QuerySet
from django.forms import Form
from django.http import QueryDict
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext, gettext_lazy, gettext_noop

from calculations.messages import Message, message, refusal
from portal.accounts.access import require
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, User
from portal.core import clock
from portal.core.digests import canonical_json, sha256
from portal.core.refusals import WrongState
from portal.documents import renderers
from portal.documents.models import Document
from portal.filings.models import BaseEvent
from portal.filings.table import Action, F, Paper, Step, Transition
from portal.notices.actions import notify

KINDS: dict[str, "Kind[Any]"] = {}


def register(kind: "Kind[Any]") -> None:
    """Call it from the app's `AppConfig.ready`."""
    KINDS[kind.name] = kind.event_model.kind = kind
    for paper in kind.papers:
        renderers.register(paper.kind, paper.render)


class Kind(ABC, Generic[F]):
    """A subclass declares the attributes, and overrides methods of the first group."""

    name: ClassVar[str]  # in the names of routes and in every event's hash, so it never changes
    model: type[F]  # has `state`, `get_absolute_url`, and `events` (see `BaseEvent`)
    states: ClassVar[type[models.TextChoices]]
    actions: Sequence[Action[F]]
    papers: ClassVar[tuple[Paper, ...]] = ()
    # The attributes that each event records, so that the audit finds a later edit.
    recorded: ClassVar[tuple[str, ...]]
    drafts: ClassVar[tuple[str, ...]] = ()  # states in which a filing has no event yet
    queued: ClassVar[tuple[str, ...]] = ()  # states in which it waits for an authority
    # True if the model counts its events in `version`. A decision on an older view is refused.
    is_versioned: ClassVar[bool] = False
    overtaken = gettext_lazy("Someone else acted on this first. Its state is now: {state}.")
    action_template: ClassVar[str] = "filings/action.html"

    # What a kind says for itself

    @abstractmethod
    def visible_to(self, user: User) -> QuerySet[F]: ...

    @abstractmethod
    def audience(self, event: Any) -> Iterable[User]:
        """Who is told of the event."""

    def find(self, user: User, action: str, **address: Any) -> F:
        """The filing that an action's address names, or 404."""
        return get_object_or_404(self.visible_to(user), **address)

    def waiting_for(self, user: User) -> QuerySet[F]:
        return self.visible_to(user).filter(state__in=self.queued).order_by("pk")

    def lock(self, filing: F) -> None:
        self.model._default_manager.select_for_update().filter(pk=filing.pk).first()

    def move(self, step: Step[F]) -> None:
        """Put the filing in the transition's target state, before the effect."""
        step.filing.state = step.transition.target  # type: ignore[attr-defined]

    def new_event(self, step: Step[F]) -> BaseEvent:
        return self.event_model(filing=step.filing)  # type: ignore[misc]

    def not_now(self, filing: F) -> str:
        text = gettext("You cannot do this now. Its state is: {state}.")
        return text.format(state=self.label_of(filing))

    def names_in_headline(self, filing: F) -> dict[str, str]:
        return {"filing": str(filing)}

    def particulars(self, event: Any) -> list[Message]:
        """What a notice says between its headline and the reasons."""
        return []

    def action_context(self, user: User, filing: F, action: str) -> dict[str, Any]:
        """More for `action_template`."""
        return {}

    def form_for(self, user: User, filing: F, action: str, data: QueryDict | None) -> Form:
        """The form on the action's page, which may ask for more than the API does."""
        return self[action].asks.form(data)

    def faults_in(self, filing: F, events: list[Any]) -> Iterator[str]:
        """What the audit checks beside `recorded` and the signatures. The events are sound."""
        yield from ()

    # Reading the table

    def __getitem__(self, action: str) -> Action[F]:
        return {row.name: row for row in self.actions}[action]

    @property
    def event_model(self) -> type[BaseEvent]:
        return self.model.events.field.model  # type: ignore[attr-defined]

    @property
    def offered(self) -> list[Action[F]]:
        return [row for row in self.actions if row.button]

    @cached_property
    def choices(self) -> Any:
        """The actions as an enumeration, each labelled as the history tells it."""
        members = {row.name.upper().replace("-", "_"): (row.name, row.done) for row in self.actions}
        return models.TextChoices("Action", members)  # type: ignore[call-overload]

    def state_of(self, filing: Any) -> str | None:
        return filing.state if filing.pk else None

    def label_of(self, filing: Any) -> str:
        return str(self.states(filing.state).label)

    def require_party(self, user: User, filing: F, action: str) -> None:
        """Refuse someone who could not do this in any state."""
        row = self[action]
        require(any(each.seat_of(user, filing) for each in row.transitions), row.refusal)

    def transition_for(
        self, user: User, filing: F, action: str
    ) -> tuple[Transition[F], Membership]:
        self.require_party(user, filing, action)
        if not (found := self._open_transition(user, filing, self[action])):
            raise WrongState(self.not_now(filing))
        if obstacle := self._obstacle(filing, self[action]):
            raise WrongState(obstacle)
        return found

    def open_actions(self, user: User, filing: F) -> list[Action[F]]:
        return [
            row
            for row in self.offered
            if self._open_transition(user, filing, row) and not self._obstacle(filing, row)
        ]

    def _open_transition(
        self, user: User, filing: F, row: Action[F]
    ) -> tuple[Transition[F], Membership] | None:
        for each in row.transitions:
            if each.starts_from(self.state_of(filing), filing) and (
                seat := each.seat_of(user, filing)
            ):
                return each, seat
        return None

    def _obstacle(self, filing: F, row: Action[F]) -> str | None:
        return next(filter(None, (guard(filing) for guard in row.guards)), None)

    def diagram(self) -> str:
        """The table in Mermaid, for the manual."""
        arrows = (
            f"    {each.source or '[*]'} --> {each.target}: "
            f"{row.name} ({', '.join(party.__name__ for party in each.by)}) {row.article}".rstrip()
            for row in self.actions
            for each in row.transitions
        )
        return "\n".join(["stateDiagram-v2", *arrows])

    # Carrying out a row

    def decide(
        self, user: User, filing: F, action: str, consent: Consent | None = None, **given: Any
    ) -> F:
        """Act for a person, who confirms it with their password if the row asks for that."""
        row = self[action]
        self.require_party(user, filing, action)
        if row.asks.password:
            confirm(user, consent or Consent(""))
        if row.countersigns:
            self.transition_for(user, filing, action)
            document = Document.objects.get(pk=row.countersigns(filing).pk)
            if not document.is_done:
                document.hurry()
                cause = gettext("The document is still being prepared. Try again shortly.")
                raise WrongState(cause)
        self.before_deciding(filing, action)
        return self.carry_out(user, filing, action, **given)

    def before_deciding(self, filing: F, action: str) -> None:
        """For slow work, which must not be done under the lock."""

    @transaction.atomic
    def carry_out(self, user: User, seen: F, action: str, /, **given: Any) -> F:
        """Act for a person who has already confirmed it. Gives the filing as it then stands."""
        for name in self[action].asks.required:
            if given.get(name) in (None, ""):
                raise refusal(name, gettext_noop("This is required."))
        self.lock(seen)
        filing = self._read_again(seen) if seen.pk else seen
        step = Step(filing, action, *self.transition_for(user, filing, action), given)
        self._take(step)
        for event in step.events:
            event.kind.announce(event)
        return self.model._default_manager.get(pk=filing.pk)

    def follow(self, cause: Step[Any], filing: F, action: str, given: dict[str, Any]) -> None:
        for each in self[action].transitions:
            if each.starts_from(self.state_of(filing), filing):
                return self._take(Step(filing, action, each, cause.seat, given, cause.events))
        raise WrongState(self.not_now(filing))

    def _read_again(self, seen: Any) -> F:
        filing: Any = self.model._default_manager.filter(pk=seen.pk).first()
        if filing is None:
            raise WrongState(gettext("This draft has been discarded."))
        if self.is_versioned and filing.version != seen.version:
            raise WrongState(self.overtaken.format(state=self.label_of(filing)))
        return filing

    def _take(self, step: Step[F]) -> None:
        self.move(step)
        self[step.action].effect(step)
        if step.action not in (event.action for event in step.events):
            raise RuntimeError(f"The effect of {step.action} did not call step.commit().")

    def commit(self, step: Step[F], details: dict[str, Any]) -> BaseEvent:
        event = self.new_event(step)
        signed = {"signatures": step.signatures} if step.signatures else {}
        self.record(event, step.action, step.seat, step.reason, details | signed)
        return event

    def record(
        self, event: BaseEvent, action: str, seat: Membership, reason: str, details: dict[str, Any]
    ) -> None:
        if self.is_versioned:
            event.filing.version += 1
        event.filing.save()
        self.fill(event, action, seat, reason, details)
        event.append()

    def fill(
        self, event: BaseEvent, action: str, seat: Membership, reason: str, details: dict[str, Any]
    ) -> None:
        """Make the event ready to be appended. Its filing has been saved."""
        event.action, event.at = action, clock.now()
        event.user, event.user_name = seat.user, str(seat.user)
        event.organisation_id, event.reason = seat.organisation_id, reason
        event.details_json = canonical_json(details | {"standing": self.standing_of(event.filing)})

    def standing_of(self, filing: F) -> dict[str, str]:
        return {name: _as_recorded(name, getattr(filing, name)) for name in self.recorded}

    def announce(self, event: Any) -> None:
        row = self[event.action]
        if not (template := row.headline(event) if callable(row.headline) else row.headline):
            return
        headline = message(template, **self.names_in_headline(event.filing))
        body = self.particulars(event)
        if event.reason:
            body.append(message(gettext_noop("Reason: {reason}"), reason=event.reason))
        self.tell(event, headline, body)

    def tell(self, event: Any, headline: Message, body: list[Message]) -> None:
        key, path = f"event:{event.sequence}", event.filing.get_absolute_url()
        if self[event.action].asks.password:
            # The first notice under a key is the one that stays, so the receipt goes first.
            notify([event.user], key, headline, path, [*body, *_receipt(event)])
        notify(self.audience(event), key, headline, path, body)


def _as_recorded(name: str, value: object) -> str:
    """Never change this: stored events are compared with it."""
    if name.endswith("_json"):
        return sha256(str(value))
    return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else str(value or "")


def _receipt(event: BaseEvent) -> list[Message]:
    text = gettext_noop(
        "This is your receipt. Your action is entry {number} of the record, with hash {hash}."
    )
    lines = [message(text, number=event.sequence, hash=event.hash)]
    if signed := event.details.get("document_sha256") or event.details.get("snapshot_sha256"):
        lines.append(message(gettext_noop("What you signed has the SHA-256 {hash}."), hash=signed))
    return lines


def waiting_for(user: User, most: int = 50) -> list[Any]:
    """The first filings of each kind that wait for the person's authority."""
    queues = (kind.waiting_for(user)[:most] for kind in KINDS.values() if kind.queued)
    return [filing for queue in queues for filing in queue]
