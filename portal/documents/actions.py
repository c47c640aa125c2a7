"""Ordering documents and signatures. Workers do the rest after the commit."""

from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext

from portal.accounts.models import Membership
from portal.core import clock
from portal.core.digests import sha256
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
    own = _keep_own_signature(document, field, number, signed_pdf) if signed_pdf else {}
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
            **own,
        )
    document.start_again()
    return signature


def _keep_own_signature(
    document: Document, field: str, number: int, signed_pdf: bytes
) -> dict[str, object]:
    """The fields that such a signature adds to its order."""
    from portal.documents.signing.own_certificate import accepted_signer, with_validation_data

    latest = document.latest()
    if latest is None or latest.number != number - 1:
        raise WrongState(gettext("The document is still being prepared. Try again shortly."))
    subject = accepted_signer(latest.read(), signed_pdf, field)
    fields: dict[str, object] = {"own_certificate": subject, "upload_sha256": sha256(signed_pdf)}
    content = with_validation_data(signed_pdf)
    if settings.TIMESTAMP_URL:  # the decision must not wait for another server
        return fields | {"unstamped": ContentFile(content, f"{sha256(content)}.pdf")}
    store_revision(document, number, content)
    return fields


def retry(document: Document) -> None:
    if document.state != Document.State.FAILED:
        raise WrongState(gettext("Only a document that has failed can be tried again."))
    document.start_again()
