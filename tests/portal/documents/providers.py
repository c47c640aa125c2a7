"""What a trust service provider issues: short certificates, revocation lists and time stamps."""

import io
from datetime import timedelta
from functools import cache

from asn1crypto.crl import CertificateList
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import PdfSignatureMetadata, PdfTimeStamper, sign_pdf
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko_certvalidator import ValidationContext

from portal.documents.signing.certificates import Identity
from portal.documents.signing.pades import signer_for

YEAR = timedelta(days=366)


@cache
def _key_of(name):
    return rsa.generate_private_key(65537, 2048)


def _issued(root, name, years, extension):
    certificate = (
        x509.CertificateBuilder()
        .subject_name(x509.Name.from_rfc4514_string(f"CN={name}"))
        .issuer_name(root.certificate.subject)
        .public_key(_key_of(name).public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(timezone.now() - timedelta(minutes=30))
        .not_valid_after(timezone.now() + years * YEAR)
        .add_extension(extension, critical=True)
        .sign(root.key, hashes.SHA256())
    )
    return Identity(_key_of(name), certificate, (root.certificate,))


def two_year_signer(root):
    return _issued(root, "Outside Signer", 2, x509.KeyUsage(True, True, *[False] * 7))


def time_stamper(root, moment=None, purpose=x509.OID_TIME_STAMPING):
    signer = signer_for(_issued(root, "Time stamps", 1, x509.ExtendedKeyUsage([purpose])))
    return DummyTimeStamper(signer.signing_cert, signer.signing_key, fixed_dt=moment)


def revocation_list(root, *revoked, age=timedelta(minutes=1)):
    """In DER, good for a week. Those on it were revoked as it was issued."""
    issued = timezone.now() - age
    builder = x509.CertificateRevocationListBuilder().issuer_name(root.certificate.subject)
    builder = builder.last_update(issued).next_update(issued + timedelta(days=7))
    for each in revoked:
        entry = x509.RevokedCertificateBuilder(each.certificate.serial_number, issued)
        builder = builder.add_revoked_certificate(entry.build())
    return builder.sign(root.key, hashes.SHA256()).public_bytes(Encoding.DER)


def pades(level, content, box, signer, root, stamper=None):
    """A signature of the baseline level B, T, LT or LTA (ETSI EN 319 142-1)."""
    context = ValidationContext(
        trust_roots=[signer_for(root).signing_cert],
        crls=[CertificateList.load(revocation_list(root))],
    )
    long_term = {"embed_validation_info": True, "validation_context": context}
    metadata = PdfSignatureMetadata(
        field_name=box,
        subfilter=SigSeedSubFilter.PADES,
        use_pades_lta=level == "LTA",
        **(long_term if level.startswith("LT") else {}),
    )
    stamper = None if level == "B" else stamper or time_stamper(root)
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    return sign_pdf(writer, metadata, signer_for(signer), timestamper=stamper).getvalue()


def archived(content, root):
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    return PdfTimeStamper(time_stamper(root)).timestamp_pdf(writer, "sha256").getvalue()
