"""Writing events, each with the hash of the one before."""

from datetime import UTC
from typing import Any

from approvals.workflow.models import Action, ChainHead, Event, Submission
from portal.accounts.models import Membership
from portal.core import clock
from portal.core.digests import canonical_json, digest_of
from portal.documents.models import Document

_STANDING = (
    "facility_id",
    "document_id",
    "name",
    "region",
    "stage",
    "valid_from",
    "valid_until",
    "ends_on",
    "ends_as",
    "version",
)


def standing_of(submission: Submission) -> dict[str, str]:
    """The columns that the register rests on. Each event records them, so an edit shows."""
    return {name: str(getattr(submission, name) or "") for name in _STANDING}


def hash_of(event: Event) -> str:
    return digest_of(
        [
            event.previous_hash,
            event.sequence,
            event.submission_id,
            event.action,
            event.at.astimezone(UTC).isoformat(),
            event.user_id,
            event.user_name,
            event.organisation_id,
            event.reason,
            event.details_json,
            event.letter_id,
        ]
    )


def commit_event(
    submission: Submission,
    action: Action,
    seat: Membership,
    reason: str = "",
    letter: Document | None = None,
    **details: Any,
) -> Event:
    """Save the submission together with the event that explains it. Needs a transaction."""
    submission.version += 1
    submission.save()
    head, _is_first = ChainHead.objects.select_for_update().get_or_create(pk=1)
    event = Event(
        sequence=head.sequence + 1,
        submission=submission,
        action=action,
        at=clock.now(),
        user=seat.user,
        user_name=str(seat.user),
        organisation=seat.organisation,
        reason=reason,
        details_json=canonical_json(details | {"standing": standing_of(submission)}),
        letter=letter,
        previous_hash=head.hash,
    )
    event.hash = hash_of(event)
    event.save()
    head.sequence, head.hash = event.sequence, event.hash
    head.save()
    return event
