"""Checks that the record is as it was written: the chain, the filings and the documents."""

import heapq
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from portal.core.digests import sha256
from portal.documents.models import Document, Revision, Signature
from portal.filings.machine import KINDS, Kind
from portal.filings.models import ChainHead, hash_of
from portal.plans.models import Upload


def faults() -> Iterator[str]:
    yield from _chain_faults()
    for kind in KINDS.values():
        yield from _stray_events(kind)
        for filing in kind.model.objects.prefetch_related("events").iterator(chunk_size=100):
            name = getattr(filing, "number", f"{kind.name.capitalize()} {filing.pk}")
            yield from (f"{name}: {fault}" for fault in _filing_faults(kind, filing))
    for document in Document.objects.iterator():
        for fault in _document_faults(document):
            yield f"Document {document.pk}: {fault}"
    for upload in Upload.objects.iterator():
        if fault := _file_fault(upload):
            yield f"Drawing {upload.pk}: {fault}"


def _chain_faults() -> Iterator[str]:
    head = ChainHead.objects.first() or ChainHead()
    # Events that are written while this runs lie beyond the head that was read.
    tables = (
        kind.event_model.objects.filter(sequence__lte=head.sequence).order_by("sequence").iterator()
        for kind in KINDS.values()
    )
    sequence, last_hash = 0, ""
    for event in heapq.merge(*tables, key=attrgetter("sequence")):
        if event.sequence == sequence:
            yield f"Two events have the number {sequence}."
        elif event.sequence != sequence + 1:
            yield f"Events are missing between {sequence} and {event.sequence}."
        elif event.previous_hash != last_hash:
            yield f"Event {event.sequence} does not follow from the one before it."
        if event.hash != hash_of(event):
            yield f"Event {event.sequence} has been altered."
        sequence, last_hash = event.sequence, event.hash
    if (sequence, last_hash) != (head.sequence, head.hash):
        yield f"The chain ends at event {sequence}, but its head records {head.sequence}."


def _stray_events(kind: Kind[Any]) -> Iterator[str]:
    events = kind.event_model.objects.order_by("sequence")
    newest = events.last()
    if newest and not ChainHead.objects.filter(sequence__gte=newest.sequence).exists():
        yield f"Event {newest.sequence} lies beyond the chain's head."
    stored = {f"{kind.model.events.field.attname}__in": kind.model.objects.values("pk")}
    for event in events.exclude(**stored):
        yield f"The {kind.name} of event {event.sequence} has been removed."


def _filing_faults(kind: Kind[Any], filing: Any) -> Iterator[str]:
    events = sorted(filing.events.all(), key=attrgetter("sequence"))
    if not events:
        if filing.state not in kind.drafts:
            yield "it has no event."
        return
    if any(event.hash != hash_of(event) for event in events):
        return  # already reported, and its details cannot be trusted
    # An event of an earlier release may record fewer attributes.
    recorded, standing = events[-1].details["standing"], kind.standing_of(filing)
    if changed := [name for name, value in recorded.items() if standing.get(name) != value]:
        yield f"its state or dates differ from those of its last event: {', '.join(changed)}."
    for event in events:
        for document, box, user in event.details.get("signatures", ()):
            if not Signature.objects.filter(document=document, field=box, user=user).exists():
                yield f"the signature that event {event.sequence} ordered is not stored."
    yield from kind.faults_in(filing, events)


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
