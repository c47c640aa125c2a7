"""Accepting a PDF that a person has signed with a certificate of their own."""

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult
from pyhanko.sign.fields import MDPPerm
from pyhanko.sign.validation import EmbeddedPdfSignature

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.documents.signing.authority import outside_roots
from portal.documents.signing.checking import check_signature, is_unaltered, reading_pdf

PLACE = "signed_pdf"


def accepted_signer(record: bytes, upload: bytes, box: str) -> str:
    """The certificate's subject, if the upload is the record and one trusted signature more."""
    roots = outside_roots()
    if not roots:
        raise refusal(PLACE, _("This portal accepts no outside certificates."))
    if not upload.startswith(record):
        raise refusal(
            PLACE,
            _("This file does not extend the copy of record. Download it again and only sign it."),
        )
    with reading_pdf(record) as before, reading_pdf(upload, PLACE) as after:
        added = after.embedded_signatures[len(before.embedded_signatures) :]
        if [each.field_name for each in added] != [box]:
            raise refusal(PLACE, _("Add exactly one signature, in the field “{box}”."), box=box)
        if _locks_the_file(added[0]):
            raise refusal(PLACE, _("This signature locks the file. Sign without locking it."))
        checks = [check_signature(each, roots) for each in after.embedded_regular_signatures]
        if not is_unaltered(checks) or not _only_fills(box, before, after):
            raise refusal(PLACE, _("The file has been changed in more than this signature."))
    if not checks[-1].trusted:
        raise refusal(
            PLACE,
            _("The certificate has expired, or this portal does not trust its issuer: {issuer}."),
            issuer=checks[-1].issuer,
        )
    return checks[-1].signer


def _only_fills(box: str, before: PdfFileReader, after: PdfFileReader) -> bool:
    """The first signature has no earlier one to expose a change, so compare with the record."""
    changes = DEFAULT_DIFF_POLICY.review_file(after, before.total_revisions - 1)
    return isinstance(changes, DiffResult) and changes.changed_form_fields == {box}


def _locks_the_file(signature: EmbeddedPdfSignature) -> bool:
    return signature.docmdp_level == MDPPerm.NO_CHANGES or signature.fieldmdp is not None
