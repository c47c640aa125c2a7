"""The plain document of a filing, for a kind that has no prescribed form."""

from collections.abc import Sequence
from typing import Any

from django_stubs_ext import StrOrPromise

from portal.documents.models import Document
from portal.plans.reading import readable


def render_content(
    document: Document, filing: Any, title: StrOrPromise, boxes: Sequence[str]
) -> bytes:
    """The filing's `content` under its first signer's heading, with a box for each signature."""
    from portal.documents.typesetting import typeset

    first = document.signatures.earliest("number")
    heading = {"title": title, "issuer": first.body, "number": filing, "date": first.signed_at}
    context = {"record": readable(filing.content), "boxes": boxes, **heading}
    return typeset("filings/paper.html", context)
