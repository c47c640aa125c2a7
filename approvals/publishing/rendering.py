"""The workflow's two kinds of document. Only a process that renders loads the typesetter."""

from approvals.workflow.holders import holder_on_record
from approvals.workflow.kind import LETTER_BOX, PLANS
from approvals.workflow.models import Event
from portal.accounts.models import Organisation
from portal.documents.models import Document


def render_filed_plan(document: Document) -> bytes:
    from portal.documents.plan.rendering import render_plan

    submission = document.submission
    filing = submission.filing
    return render_plan(
        filing.snapshot,
        filing.result,
        submission.reference,
        submission.number,
        submission.submitted_at,
    )


def render_letter(document: Document) -> bytes:
    from portal.documents.typesetting import typeset

    event = document.event
    context = {
        "title": PLANS[event.action].letter,
        "issuer": document.signatures.get().body,
        "number": f"{event.submission.number}/{event.sequence}",
        "date": event.at,
        "boxes": [LETTER_BOX],
        "event": event,
        "statement": PLANS[event.action].statement,
        "submission": event.submission,
        "struck": [
            PLANS.entry_in_words(each)
            for each in Event.objects.filter(sequence__in=event.details.get("strikes", ()))
        ],
        "holder": _holder_at(event),
    }
    return typeset("publishing/letter.html", context, reference=event.submission.reference)


def _holder_at(event: Event) -> Organisation:
    """The plan may have been transferred before the decision, or since."""
    holder_id = holder_on_record(event.submission.facility_id, before=event.sequence)
    return Organisation.objects.get(pk=holder_id or 0)
