"""Signatures from other programs, and signatures that outlive their certificates."""

import subprocess
from datetime import timedelta
from functools import partial

import pytest
import time_machine
from asn1crypto import tsp
from asn1crypto.crl import CertificateList
from cryptography import x509
from django.utils import timezone
from pyhanko.pdf_utils.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)
from pyhanko.sign.fields import (
    FieldMDPAction,
    FieldMDPSpec,
    SigFieldSpec,
    append_signature_field,
    enumerate_sig_fields,
)

from calculations.messages import InputError
from portal.documents.actions import order_document, order_signature
from portal.documents.signing.authority import roots_pem
from portal.documents.signing.certificates import Identity
from portal.documents.signing.checking import check_signatures, is_unaltered, only_preserves
from portal.documents.signing.own_certificate import accepted_signer
from portal.documents.tasks import prepare_document
from tests.acting import fresh
from tests.portal.documents import pdfs, providers
from tests.portal.documents.outside_signers import PROGRAMS, signed_with
from tests.portal.documents.providers import YEAR, pades, revocation_list, time_stamper
from tests.tools import tool

pytestmark = pytest.mark.once

ROOT = Identity.new_root("A provider")
SIGNER = providers.two_year_signer(ROOT)
BOXES = ("first", "second", "third")
CHANGED = "changed in more than this signature"


@pytest.fixture(autouse=True)
def _trusted(settings, tmp_path):
    settings.SIGNING_TRUST_ROOTS = str(pdfs.pem_file(tmp_path, ROOT))


@pytest.fixture(scope="module")
def unsigned():
    return pdfs.paper(*BOXES)


@pytest.fixture
def sign(cast, unsigned):
    """Signs the next box of one document: as the portal, or with a function of the record."""
    document = order_document("paper", "ka", unsigned)

    def sign(outside=None):
        box = BOXES[document.signatures.count()]
        upload = outside(document.latest().read(), box) if outside else b""
        order_signature(document, box, cast.ministry.seats[0], signed_pdf=upload)
        prepare_document(document.pk)
        assert fresh(document).is_done, fresh(document).error
        return document.latest().read()

    return sign


def trusted_in(content, years=0, lists=()):
    with time_machine.travel(timezone.now() + years * YEAR):
        checks = check_signatures(content, x509.load_pem_x509_certificates(roots_pem()), lists)
    assert is_unaltered(checks)
    return [check.trusted for check in checks]


def refusal_of(record, upload, box="first"):
    with pytest.raises(InputError) as refused:
        accepted_signer(record, upload, box)
    return str(refused.value)


@pytest.mark.parametrize("program", PROGRAMS)
def test_an_outside_program_signs_before_and_after_the_portal(program, sign, tmp_path):
    outside = partial(signed_with, program, identity=SIGNER, folder=tmp_path)
    sign(outside)
    sign()
    content = sign(outside)
    assert trusted_in(content) == [True] * 3
    assert check_signatures(content, [])[0].weak_digest is (program == "mupdf")

    (tmp_path / "record.pdf").write_bytes(content)
    command = [tool("pdfsig"), "-nocert", tmp_path / "record.pdf"]
    seen = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert seen.count("Signature is Valid") == 3


@pytest.mark.parametrize("program", PROGRAMS)
def test_an_outside_signature_covers_no_other_change(program, unsigned, tmp_path):
    painted = pdfs.updated(unsigned, pdfs.paint_over)
    upload = signed_with(program, painted, "first", SIGNER, tmp_path)
    assert CHANGED in refusal_of(unsigned, upload)


def setting(box, key, value):
    def change(writer):
        [(_, _, reference)] = enumerate_sig_fields(writer, with_name=box)
        reference.get_object()[NameObject(key)] = value
        writer.mark_update(reference)

    return change


def rectangle(*edges):
    return ArrayObject(map(NumberObject, edges))


