"""Bringing a document up to date, one stored revision at a time."""

from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction

from portal.core.digests import sha256
from portal.documents import renderers
from portal.documents.models import Document, Revision, Signature


def bring_up_to_date(document: Document) -> None:
    """Render once, then add each signature that is still missing. The caller holds the lease.

    A signature that is ordered meanwhile takes the lease away and queues the job again, so
    `finish` can never mark a document done that lacks one.
    """
    while document.write():
        latest = document.latest()
        if latest is None:
            store_revision(document, 0, renderers.render(document))
        elif signature := document.signatures.filter(number=latest.number + 1).first():
            store_revision(document, signature.number, _signed(latest, signature))
        else:
            document.finish()


def _signed(latest: Revision, signature: Signature) -> bytes:
    from portal.documents.signing.pades import add_signature, add_time_stamp

    if not signature.unstamped:
        return add_signature(latest.read(), signature)
    with signature.unstamped.open("rb") as file:
        return add_time_stamp(file.read())


def store_revision(document: Document, number: int, content: bytes) -> None:
    """Of two workers that made the same revision, the first to store it wins."""
    revision = Revision(document=document, number=number, sha256=sha256(content))
    revision.file.save(f"{revision.sha256}.pdf", ContentFile(content), save=False)
    try:
        with transaction.atomic():
            revision.save()
    except IntegrityError:
        # A storage that overwrites has given identical files one name.
        if not Revision.objects.filter(file=revision.file.name).exists():
            revision.file.delete(save=False)
