"""The signed paper that each granted application yields."""

from urllib.parse import urljoin

from django.conf import settings

from portal.documents.models import Document

CERTIFICATE = "credential"
KEEPER_BOX = "keeper"


def render_certificate(document: Document) -> bytes:
    from portal.documents.typesetting import typeset

    application = document.application
    credential = application.credential
    assert credential is not None
    context = {
        "title": credential.kind.label,
        "issuer": document.signatures.get().body,
        "number": credential.number,
        "date": application.decided_on,
        "boxes": [KEEPER_BOX],
        "application": application,
        "copy": credential.grants.index(application) + 1,
        "url": urljoin(settings.SITE_URL, credential.get_absolute_url()),
    }
    return typeset("credentials/certificate.html", context)
