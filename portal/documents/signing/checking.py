"""Checking a PDF's signatures with no database and no network."""

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime

from asn1crypto.crl import CertificateList
from cryptography import x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DiffResult, ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature
from pyhanko.sign.validation.status import SignatureCoverageLevel

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from portal.documents.signing.changes import POLICY
from portal.documents.signing.trust import (
    Evidence,
    Standing,
    is_time_stamp,
    proven_time,
    stamp_of,
    status_of,
)

# pyHanko logs a traceback for each fault that it also reports in its result.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class SignatureCheck:
    box: str
    signer: str
    issuer: str
    claimed_time: datetime | None
    stamped_time: datetime | None  # of the first trusted time stamp on it, or on the file after it
    intact: bool  # the signed bytes are as they were
    only_signed_since: bool  # nothing but signatures was added afterwards
    covers_whole_file: bool
    trusted: bool  # at the stamped time, or else now
    only_preserved_since: bool = False  # time stamps or validation data follow, and nothing else
    revoked: bool = False
    weak_digest: bool = False  # SHA-1, for which two files can be made to share a signature


def is_unaltered(checks: Sequence[SignatureCheck]) -> bool:
    """Every signature holds, and the last is followed only by what keeps it verifiable."""
    holds = all(check.intact and check.only_signed_since for check in checks)
    return (
        bool(checks) and holds and (checks[-1].covers_whole_file or checks[-1].only_preserved_since)
    )


class _Reader(PdfFileReader):
    """Lenient with the table of objects, which Poppler needs, and strict with the objects.

    Of a key that a dictionary repeats, pyHanko would take the first value and viewers the last.
    """

    strict = property(lambda _self: True, lambda _self, _value: None)


@contextmanager
def reading_pdf(content: bytes, place: str = "") -> Iterator[PdfFileReader]:
    try:
        yield _Reader(io.BytesIO(content), strict=False)
    except InputError:
        raise
    except Exception as error:  # pyHanko reads lazily, and damage surfaces as any kind of error
        raise refusal(place, _("This is not a PDF file, or it is damaged.")) from error


def check_signatures(
    content: bytes, roots: Sequence[x509.Certificate], lists: Sequence[CertificateList] = ()
) -> list[SignatureCheck]:
    """`lists` are revocation lists, beside those that the file carries."""
    with reading_pdf(content) as reader:
        return [check_signature(each, roots, lists) for each in reader.embedded_regular_signatures]


def check_signature(
    signature: EmbeddedPdfSignature,
    roots: Sequence[x509.Certificate],
    lists: Sequence[CertificateList] = (),
) -> SignatureCheck:
    evidence = Evidence(roots, lists).with_that_in(signature.reader)
    since = [
        each
        for each in signature.reader.embedded_signatures
        if each.signed_revision >= signature.signed_revision
    ]
    stamped_time = min(filter(None, (proven_time(each, evidence) for each in since)), default=None)
    status = status_of(signature, evidence.at(stamped_time))
    revoked = evidence.standing_of(status, stamped_time) == Standing.REVOKED
    level = _level_of_later_changes(signature)
    allowed = signature.docmdp_level or ModificationLevel.FORM_FILLING
    return SignatureCheck(
        box=signature.field_name,
        signer=status.signing_cert.subject.human_friendly,
        issuer=status.signing_cert.issuer.human_friendly,
        claimed_time=status.signer_reported_dt,
        stamped_time=stamped_time,
        intact=status.intact and status.valid,
        only_signed_since=level.value <= allowed.value,
        covers_whole_file=status.coverage == SignatureCoverageLevel.ENTIRE_FILE,
        trusted=status.trusted and not revoked,
        only_preserved_since=level == ModificationLevel.LTA_UPDATES
        and ends_whole(signature.reader),
        revoked=revoked,
        weak_digest=signature.md_algorithm == "sha1",
    )


def _level_of_later_changes(signature: EmbeddedPdfSignature) -> ModificationLevel:
    changes = signature.evaluate_modifications(POLICY)
    return (
        changes.modification_level if isinstance(changes, DiffResult) else ModificationLevel.OTHER
    )


def ends_whole(reader: PdfFileReader) -> bool:
    """No stray bytes end the file, and each document time stamp is of the bytes before it."""
    stamps = (stamp_of(x, Evidence(())) for x in reader.embedded_signatures if is_time_stamp(x))
    if not all(stamp and stamp.intact and stamp.valid for stamp in stamps):
        return False
    reader.stream.seek(-len(b"%%EOF\r\n"), io.SEEK_END)
    return bool(reader.stream.read().rstrip().endswith(b"%%EOF"))


def only_preserves(record: bytes, content: bytes) -> bool:
    """The content is the record, with nothing appended but time stamps and validation data."""
    if not content.startswith(record):
        return False
    with reading_pdf(record) as before, reading_pdf(content) as after:
        changes = changes_between(before, after)
        level = changes and changes.modification_level
        return level == ModificationLevel.LTA_UPDATES and ends_whole(after)


def changes_between(before: PdfFileReader, after: PdfFileReader) -> DiffResult | None:
    """What `after` appends, or None if that is more than signers and archives may."""
    last = before.total_revisions - 1
    # An appended section can leave out the record's own, and bring another past in their place.
    for number in range(last + 1):
        place = before.xrefs.get_startxref_for_revision(number)
        if (
            number >= after.total_revisions
            or after.xrefs.get_startxref_for_revision(number) != place
        ):
            return None
    changes = POLICY.review_file(after, last)
    return changes if isinstance(changes, DiffResult) else None
