"""What the audit checks of a submission, beside what it checks of every filing."""

import math
from collections.abc import Iterator

from django.forms.models import model_to_dict

from approvals.workflow.freezing import limits_of
from approvals.workflow.models import Event, Filing, Limit, Submission
from portal.core.digests import sha256


def submission_faults(submission: Submission, events: list[Event]) -> Iterator[str]:
    if events[0].action != "submit":
        yield "it has no event of submission."
        return
    transfers = Event.objects.filter(
        submission__facility=submission.facility_id,
        action__in=("submit", "accept-transfer"),
    )
    if (last := transfers.last()) and last.organisation_id != submission.facility.operator_id:
        yield "its holder is not the one on record."
    ordered = [(event.details["box"], event.user_id) for event in events if "box" in event.details]
    if ordered != list(submission.document.signatures.values_list("field", "user")):
        yield "its signatures are not those that its events ordered."
    seen = {event.details.get("document_sha256") for event in events} - {None, ""}
    if not seen <= set(submission.document.revisions.values_list("sha256", flat=True)):
        yield "a document that was approved is no longer stored."
    yield from _filing_faults(submission, events[0])


def _filing_faults(submission: Submission, submitted: Event) -> Iterator[str]:
    filing = Filing.objects.filter(submission=submission).first()
    if filing is None:
        yield "its copy of record has been removed."
        return
    altered = [
        part
        for part in ("snapshot", "result")
        if {sha256(getattr(filing, f"{part}_json")), getattr(filing, f"{part}_sha256")}
        != {submitted.details[f"{part}_sha256"]}
    ]
    for part in altered:
        yield f"its {part} has been altered."
    if not altered:
        expected = limits_of(submission, filing.snapshot, filing.result)
        stored = sorted(submission.limits.all(), key=lambda limit: limit.code)
        is_same = len(expected) == len(stored) and all(map(_agree, expected, stored))
        if not is_same or submission.temporary_until != filing.snapshot.granted.temporary_until:
            yield "its limits differ from its copy of record."


def _agree(expected: Limit, stored: Limit) -> bool:
    """Python's `sum` has changed its last digits between versions."""
    pairs = zip(
        *(model_to_dict(each, exclude=["id"]).values() for each in (expected, stored)), strict=True
    )
    return all(
        one == other or (isinstance(one, float) and math.isclose(one, other or 0, rel_tol=1e-12))
        for one, other in pairs
    )
