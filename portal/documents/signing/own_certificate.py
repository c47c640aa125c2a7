"""Accepting a PDF that a person has signed with a certificate of their own."""

import io
from dataclasses import replace

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import FieldMDPSpec, MDPPerm, enumerate_sig_fields
from pyhanko.sign.validation import DocumentSecurityStore, EmbeddedPdfSignature
from pyhanko.sign.validation.status import PdfSignatureStatus

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.documents.signing.authority import outside_roots, revocation_lists
from portal.documents.signing.checking import (
    changes_between,
    check_signature,
    is_unaltered,
    reading_pdf,
)
from portal.documents.signing.trust import Evidence, Standing, status_of

PLACE = "signed_pdf"


def accepted_signer(record: bytes, upload: bytes, box: str) -> str:
    """The certificate's subject, if the upload is the record and one trusted signature more.

    Validation data and document time stamps may follow the signature.
    """
    roots = outside_roots()
    if not roots:
        raise refusal(PLACE, _("This portal accepts no outside certificates."))
    if not upload.startswith(record):
        raise refusal(
            PLACE,
            _("This file does not extend the copy of record. Download it again and only sign it."),
        )
    with reading_pdf(record) as before, reading_pdf(upload, PLACE) as after:
        added = after.embedded_regular_signatures[len(before.embedded_regular_signatures) :]
        if [each.field_name for each in added] != [box]:
            raise refusal(PLACE, _("Add exactly one signature, in the field “{box}”."), box=box)
        if _locks_the_file(added[0]):
            raise refusal(PLACE, _("This signature locks the file. Sign without locking it."))
        checks = [check_signature(each, roots) for each in after.embedded_regular_signatures]
        if not is_unaltered(checks) or not _only_fills(box, before, after):
            raise refusal(PLACE, _("The file has been changed in more than this signature."))
        _trusted_now(added[0])
    return checks[-1].signer


def _only_fills(box: str, before: PdfFileReader, after: PdfFileReader) -> bool:
    """The first signature has no earlier one to expose a change, so compare with the record."""
    changes = changes_between(before, after)
    return changes is not None and changes.changed_form_fields == {box}


def _locks_the_file(signature: EmbeddedPdfSignature) -> bool:
    """It certifies the file, or forbids a signature that is still to come."""
    empty = [name for name, *_ in enumerate_sig_fields(signature.reader, filled_status=False)]
    locks = [signature.fieldmdp]
    if "/Lock" in signature.sig_field:
        locks.append(FieldMDPSpec.from_pdf_object(signature.sig_field["/Lock"]))
    return "/Perms" in signature.reader.root or any(
        signature.docmdp_level == MDPPerm.NO_CHANGES
        or any(lock.is_locked(name) for lock in locks if lock)
        for name in empty
    )


def _trusted_now(signature: EmbeddedPdfSignature) -> PdfSignatureStatus:
    """The decision is taken now, so an older time stamp saves no certificate."""
    # Not the file's own lists: a signer could bring one from before the revocation.
    lists = revocation_lists()
    evidence = replace(Evidence(outside_roots()).with_that_in(signature.reader), lists=lists)
    status = status_of(signature, evidence.at(None))
    standing = evidence.standing_of(status, None)
    if not status.trusted:
        cause = _(
            "The certificate has expired, or this portal does not trust its issuer: {issuer}."
        )
    elif standing == Standing.REVOKED:
        cause = _("The certificate from {issuer}, or one above it, has been revoked.")
    elif standing == Standing.UNKNOWN and lists:
        cause = _(
            "The portal has no current revocation list for a certificate from {issuer}. "
            "Ask its administrator to renew the lists."
        )
    else:
        return status
    raise refusal(PLACE, cause, issuer=status.signing_cert.issuer.human_friendly)


def with_validation_data(accepted: bytes) -> bytes:
    """With the last signer's chain, and the lists that cleared it, for checking in later years."""
    lists = revocation_lists()
    if not lists:
        return accepted
    stream = io.BytesIO(accepted)
    writer = IncrementalPdfFileWriter(stream, strict=False)
    with reading_pdf(accepted) as reader:
        path = _trusted_now(reader.embedded_regular_signatures[-1]).validation_path
    chain = list(path or ())
    issuers = [each.subject for each in chain]
    used = [each for each in lists if each.issuer in issuers]
    if DocumentSecurityStore.supply_dss_in_writer(writer, None, certs=chain, crls=used).modified:
        writer.write_in_place()
    return stream.getvalue()
