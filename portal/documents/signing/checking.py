"""Checking a PDF's signatures with no database and no network."""

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime

from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature, validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _

# pyHanko logs a traceback for each fault that it also reports in its result.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class SignatureCheck:
    box: str
    signer: str
    issuer: str
    claimed_time: datetime | None
    stamped_time: datetime | None  # from a time-stamp service that chains to a root
    intact: bool  # the signed bytes are as they were
    only_signed_since: bool  # nothing but signatures was added afterwards
    covers_whole_file: bool
    trusted: bool


def is_unaltered(checks: Sequence[SignatureCheck]) -> bool:
    """Every signature holds, and nothing at all follows the last one."""
    holds = all(check.intact and check.only_signed_since for check in checks)
    return bool(checks) and holds and checks[-1].covers_whole_file


@contextmanager
def reading_pdf(content: bytes, place: str = "") -> Iterator[PdfFileReader]:
    try:
        yield PdfFileReader(io.BytesIO(content), strict=False)
    except InputError:
        raise
    except Exception as error:  # pyHanko reads lazily, and damage surfaces as any kind of error
        raise refusal(place, _("This is not a PDF file, or it is damaged.")) from error


def check_signatures(content: bytes, roots: Sequence[x509.Certificate]) -> list[SignatureCheck]:
    with reading_pdf(content) as reader:
        return [check_signature(each, roots) for each in reader.embedded_regular_signatures]


def check_signature(
    signature: EmbeddedPdfSignature, roots: Sequence[x509.Certificate]
) -> SignatureCheck:
    trust = ValidationContext(
        trust_roots=[Certificate.load(root.public_bytes(Encoding.DER)) for root in roots],
        allow_fetching=False,
    )
    usage = KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"})
    status = validate_pdf_signature(signature, trust, trust, key_usage_settings=usage)
    stamp, level = status.timestamp_validity, status.modification_level
    return SignatureCheck(
        box=signature.field_name,
        signer=status.signing_cert.subject.human_friendly,
        issuer=status.signing_cert.issuer.human_friendly,
        claimed_time=status.signer_reported_dt,
        stamped_time=stamp.timestamp if stamp and stamp.trusted else None,
        intact=status.intact and status.valid,
        only_signed_since=bool(status.docmdp_ok) and level not in (None, ModificationLevel.OTHER),
        covers_whole_file=status.coverage == SignatureCoverageLevel.ENTIRE_FILE,
        trusted=status.trusted,
    )
