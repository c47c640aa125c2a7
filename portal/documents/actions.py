"""Ordering documents and signatures. Workers do the rest after the commit."""

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext

from portal.accounts.models import Membership
from portal.core import clock
from portal.core.refusals import WrongState
from portal.documents.models import Document, Signature
from portal.documents.revisions import store_revision


def order_document(kind: str, language: str, rendered: bytes = b"") -> Document:
    """`rendered` is the unsigned PDF, where a signer has already been given it."""
    document = Document.objects.create(kind=kind, language=language)
    if rendered:
        store_revision(document, 0, rendered)
    document.nudge()
    return document


@transaction.atomic
def order_signature(
    document: Document, field: str, seat: Membership, note: str = "", signed_pdf: bytes = b""
) -> Signature:
    """Record who signs which box.

    A worker adds the signature after the commit, unless `signed_pdf` is the latest revision as
    the person has signed it with a certificate of their own.
    """
    number = document.signatures.count() + 1
    subject = _keep_own_signature(document, field, number, signed_pdf) if signed_pdf else ""
    with translation.override(document.language):
        signature = Signature.objects.create(
            document=document,
            number=number,
            field=field,
            user=seat.user,
            organisation=seat.organisation,
            name=str(seat.user),
            post=seat.post,
            body=str(seat.organisation),
            note=note,
            signed_at=clock.now(),
            own_certificate=subject,
        )
    document.start_again()
    return signature


def _keep_own_signature(document: Document, field: str, number: int, signed_pdf: bytes) -> str:
    from portal.documents.signing.own_certificate import accepted_signer

    latest = document.latest()
    if latest is None or latest.number != number - 1:
        raise WrongState(gettext("The document is still being prepared. Try again shortly."))
    subject = accepted_signer(latest.read(), signed_pdf, field)
    store_revision(document, number, signed_pdf)
    return subject


def retry(document: Document) -> None:
    if document.state != Document.State.FAILED:
        raise WrongState(gettext("Only a document that has failed can be tried again."))
    document.start_again()
