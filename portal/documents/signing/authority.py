"""Who issues this installation's certificates, and whose signatures it trusts."""

import logging
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

from asn1crypto.crl import CertificateList
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from django.conf import settings
from django.utils.translation import gettext_noop

from calculations.messages import refusal
from portal.documents.models import CertificateAuthority
from portal.documents.signing.certificates import SIGNER_LIFE, Identity, PrivateKey

logger = logging.getLogger(__name__)

# A renewal may be approved six months before its five years begin.
_LONGEST_TERM = timedelta(days=6 * 365)


def issuer() -> Identity:
    if not settings.SIGNING_CA_FILE:
        return _own_root()
    supplied = _supplied_authority()
    if _life_left(supplied.certificate) <= timedelta(0):
        raise refusal("", gettext_noop("The certificate in TLVE_SIGNING_CA_FILE has expired."))
    if _life_left(supplied.certificate) < _LONGEST_TERM:
        logger.warning("TLVE_SIGNING_CA_FILE expires before a plan that is approved today would.")
    return supplied


def outside_roots() -> list[x509.Certificate]:
    """Those that a signer's own certificate may chain to."""
    path = settings.SIGNING_TRUST_ROOTS
    try:
        return x509.load_pem_x509_certificates(Path(path).read_bytes()) if path else []
    except (OSError, ValueError):
        cause = gettext_noop("TLVE_SIGNING_TRUST_ROOTS is not a readable file of PEM certificates.")
        raise refusal("", cause) from None


def revocation_lists() -> list[CertificateList]:
    """Read anew each time, so that the deployment can renew them while the portal runs."""
    from portal.documents.signing.trust import read_revocation_lists

    path = settings.SIGNING_REVOCATION_LISTS
    try:
        return read_revocation_lists(Path(path)) if path else []
    except (OSError, ValueError):
        cause = gettext_noop("TLVE_SIGNING_REVOCATION_LISTS must hold revocation lists alone.")
        raise refusal("", cause) from None


def roots_pem() -> bytes:
    """Every root that a signature of this installation may chain to."""
    stored = CertificateAuthority.objects.order_by("generation")
    others = outside_roots()
    if settings.SIGNING_CA_FILE:
        supplied = _supplied_authority()
        others += [supplied.certificate, *supplied.chain]
    own = b"".join(each.certificate_pem.encode() for each in stored)
    return own + b"".join(each.public_bytes(Encoding.PEM) for each in others)


def _life_left(certificate: x509.Certificate) -> timedelta:
    return certificate.not_valid_after_utc - datetime.now(UTC)


def _certificate_of(stored: CertificateAuthority) -> x509.Certificate:
    return x509.load_pem_x509_certificate(stored.certificate_pem.encode())


def _own_root() -> Identity:
    stored = CertificateAuthority.objects.order_by("generation").last()
    if stored is None or _life_left(_certificate_of(stored)) < SIGNER_LIFE:
        stored = _add_root(stored.generation + 1 if stored else 1)
    key = _opened(stored, settings.SIGNING_SECRET)
    if key is None:
        raise refusal("", gettext_noop("TLVE_SIGNING_SECRET does not open the stored signing key."))
    return Identity(key, _certificate_of(stored))


def _opened(stored: CertificateAuthority, secret: str) -> PrivateKey | None:
    try:
        key = serialization.load_pem_private_key(stored.encrypted_key_pem.encode(), secret.encode())
    except ValueError:
        return None
    assert isinstance(key, PrivateKey)
    return key


def _encrypted(key: PrivateKey, secret: str) -> str:
    encryption = serialization.BestAvailableEncryption(secret.encode())
    return key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, encryption).decode()


def encrypt_roots_anew(old_secret: str, new_secret: str) -> None:
    """Raises ValueError at a key that neither secret opens."""
    for stored in CertificateAuthority.objects.all():
        key = _opened(stored, old_secret) or _opened(stored, new_secret)
        if key is None:
            raise ValueError(f"the signing key {stored}")
        # The plain manager, since the rows are otherwise never changed.
        row = CertificateAuthority._base_manager.filter(pk=stored.pk)
        row.update(encrypted_key_pem=_encrypted(key, new_secret))


def _add_root(generation: int) -> CertificateAuthority:
    root = Identity.new_root(
        f"TLVE portal root {generation} ({urlsplit(settings.SITE_URL).hostname})"
    )
    made = {
        "certificate_pem": root.certificate.public_bytes(Encoding.PEM).decode(),
        "encrypted_key_pem": _encrypted(root.key, settings.SIGNING_SECRET),
    }
    # Of workers that start together, the first to store its root wins and all use that one.
    return CertificateAuthority.objects.get_or_create(generation=generation, defaults=made)[0]


def _supplied_authority() -> Identity:
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(
            Path(settings.SIGNING_CA_FILE).read_bytes(),
            settings.SIGNING_CA_PASSWORD.encode() or None,
        )
    except (OSError, ValueError):
        cause = gettext_noop("TLVE_SIGNING_CA_FILE cannot be read, or its password is wrong.")
        raise refusal("", cause) from None
    if not isinstance(key, PrivateKey) or certificate is None or not _may_issue(certificate):
        cause = gettext_noop(
            "TLVE_SIGNING_CA_FILE must hold a CA certificate and its RSA or EC key."
        )
        raise refusal("", cause)
    return Identity(key, certificate, tuple(chain))


def _may_issue(certificate: x509.Certificate) -> bool:
    extensions = (each.value for each in certificate.extensions)
    return any(isinstance(each, x509.BasicConstraints) and each.ca for each in extensions)
