"""Whether a certificate was to be trusted at a given moment, from what is at hand."""

import asyncio
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from pathlib import Path
from typing import Self

from asn1crypto import cms, pem
from asn1crypto.crl import CertificateList
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import (
    DocumentSecurityStore,
    EmbeddedPdfSignature,
    async_validate_pdf_signature,
)
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import (
    PdfSignatureStatus,
    SignatureCoverageLevel,
    SignatureStatus,
    TimestampSignatureStatus,
)
from pyhanko.sign.validation.utils import CMSAlgorithmUsagePolicy
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.errors import CRLValidationError, RevokedError
from pyhanko_certvalidator.policy_decl import DisallowWeakAlgorithmsPolicy
from pyhanko_certvalidator.revinfo.validate_crl import verify_crl

_USAGE = KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"})


# MuPDF knows no other digest than SHA-1. In certificates and time stamps it stays refused.
_DIGESTS = CMSAlgorithmUsagePolicy.lift_policy(
    DisallowWeakAlgorithmsPolicy(weak_hash_algos=frozenset({"md2", "md5"}))
)


class Standing(Enum):
    """What the revocation lists say of a chain."""

    CLEARED = auto()
    UNKNOWN = auto()  # some certificate has no current list
    REVOKED = auto()


@dataclass(frozen=True)
class Evidence:
    """The roots, and what else helps to judge a chain. Only the roots are taken on trust."""

    roots: Sequence[x509.Certificate]
    lists: Sequence[CertificateList] = ()
    certificates: Sequence[Certificate] = ()

    def with_that_in(self, reader: PdfFileReader) -> Self:
        if "/DSS" not in reader.root:
            return self
        store = DocumentSecurityStore.read_dss(reader)
        carried = (CertificateList.load(each.get_object().data) for each in store.crls)
        return replace(self, lists=[*self.lists, *carried], certificates=list(store.load_certs()))

    def at(self, moment: datetime | None) -> ValidationContext:
        """`None` is now. Revocation is left to `standing_of`."""
        return ValidationContext(
            trust_roots=[Certificate.load(root.public_bytes(Encoding.DER)) for root in self.roots],
            other_certs=self.certificates,
            crls=self.lists,
            moment=moment,
            allow_fetching=False,
            revocation_mode="none",
            retroactive_revinfo=True,  # a list of today says what had been revoked by then
        )

    def standing_of(self, status: SignatureStatus, moment: datetime | None) -> Standing:
        """pyHanko's own check skips a certificate that names no list, and fails on a stale list."""
        path = status.validation_path
        if path is None:
            return Standing.UNKNOWN
        standing, context = Standing.CLEARED, self.at(moment)
        for certificate in path.iter_certs(include_root=False):
            try:
                asyncio.run(verify_crl(certificate, path, context))
            except RevokedError:
                return Standing.REVOKED
            except CRLValidationError:
                standing = Standing.UNKNOWN
        return standing


def read_revocation_lists(path: Path) -> list[CertificateList]:
    """From a file or a folder of files, in PEM or DER. Raises OSError or ValueError."""
    files = sorted(path.glob("[!.]*")) if path.is_dir() else [path]
    encoded = [each for file in files for each in _without_armour(file.read_bytes())]
    if not encoded:
        raise ValueError(f"{path} is empty.")
    for each in encoded:
        x509.load_der_x509_crl(each)  # asn1crypto reads lazily, and would fail only later
    return [CertificateList.load(each) for each in encoded]


def _without_armour(content: bytes) -> Iterator[bytes]:
    if pem.detect(content):
        yield from (encoded for *_, encoded in pem.unarmor(content, multiple=True))
    else:
        yield content


def is_time_stamp(signature: EmbeddedPdfSignature) -> bool:
    return bool(signature.sig_object_type == "/DocTimeStamp")


def stamp_of(
    signature: EmbeddedPdfSignature, evidence: Evidence
) -> TimestampSignatureStatus | None:
    """A signature's time stamp, or the document time stamp that it is.

    The service's own certificate is judged at the time that it states, and so may have expired.
    """
    if is_time_stamp(signature):
        token, stamped = signature.signed_data, signature.compute_digest
    elif (token := _token_in(signature.signer_info)) is not None:
        value = signature.signer_info["signature"].native

        def stamped(hash_algo: str | None = None) -> bytes:
            return hashlib.new(str(hash_algo), value).digest()
    else:
        return None
    moment = token["encap_content_info"]["content"].parsed["gen_time"].native
    found = asyncio.run(validate_tst_signed_data(token, evidence.at(moment), stamped))
    return TimestampSignatureStatus(**found)


def _token_in(signer: cms.SignerInfo) -> cms.SignedData | None:
    for attribute in signer["unsigned_attrs"] or ():
        if attribute["type"].native == "signature_time_stamp_token":
            return attribute["values"][0]["content"]
    return None


def proven_time(signature: EmbeddedPdfSignature, evidence: Evidence) -> datetime | None:
    """When the file up to this signature is known to have existed."""
    stamp = stamp_of(signature, evidence)
    if stamp is None or not stamp.trusted:
        return None
    # Whoever has stolen a service's key can state any time, so a later revocation counts too.
    if Standing.REVOKED in (evidence.standing_of(stamp, at) for at in (stamp.timestamp, None)):
        return None
    covers = signature.evaluate_signature_coverage() >= SignatureCoverageLevel.ENTIRE_REVISION
    return stamp.timestamp if covers and (is_time_stamp(signature) or _holds(signature)) else None


def _holds(signature: EmbeddedPdfSignature) -> bool:
    """A stamp speaks for a signature's value, and for the file only if that value signs it."""
    status = status_of(signature, Evidence(()).at(None))
    return bool(status.intact and status.valid)


def status_of(signature: EmbeddedPdfSignature, context: ValidationContext) -> PdfSignatureStatus:
    """Of the signature and its certificate, whatever was appended later."""
    return asyncio.run(
        async_validate_pdf_signature(
            signature, context, key_usage_settings=_USAGE, skip_diff=True, algorithm_policy=_DIGESTS
        )
    )
