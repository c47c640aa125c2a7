"""Adding a visible PAdES signature as an incremental update, which leaves earlier ones valid."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from asn1crypto import keys, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_noop
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, SimpleBoxLayoutRule
from pyhanko.sign import PdfSignatureMetadata, PdfSigner, PdfTimeStamper, SimpleSigner
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from calculations.messages import refusal
from portal.documents.models import Signature
from portal.documents.signing.authority import issuer
from portal.documents.signing.certificates import Identity
from portal.documents.typesetting import lay_out

_TIMESTAMP_TIMEOUT_S = 15
_STAMP_SIZES_PT = ("7.5", "6.5", "5.5", "4.5", "3.5")


def add_signature(content: bytes, signature: Signature) -> bytes:
    """The signer's key is made for this one signature and is never stored."""
    identity = issuer().issue(signature.name, signature.post, signature.body)
    metadata = PdfSignatureMetadata(
        field_name=signature.field,
        name=signature.name,
        reason=signature.note or None,
        md_algorithm="sha256",
        subfilter=SigSeedSubFilter.PADES,
    )
    # pyHanko's own stamp has no Georgian, and it imports another only from a named file.
    with tempfile.NamedTemporaryFile(suffix=".pdf") as stamp:
        stamp.write(_stamp_for(signature))
        stamp.flush()
        style = StaticStampStyle.from_pdf_file(
            stamp.name,
            border_width=0,
            background_layout=SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID),
        )
        signer = PdfSigner(
            metadata, signer_for(identity), timestamper=_time_stamper(), stamp_style=style
        )
        with _appending_to(content) as writer:
            return signer.sign_pdf(writer, existing_fields_only=True).getvalue()


def add_time_stamp(content: bytes) -> bytes:
    """A document time stamp, which proves that the signatures existed while they were valid."""
    service = _time_stamper()
    if service is None:
        return content
    with _appending_to(content) as writer:
        return PdfTimeStamper(service).timestamp_pdf(writer, "sha256").getvalue()


def _time_stamper() -> HTTPTimeStamper | None:
    url = settings.TIMESTAMP_URL
    return HTTPTimeStamper(url, timeout=_TIMESTAMP_TIMEOUT_S) if url else None


@contextmanager
def _appending_to(content: bytes) -> Iterator[IncrementalPdfFileWriter]:
    try:
        # Not strict: an earlier signer's own software may have written a hybrid cross-reference.
        yield IncrementalPdfFileWriter(io.BytesIO(content), strict=False)
    except TimestampRequestError as error:
        raise refusal("", gettext_noop("The time-stamp service gave no valid answer.")) from error


def signer_for(identity: Identity) -> SimpleSigner:
    own, *chain = (
        x509.Certificate.load(each.public_bytes(Encoding.DER))
        for each in (identity.certificate, *identity.chain)
    )
    key = identity.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return SimpleSigner(
        own, keys.PrivateKeyInfo.load(key), SimpleCertificateStore.from_certs(chain)
    )


def _stamp_for(signature: Signature) -> bytes:
    """In the largest type in which the names fit the box."""
    with translation.override(signature.document.language):
        for size_pt in _STAMP_SIZES_PT:
            stamp = lay_out("documents/print/stamp.html", {"signature": signature, "size": size_pt})
            if len(stamp.pages) == 1:
                break
    return stamp.write_pdf()