def other_colours(writer):
    """Moved into an object of its own, as PDFBox does, but not as it was."""
    intent = writer.root["/OutputIntents"][0]
    del intent["/DestOutputProfile"]
    writer.root["/OutputIntents"] = ArrayObject([writer.add_object(intent)])
    writer.update_root()


def opening_action(writer):
    writer.root["/OpenAction"] = TextStringObject("box-third")
    writer.update_root()


def box_over_the_page(writer):
    append_signature_field(writer, SigFieldSpec("more", 0, (0, 0, 595, 842)))


@pytest.mark.parametrize(
    "change",
    [
        setting("first", "/Rect", rectangle(0, 0, 595, 842)),
        setting("first", "/F", NumberObject(4 | 8)),
        setting("second", "/Rect", rectangle(0, 0, 0, 0)),
        other_colours,
        opening_action,
        box_over_the_page,
    ],
    ids=["grown box", "box that does not zoom", "another's box", "colours", "action", "new box"],
)
def test_what_the_reader_sees_cannot_change_with_a_signature_or_a_time_stamp(unsigned, change):
    assert CHANGED in refusal_of(unsigned, pdfs.signed(unsigned, "first", ROOT, change))
    later = providers.archived(pdfs.updated(pdfs.signed(unsigned, "first", ROOT), change), ROOT)
    assert not is_unaltered(check_signatures(later, [ROOT.certificate]))


@pytest.mark.parametrize("key", ["/Contents", "/Root"])
def test_a_repeated_key_cannot_show_one_thing_to_the_check_and_another_to_a_viewer(unsigned, key):
    def repeated(content):
        def add(writer):
            page = writer.find_page_for_modification(0)[0]
            holder = page.get_object() if key == "/Contents" else writer.trailer
            holder[NameObject(stand_in)] = ArrayObject()
            writer.mark_update(page)

        return pdfs.updated(content, add).replace(stand_in.encode(), key.encode())

    stand_in, signed = key[:-1] + "z", pdfs.signed(unsigned, "first", ROOT)
    with pytest.raises(InputError, match="damaged"):
        check_signatures(repeated(signed), [ROOT.certificate])
    with pytest.raises(InputError, match="damaged"):
        only_preserves(signed, repeated(signed))


def test_a_boxes_picture_cannot_take_the_number_of_the_pages_content(unsigned):
    """Poppler's way with the blank picture, turned on the page."""

    def replace_the_page(writer):
        number = writer.find_page_for_modification(0)[0].get_object().raw_get("/Contents").idnum
        writer.objects[1, number] = StreamObject(stream_data=b"")
        picture = DictionaryObject({NameObject("/N"): IndirectObject(number, 1, writer)})
        setting("first", "/MK", picture)(writer)

    assert CHANGED in refusal_of(unsigned, pdfs.signed(unsigned, "first", ROOT, replace_the_page))


def test_a_signature_may_lock_only_boxes_that_are_signed(unsigned):
    def locking(*boxes):
        lock = FieldMDPSpec(FieldMDPAction.INCLUDE, list(boxes)).as_sig_field_lock()
        return pdfs.signed(unsigned, "first", ROOT, setting("first", "/Lock", lock))

    assert "Outside Signer" in accepted_signer(unsigned, locking("first"), "first")
    assert "locks the file" in refusal_of(unsigned, locking("third"))


@pytest.mark.parametrize("level", ["B", "T", "LT", "LTA"])
def test_a_two_year_certificate_lasts_the_term_if_it_was_time_stamped(level, sign):
    outside = partial(pades, level, signer=SIGNER, root=ROOT)
    sign(outside)
    sign()
    content = sign(outside)
    assert trusted_in(content) == [True] * 3
    assert trusted_in(content, years=5) == [level != "B", True, level != "B"]
    assert trusted_in(providers.archived(content, ROOT), years=5) == [True] * 3


def test_only_a_trusted_time_stamp_service_prolongs_trust(db, unsigned):
    for stamper in (
        time_stamper(Identity.new_root("Anybody")),
        time_stamper(ROOT, purpose=x509.OID_CLIENT_AUTH),
    ):
        content = pades("T", unsigned, "first", SIGNER, ROOT, stamper)
        assert (trusted_in(content), trusted_in(content, years=3)) == ([True], [False])


