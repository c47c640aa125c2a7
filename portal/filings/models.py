"""The installation's single hash chain, which runs through the events of every kind of filing."""

import json
from collections.abc import Sequence
from datetime import UTC
from typing import Any, ClassVar

from django.db import models
from django.dispatch import Signal
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Organisation, User
from portal.core.append_only import AppendOnly
from portal.core.digests import digest_of

# What an upgrade entered for a filing that an earlier release had kept outside the chain.
CARRIED_OVER = "carry-over"
# Sent by an event's class with `events`, once their filings are saved and under the chain's lock.
appended = Signal()


class ChainHead(models.Model):
    """The last link, in one row: its lock orders the chain, and it shows a cut-off tail."""

    sequence = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    class Meta:
        db_table = "workflow_chainhead"  # where the first release put it

    def __str__(self) -> str:
        return self.hash


class BaseEvent(AppendOnly):
    """One link of the chain.

    Each kind has a table of its own, which adds `filing`: a foreign key named `events` in reverse.
    """

    kind: ClassVar[Any]  # set by `machine.register`
    filing: Any
    filing_id: int

    sequence = models.PositiveBigIntegerField(unique=True)
    action = models.CharField(max_length=20)
    at = models.DateTimeField()
    # An upgrade has no user, and an odour judge no organisation.
    user = models.ForeignKey(User, models.PROTECT, "+", null=True)
    user_name = models.CharField(max_length=320)
    organisation = models.ForeignKey(Organisation, models.PROTECT, "+", null=True)
    reason = models.TextField(blank=True)
    details_json = models.TextField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        abstract = True
        ordering = ["sequence"]

    def __str__(self) -> str:
        return f"{self.sequence}: {self.action}"

    @cached_property
    def details(self) -> dict[str, Any]:
        return json.loads(self.details_json)

    def get_action_display(self) -> str:
        if self.action == CARRIED_OVER:
            return str(_("Entered in the record at an upgrade"))
        return str(self.kind[self.action].done)

    @property
    def subject(self) -> str | int:
        """Names the filing in the hash, so that no event can be moved to another table."""
        return f"{self.kind.name}:{self.filing_id or self.filing.pk}"

    def hashed_values(self) -> list[object]:
        """Never change these: every stored hash rests on them."""
        return [
            self.previous_hash,
            self.sequence,
            self.subject,
            self.action,
            self.at.astimezone(UTC).isoformat(),
            self.user_id,
            self.user_name,
            self.organisation_id,
            self.reason,
            self.details_json,
        ]

    def append(self) -> None:
        """Save it as the chain's next link. Needs a transaction."""
        append_all([self])


def append_all(events: Sequence[BaseEvent]) -> None:
    """Save events of one kind as the chain's next links. Needs a transaction."""
    head, _is_first = ChainHead.objects.select_for_update().get_or_create(pk=1)
    for event in events:
        event.sequence, event.previous_hash = head.sequence + 1, head.hash
        event.hash = hash_of(event)
        head.sequence, head.hash = event.sequence, event.hash
    if events:
        type(events[0]).objects.bulk_create(events, batch_size=1000)
    head.save()
    if events:
        appended.send(type(events[0]), events=events)


def hash_of(event: BaseEvent) -> str:
    return digest_of(event.hashed_values())
