"""How a PDF names its submission: in its QR code, and in the file identifier of its trailer."""

import re
from uuid import UUID

from django.conf import settings
from django.urls import reverse

_IDENTIFIER = re.compile(rb"tlve-([0-9a-f]{32})")


def verification_url(reference: UUID) -> str:
    return settings.SITE_URL + reverse("verify-plan", args=[reference])


def identifier_of(reference: UUID) -> bytes:
    return f"tlve-{reference.hex}".encode()


def reference_in(content: bytes) -> UUID | None:
    """What a file claims to be, found without parsing it."""
    found = _IDENTIFIER.search(content)
    return UUID(found[1].decode()) if found else None
