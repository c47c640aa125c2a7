"""A submission's PDFs as downloads. They hold contact data, so none of them is public."""

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import translation
from django.utils.translation import gettext

from approvals.workflow.models import Event, Submission
from approvals.workflow.parties import submissions_of
from portal.accounts.models import User
from portal.core.refusals import WrongState
from portal.documents.actions import retry
from portal.documents.answers import PDF
from portal.documents.models import Document
from portal.plans.snapshot import Party
from portal.web.pages import download


def readable_submission(user: User, pk: int) -> Submission:
    return get_object_or_404(submissions_of(user).select_related("document"), pk=pk)


def filed_submission(user: User, pk: int) -> Submission:
    """A paper permit has letters, but no document of its own."""
    return get_object_or_404(submissions_of(user).filed().select_related("document"), pk=pk)


def letters_of(submission: Submission) -> QuerySet[Event]:
    return submission.events.exclude(letter=None).select_related("letter")


def documents_of(submission: Submission) -> list[Document]:
    letters = Document.objects.filter(event__submission=submission)
    return [*filter(None, [submission.document]), *letters]


def letter_of(submission: Submission, sequence: int) -> Document:
    return get_object_or_404(Document, event__submission=submission, event__sequence=sequence)


def holders_of(submission: Submission) -> list[Party]:
    """Art. 11.8: the enterprise, the republic's agency if there is one, and the ministry."""
    snapshot = submission.filing.snapshot
    return [snapshot.operator, *snapshot.authorities]


def retry_failed(submission: Submission) -> None:
    failed = [each for each in documents_of(submission) if each.state == Document.State.FAILED]
    for document in failed or documents_of(submission)[:1]:
        retry(document)


def plan_file(submission: Submission) -> HttpResponse:
    return download(_finished(submission.signed_plan), f"{submission.number}.pdf", PDF)


def letter_file(letter: Document) -> HttpResponse:
    event = letter.event
    name = f"{event.submission.number}-{event.action}-{event.sequence}.pdf"
    return download(_finished(letter), name, PDF)


def counterpart_file(submission: Submission, number: int) -> HttpResponse:
    from portal.documents.counterparts import counterpart

    holders, document = holders_of(submission), submission.signed_plan
    if not 1 <= number <= len(holders):
        raise Http404
    signed = _finished(document)
    with translation.override(document.language):
        content = counterpart(signed, number, len(holders), holders[number - 1].local_name)
    return download(content, f"{submission.number}-counterpart-{number}.pdf", PDF)


def _finished(document: Document) -> bytes:
    latest = document.latest()
    if latest is None or not document.is_done:
        document.hurry()
        waiting = gettext("The document is still being prepared. Try again shortly.")
        raise WrongState(document.error or waiting)
    return latest.read()