def test_the_portal_time_stamps_an_upload(sign, settings, local_service):
    def answer(body):
        reply = time_stamper(ROOT).request_tsa_response(tsp.TimeStampReq.load(body))
        return "application/timestamp-reply", reply.dump()

    settings.TIMESTAMP_URL = local_service(answer).url
    assert trusted_in(sign(partial(pades, "B", signer=SIGNER, root=ROOT)), years=5) == [True]


def test_an_old_time_stamp_does_not_get_an_expired_certificate_in(unsigned):
    upload = pades("LTA", unsigned, "first", SIGNER, ROOT)
    with time_machine.travel(timezone.now() + 3 * YEAR):
        assert "has expired" in refusal_of(unsigned, upload)


def test_an_upload_needs_a_current_list_that_does_not_name_it(unsigned, settings, tmp_path):
    upload = pades("LT", unsigned, "first", SIGNER, ROOT)  # its own list clears it
    (folder := tmp_path / "lists").mkdir()
    settings.SIGNING_REVOCATION_LISTS = str(folder)
    for supplied, cause in (
        (revocation_list(ROOT, SIGNER), "has been revoked"),
        (revocation_list(ROOT, age=timedelta(days=8)), "no current revocation list"),
        (revocation_list(Identity.new_root("A provider")), "no current revocation list"),
        (b"<html>Not found</html>", "must hold revocation lists alone"),
    ):
        (folder / "provider.crl").write_bytes(supplied)
        assert cause in refusal_of(unsigned, upload)


def test_the_list_that_cleared_a_signer_stays_in_the_file(sign, settings, tmp_path):
    supplied = revocation_list(ROOT)
    settings.SIGNING_REVOCATION_LISTS = tmp_path / "provider.crl"
    settings.SIGNING_REVOCATION_LISTS.write_bytes(supplied)
    content = sign(partial(pades, "T", signer=SIGNER, root=ROOT))
    store = pdfs.opened(content).root_object["/DSS"]
    assert [each.get_data() for each in store["/CRLs"]] == [supplied]
    assert trusted_in(content, years=5) == [True]
    assert trusted_in(sign(), years=5) == [True, True]


def test_a_revocation_counts_if_it_came_before_the_time_stamp(db, unsigned):
    content = pades("T", unsigned, "first", SIGNER, ROOT)
    for age, is_trusted in ((timedelta(minutes=5), False), (-YEAR, True)):
        lists = [CertificateList.load(revocation_list(ROOT, SIGNER, age=age))]
        assert trusted_in(content, years=3, lists=lists) == [is_trusted]


def test_georgian_names_are_whole_in_a_certificate():
    name, post = "ალექსანდრე მაისურაძე-ჯავახიშვილი", "გარემოსდაცვითი შეფასების დეპარტამენტის უფროსი"
    body = "საქართველოს გარემოს დაცვისა და სოფლის მეურნეობის სამინისტრო"
    pem = ROOT.issue(name, post, body).certificate.public_bytes(pdfs.Encoding.PEM)
    command = [tool("openssl"), "x509", "-noout", "-subject", "-nameopt", "utf8,sep_comma_plus"]
    subject = subprocess.check_output(command, input=pem).decode()
    assert f"O={body},title={post},name={name},CN=ალექსანდრე მაისურაძე-…" in subject


def test_an_rsa_signature_keeps_pdfa_unless_its_picture_has_a_font_that_is_left_out(
    unsigned, tmp_path
):
    """What the manual says of other programs."""
    kept = [signed_with(each, unsigned, "first", SIGNER, tmp_path) for each in PROGRAMS]
    in_courier = pdfs.signed(unsigned, "first", ROOT)
    [fault] = pdfs.pdfa_faults(tmp_path, *kept, in_courier)
    assert "shall be embedded" in fault
