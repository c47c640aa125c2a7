"""From a template to PDF/A-3. Nothing is read but the fonts, the style sheet and given assets."""

import gc
import io
import logging
import mimetypes
import threading
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

import segno
import weasyprint
from django.template.loader import render_to_string
from django.utils import timezone
from pyhanko.pdf_utils.generic import NameObject, NumberObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigFieldSpec, append_signature_field
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from portal.core.installation import ASSETS_DIR
from portal.documents.lettering import BOLD, REGULAR, WITHOUT_GEORGIAN_CAPITALS
from portal.documents.references import identifier_of, verification_url

PT_PER_PX = 0.75
_BOX_WIDTH_PT, _BOX_HEIGHT_PT = 228, 78  # as `.signature-box` in document.css
_BOX_ANCHOR = "box-"
_PICTURE_DPI = 250
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
_SIGNED_AND_APPEND_ONLY = 3  # ISO 32000-1, table 219

_OWN_FILES = {
    "regular.ttf": REGULAR,
    "bold.ttf": BOLD,
    "document.css": ASSETS_DIR / "static/css/document.css",
}


@dataclass(frozen=True)
class Attachment:
    name: str
    description: str
    content: str


class Drawn(Protocol):
    """Parts for which the template only leaves room, and that are then drawn into the file."""

    def find_places(self, pages: Sequence[weasyprint.Page]) -> None: ...

    def draw(self, document: weasyprint.Document, pdf: Any) -> None: ...


class AssetFetcher(URLFetcher):
    """Answers `asset:NAME` from memory or the portal's own files. Any other address is fatal."""

    def __init__(self, assets: Mapping[str, bytes]) -> None:
        super().__init__(allowed_protocols=(), fail_on_errors=True)
        self.assets = assets

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        scheme, _, name = url.partition(":")
        if scheme != "asset":
            raise ValueError(f"Not one of the document's assets: {url}")
        content = self.assets[name] if name in self.assets else _OWN_FILES[name].read_bytes()
        media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
        return URLFetcherResponse(url, content, {"Content-Type": media_type})


def lay_out(
    template: str, context: Mapping[str, Any], assets: Mapping[str, bytes] | None = None
) -> weasyprint.Document:
    html = render_to_string(template, context).translate(WITHOUT_GEORGIAN_CAPITALS)
    source = weasyprint.HTML(string=html, url_fetcher=AssetFetcher(assets or {}))
    return source.render(font_config=FontConfiguration(), dpi=_PICTURE_DPI)


def typeset(
    template: str,
    context: Mapping[str, Any],
    *,
    reference: uuid.UUID | None = None,
    assets: Mapping[str, bytes] | None = None,
    attachments: Sequence[Attachment] = (),
    strips: Drawn | None = None,
) -> bytes:
    """A PDF/A-3 file, with an empty signature field over each `documents/print/box.html`.

    With a submission's `reference`, the template may include `documents/print/seal.html`.
    """
    context, assets = {"created": timezone.localtime(), **context}, dict(assets or {})
    if reference:
        url = verification_url(reference)
        context |= {"reference": reference, "verification_url": url}
        assets["qr.svg"] = _qr_code(url)
    with _no_picture_lost(), _seldom_collecting():
        document = lay_out(template, context | {"strips": strips}, assets)
        if strips:
            strips.find_places(document.pages)
        content = document.write_pdf(
            finisher=strips.draw if strips else None,
            pdf_variant="pdf/a-3b",
            pdf_identifier=identifier_of(reference) if reference else True,
            attachments=[
                weasyprint.Attachment(
                    string=each.content.encode(),
                    name=each.name,
                    description=each.description,
                    relationship="Source",
                )
                for each in attachments
            ],
        )
    return _with_signature_fields(content, document.pages)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Nearly all that a layout allocates lives to its end, so most collections would be wasted."""
    before = gc.get_threshold()
    if before[0] == _ALLOCATIONS_BETWEEN_COLLECTIONS:  # another thread set it, and will undo it
        yield
        return
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def _no_picture_lost() -> Iterator[None]:
    """WeasyPrint only logs a picture that it cannot draw, and nobody should sign a blank map."""
    lost, thread = [], threading.get_ident()

    def note(record: logging.LogRecord) -> bool:
        if record.thread == thread and record.getMessage().startswith("Failed to"):
            lost.append(record.getMessage())
        return True

    weasyprint.LOGGER.addFilter(note)
    try:
        yield
    finally:
        weasyprint.LOGGER.removeFilter(note)
    if lost:
        raise RuntimeError(lost[0])


def _qr_code(url: str) -> bytes:
    picture = io.BytesIO()
    segno.make_qr(url, error="m").save(picture, kind="svg", border=0, omitsize=True)
    return picture.getvalue()


def _with_signature_fields(content: bytes, pages: Sequence[weasyprint.Page]) -> bytes:
    fields = []
    for number, page in enumerate(pages):
        for anchor, (x_px, y_px, *_) in page.anchors.items():
            if anchor.startswith(_BOX_ANCHOR):
                left, top = round(x_px * PT_PER_PX), round((page.height - y_px) * PT_PER_PX)
                box = (left, top - _BOX_HEIGHT_PT, left + _BOX_WIDTH_PT, top)
                fields.append(SigFieldSpec(anchor.removeprefix(_BOX_ANCHOR), number, box))
    if not fields:
        return content
    stream = io.BytesIO(content)
    writer = IncrementalPdfFileWriter(stream)
    for field in fields:
        append_signature_field(writer, field)
    # The first signer would set this, and that would read as a change beside the signature.
    writer.root["/AcroForm"][NameObject("/SigFlags")] = NumberObject(_SIGNED_AND_APPEND_ONLY)
    writer.write_in_place()
    return stream.getvalue()
