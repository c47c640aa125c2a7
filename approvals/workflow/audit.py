"""Checks that the record is as it was written: the chain, the filings and the documents."""

from collections.abc import Iterator

from django.forms.models import model_to_dict

from approvals.workflow.chain import hash_of, standing_of
from approvals.workflow.filing import limits_of
from approvals.workflow.models import Action, ChainHead, Event, Filing, Limit, Submission
from portal.core.digests import sha256
from portal.documents.models import Document, Revision
from portal.plans.models import Upload


def faults() -> Iterator[str]:
    yield from _chain_faults()
    for submission in Submission.objects.prefetch_related("events").iterator(chunk_size=100):
        for fault in _submission_faults(submission):
            yield f"{submission.number}: {fault}"
    for document in Document.objects.iterator():
        for fault in _document_faults(document):
            yield f"Document {document.pk}: {fault}"
    for upload in Upload.objects.iterator():
        if fault := _file_fault(upload):
            yield f"Drawing {upload.pk}: {fault}"


def _chain_faults() -> Iterator[str]:
    head = ChainHead.objects.first() or ChainHead()
    last = Event(sequence=0, hash="")
    # Events that are written while this runs lie beyond the head that was read.
    for event in Event.objects.filter(sequence__lte=head.sequence).iterator():
        if event.sequence != last.sequence + 1:
            yield f"Events are missing between {last.sequence} and {event.sequence}."
        elif event.previous_hash != last.hash:
            yield f"Event {event.sequence} does not follow from the one before it."
        if event.hash != hash_of(event):
            yield f"Event {event.sequence} has been altered."
        last = event
    if (last.sequence, last.hash) != (head.sequence, head.hash):
        yield f"The chain ends at event {last.sequence}, but its head records {head.sequence}."
    newest = Event.objects.last()
    if newest and not ChainHead.objects.filter(sequence__gte=newest.sequence).exists():
        yield f"Event {newest.sequence} lies beyond the chain's head."
    for event in Event.objects.exclude(submission_id__in=Submission.objects.values("pk")):
        yield f"The submission of event {event.sequence} has been removed."


def _submission_faults(submission: Submission) -> Iterator[str]:
    events = list(submission.events.all())
    if not events or events[0].action != Action.SUBMIT:
        yield "it has no event of submission."
        return
    if any(event.hash != hash_of(event) for event in events):
        return  # already reported, and its details cannot be trusted
    if events[-1].details["standing"] != standing_of(submission):
        yield "its state or dates differ from those of its last event."
    transfers = Event.objects.filter(
        submission__facility=submission.facility_id,
        action__in=(Action.SUBMIT, Action.ACCEPT_TRANSFER),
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
        if list(map(_figures, expected)) != list(map(_figures, submission.limits.all())):
            yield "its limits differ from its copy of record."


def _figures(limit: Limit) -> dict[str, object]:
    return model_to_dict(limit, exclude=["id"])


def _document_faults(document: Document) -> Iterator[str]:
    revisions = list(document.revisions.order_by("number"))
    count = document.signatures.count() + 1 if document.is_done else len(revisions)
    if [revision.number for revision in revisions] != list(range(count)):
        yield "a revision has been removed."
    earlier = b""
    for revision in revisions:
        if fault := _file_fault(revision):
            yield f"revision {revision.number}: {fault}"
            continue
        content = revision.read()
        if not content.startswith(earlier):
            yield f"revision {revision.number} does not extend the one before it."
        earlier = content


def _file_fault(stored: Upload | Revision) -> str:
    try:
        return "" if sha256(stored.read()) == stored.sha256 else "its file has been altered."
    except OSError:
        return "its file is missing."
