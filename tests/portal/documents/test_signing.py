"""Keys, certificates, time stamps, and workers that die."""

from datetime import timedelta

import pytest
import time_machine
from asn1crypto import tsp
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from django.utils import timezone

from portal.documents import renderers, revisions
from portal.documents.actions import order_document, order_signature, retry
from portal.documents.models import CertificateAuthority
from portal.documents.signing.authority import issuer, roots_pem
from portal.documents.signing.certificates import Identity
from portal.documents.signing.checking import check_signatures, is_unaltered
from portal.documents.tasks import prepare_document, resume_documents
from tests.acting import fresh
from tests.portal.documents.pdfs import paper
from tests.portal.documents.providers import YEAR, time_stamper


@pytest.fixture
def renderings(monkeypatch):
    made = []

    def render(document):
        made.append(paper("first", "second"))
        return made[-1]

    monkeypatch.setitem(renderers._RENDERERS, "paper", render)
    return made


@pytest.fixture
def document(cast, renderings):
    """With one signature ordered, and no worker at it yet."""
    document = order_document("paper", "en")
    order_signature(document, "first", cast.operator.seats[0])
    return document


def checks_of(document, *roots):
    roots = roots or x509.load_pem_x509_certificates(roots_pem())
    return check_signatures(document.latest().read(), roots)


def test_later_signature_extends_the_file_and_never_renders_again(cast, document, renderings):
    prepare_document(document.pk)
    before = document.latest().read()
    order_signature(document, "second", cast.ministry.seats[0])
    assert not fresh(document).is_done
    prepare_document(document.pk)
    assert len(renderings) == 1
    assert document.latest().read().startswith(before)
    assert [check.box for check in checks_of(document)] == ["first", "second"]


@pytest.mark.parametrize("is_stored", [False, True])
def test_signature_is_added_once_after_a_worker_dies(
    document, renderings, monkeypatch, settings, is_stored
):
    store = revisions.store_revision

    def die_at_the_signature(document, number, content):
        if number == 0 or is_stored:
            store(document, number, content)
        if number == 1:
            raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(revisions, "store_revision", die_at_the_signature)
        with pytest.raises(SystemExit):
            prepare_document(document.pk)
    prepare_document(document.pk)
    assert fresh(document).is_unfinished

    with time_machine.travel(timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS + 1)):
        resume_documents()
        prepare_document(document.pk)
        prepare_document(document.pk)
    assert fresh(document).is_done
    assert (len(renderings), document.revisions.count()) == (1, 2)
    [check] = checks_of(document)
    assert is_unaltered([check])


def test_stored_key_opens_only_with_the_signing_secret(document, settings):
    issuer()
    stored = CertificateAuthority.objects.get().encrypted_key_pem.encode()
    with pytest.raises(TypeError, match="encrypted"):
        serialization.load_pem_private_key(stored, None)
    secret, settings.SIGNING_SECRET = settings.SIGNING_SECRET, "another secret"
    prepare_document(document.pk)
    assert fresh(document).error == "TLVE_SIGNING_SECRET does not open the stored signing key."

    settings.SIGNING_SECRET = secret
    retry(fresh(document))
    prepare_document(document.pk)
    assert fresh(document).is_done


def test_signature_is_still_trusted_after_the_term(document):
    prepare_document(document.pk)
    for years, is_trusted in ((6, True), (16, False)):
        with time_machine.travel(timezone.now() + years * YEAR):
            assert checks_of(document)[0].trusted is is_trusted


def test_ageing_root_is_replaced_and_stays_published(db):
    old = issuer().certificate
    with time_machine.travel(timezone.now() + 26 * YEAR):
        signer = issuer().issue("Name", "Post", "Body")
        assert signer.certificate.not_valid_after_utc > timezone.now() + 6 * YEAR
    assert x509.load_pem_x509_certificates(roots_pem()) == [old, *signer.chain]


def test_deployment_supplies_its_own_authority(document, settings, tmp_path):
    own = Identity.new_root("A ministry's own root")
    encryption = serialization.BestAvailableEncryption(b"right")
    settings.SIGNING_CA_FILE = path = tmp_path / "authority.p12"
    path.write_bytes(
        pkcs12.serialize_key_and_certificates(None, own.key, own.certificate, None, encryption)
    )
    settings.SIGNING_CA_PASSWORD = "wrong"
    prepare_document(document.pk)
    assert "TLVE_SIGNING_CA_FILE cannot be read, or its password is wrong" in fresh(document).error

    settings.SIGNING_CA_PASSWORD = "right"
    retry(fresh(document))
    prepare_document(document.pk)
    assert checks_of(document, own.certificate)[0].trusted
    assert not CertificateAuthority.objects.exists()


def test_signature_carries_the_time_of_the_configured_service(document, settings, local_service):
    root = Identity.new_root("Root of the time-stamp service")
    moment = timezone.now().replace(microsecond=0) - timedelta(minutes=7)
    stamper = time_stamper(root, moment)

    def answer(body):
        reply = stamper.request_tsa_response(tsp.TimeStampReq.load(body))
        return "application/timestamp-reply", reply.dump()

    settings.TIMESTAMP_URL = local_service(answer).url
    prepare_document(document.pk)
    [check] = checks_of(document, root.certificate, issuer().certificate)
    assert check.trusted
    assert check.stamped_time == moment


def test_nothing_is_signed_while_the_time_stamp_service_fails(document, settings, local_service):
    settings.TIMESTAMP_URL = local_service(lambda body: ("text/html", b"Closed today")).url
    prepare_document(document.pk)
    assert fresh(document).error == "The time-stamp service gave no valid answer."
    assert document.latest().number == 0
