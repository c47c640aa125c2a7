from django.db import transaction
from django.utils import translation

from portal import clock
from portal.accounts.models import Membership
from portal.documents.models import Document, Signature


def order_document(kind: str, language: str) -> Document:
    document = Document.objects.create(kind=kind, language=language)
    document.nudge()
    return document


@transaction.atomic
def order_signature(document: Document, field: str, seat: Membership, note: str = "") -> Signature:
    """Record who signs which box. A worker adds the signature after the commit."""
    with translation.override(document.language):
        signature = Signature.objects.create(
            document=document,
            number=document.signatures.count() + 1,
            field=field,
            user=seat.user,
            organisation=seat.organisation,
            name=str(seat.user),
            post=seat.post,
            body=str(seat.organisation),
            note=note,
            signed_at=clock.now(),
        )
    document.start_again()
    return signature
