"""Who issues this installation's certificates, and whose signatures it trusts."""

import logging
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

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
    try:
        key = serialization.load_pem_private_key(
            stored.encrypted_key_pem.encode(), settings.SIGNING_SECRET.encode()
        )
    except ValueError:
        cause = gettext_noop("TLVE_SIGNING_SECRET does not open the stored signing key.")
        raise refusal("", cause) from None
    assert isinstance(key, PrivateKey)
    return Identity(key, _certificate_of(stored))


def _add_root(generation: int) -> CertificateAuthority:
    root = Identity.new_root(
        f"TLVE portal root {generation} ({urlsplit(settings.SITE_URL).hostname})"
    )
    encryption = serialization.BestAvailableEncryption(settings.SIGNING_SECRET.encode())
    key_pem = root.key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, encryption)
    made = {
        "certificate_pem": root.certificate.public_bytes(Encoding.PEM).decode(),
        "encrypted_key_pem": key_pem.decode(),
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
