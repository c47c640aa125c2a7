"""What the audit checks of a submission, beside what it checks of every filing."""

import math
from collections.abc import Iterator

from django.forms.models import model_to_dict

from approvals.workflow.entries import RECORD
from approvals.workflow.freezing import copied_from, limits_of
from approvals.workflow.holders import holder_on_record
from approvals.workflow.models import Event, Filing, Limit, PaperPermit, Submission
from portal.core.digests import sha256


def submission_faults(submission: Submission, events: list[Event]) -> Iterator[str]:
    if events[0].action != (RECORD if submission.is_on_paper else "submit"):
        yield "it has no event of submission."
        return
    if holder_on_record(submission.facility_id) != submission.facility.operator_id:
        yield "its holder is not the one on record."
    if submission.document is None:
        yield from _paper_faults(submission, events)
        return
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
        copied = copied_from(filing.snapshot)
        if submission.address != copied.pop("address"):
            yield "its address differs from its copy of record."
        if not is_same or copied != model_to_dict(submission, list(copied)):
            yield "its limits differ from its copy of record."


def _paper_faults(submission: Submission, events: list[Event]) -> Iterator[str]:
    paper = PaperPermit.objects.filter(submission=submission).first()
    if paper is None or sha256(paper.content_json) != events[0].details["paper_sha256"]:
        yield "what was copied from its paper has been altered."
        return
    expected = [
        Limit(submission=submission, **dict(e), share_limit=1) for e in submission.granted.totals
    ]
    stored = sorted(submission.limits.all(), key=lambda limit: limit.code)
    if len(expected) != len(stored) or not all(map(_agree, expected, stored)):
        yield "its limits differ from its copy of record."
    attached = [each.details["scan_sha256"] for each in events if "scan_sha256" in each.details]
    try:
        if attached != [sha256(each.read()) for each in submission.scans.order_by("pk")]:
            yield "its scan has been altered."
    except OSError:
        yield "its scan is missing."


def _agree(expected: Limit, stored: Limit) -> bool:
    """Python's `sum` has changed its last digits between versions."""
    pairs = zip(
        *(model_to_dict(each, exclude=["id"]).values() for each in (expected, stored)), strict=True
    )
    return all(
        one == other or (isinstance(one, float) and math.isclose(one, other or 0, rel_tol=1e-12))
        for one, other in pairs
    )
