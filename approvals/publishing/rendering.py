"""The workflow's two kinds of document. Only a process that renders loads the typesetter."""

from django.utils.translation import gettext_lazy as _

from approvals.workflow.decisions import LETTER_BOX
from approvals.workflow.models import Action, Event
from portal.accounts.models import Organisation
from portal.documents.models import Document

LETTER_TITLES = {
    Action.RETURN: _("Decision to return the plan for correction"),
    Action.REJECT: _("Decision to reject the plan"),
    Action.ANNUL: _("Decision to annul the plan"),
}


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
        "title": LETTER_TITLES[Action(event.action)],
        "issuer": document.signatures.get().body,
        "number": f"{event.submission.number}/{event.sequence}",
        "date": event.at,
        "boxes": [LETTER_BOX],
        "event": event,
        "submission": event.submission,
        "holder": _holder_at(event),
    }
    return typeset("publishing/letter.html", context, reference=event.submission.reference)


def _holder_at(event: Event) -> Organisation:
    """The plan may have been transferred before the decision, or since."""
    holdings = Event.objects.filter(
        submission__facility=event.submission.facility_id,
        action__in=(Action.SUBMIT, Action.ACCEPT_TRANSFER),
        sequence__lt=event.sequence,
    )
    return holdings.latest("sequence").organisation
