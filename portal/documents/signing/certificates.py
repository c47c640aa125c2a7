"""X.509 roots, and the certificates that they issue to signers."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import NameOID

ROOT_LIFE = timedelta(days=30 * 365)
SIGNER_LIFE = timedelta(days=15 * 365)
_CLOCK_SKEW = timedelta(hours=1)
# Of a common name: 21 Georgian letters. RFC 5280 counts characters, but `cryptography` bytes.
_MOST_NAME_BYTES = 64
_WHOLE_NAME = x509.ObjectIdentifier("2.5.4.41")  # X.520's `name`

PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey


@dataclass(frozen=True)
class Identity:
    """A private key, its certificate, and the certificates above that one."""

    key: PrivateKey
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    @classmethod
    def new_root(cls, name: str) -> Self:
        key, subject = ec.generate_private_key(ec.SECP256R1()), _name(name)
        builder = _builder(subject, subject, key, datetime.now(UTC) + ROOT_LIFE, is_root=True)
        return cls(key, builder.sign(key, hashes.SHA256()))

    def issue(self, name: str, post: str, body: str) -> "Identity":
        # Signing with an elliptic curve would make the file PDF 2.0, and PDF/A-3 rests on 1.7.
        key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
        until = min(datetime.now(UTC) + SIGNER_LIFE, self.certificate.not_valid_after_utc)
        builder = _builder(_name(name, post, body), self.certificate.subject, key, until)
        builder = builder.add_extension(self._key_identifier(), critical=False)
        certificate = builder.sign(self.key, hashes.SHA256())
        return Identity(key, certificate, (self.certificate, *self.chain))

    def _key_identifier(self) -> x509.AuthorityKeyIdentifier:
        try:
            own = self.certificate.extensions.get_extension_for_class(x509.SubjectKeyIdentifier)
        except x509.ExtensionNotFound:
            return x509.AuthorityKeyIdentifier.from_issuer_public_key(self.key.public_key())
        return x509.AuthorityKeyIdentifier.from_issuer_subject_key_identifier(own.value)


def _name(common: str, post: str = "", body: str = "") -> x509.Name:
    short = _shortened(common)
    parts = {
        NameOID.ORGANIZATION_NAME: body,
        NameOID.TITLE: post,
        _WHOLE_NAME: common if short != common else "",
        NameOID.COMMON_NAME: short,
    }
    attributes = [x509.NameAttribute(oid, text) for oid, text in parts.items() if text]
    return x509.Name([x509.NameAttribute(NameOID.COUNTRY_NAME, "GE"), *attributes])


def _shortened(text: str) -> str:
    if len(text.encode()) <= _MOST_NAME_BYTES:
        return text
    return text.encode()[: _MOST_NAME_BYTES - 3].decode(errors="ignore") + "…"


def _builder(
    subject: x509.Name, issuer: x509.Name, key: PrivateKey, until: datetime, is_root: bool = False
) -> x509.CertificateBuilder:
    usage = x509.KeyUsage(
        digital_signature=not is_root,
        content_commitment=not is_root,
        key_cert_sign=is_root,
        crl_sign=is_root,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime.now(UTC) - _CLOCK_SKEW)
        .not_valid_after(until)
        .add_extension(x509.BasicConstraints(is_root, 0 if is_root else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )
