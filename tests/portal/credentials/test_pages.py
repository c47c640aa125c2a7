import pytest

from approvals.demo.measurers import scanned_paper
from portal.core.clock import today
from portal.credentials.models import Application, Credential
from portal.documents.tasks import prepare_document
from tests.acting import fresh, pages
from tests.portal.credentials.acting import SIGNED, accredited, licensed
from tests.portal.documents.pdfs import page_texts, signers

NAME = "<b>Nose</b> & Co"


@pytest.mark.once
def test_from_the_application_to_a_signed_certificate(cast):
    applicant, keeper = pages(cast.rival), pages(cast.ministry)
    typed = {"name": NAME, "born_on": "1990-05-05"}
    lacking = applicant.post("/credentials/apply/", typed)
    assert lacking.status_code == 400
    assert 'value="1990-05-05"' in lacking.text
    address = applicant.post("/credentials/apply/", typed | {"documents": scanned_paper()}).url
    added = applicant.post(f"{address}documents/", {"documents": scanned_paper()}, follow=True)
    assert added.text.count("evidence.png") == 2
    assert address in keeper.get("/credentials/").text

    assert keeper.post(f"{address}grant/", SIGNED).status_code == 409
    entry = {"day": today(), "reference": "7", "passed": "yes", "amount_gel": "49,5"}
    for step in ("examination", "smell_test", "fee"):
        assert keeper.post(f"{address}record/{step}/", entry).status_code == 302
    assert "49.50" in keeper.post(f"{address}grant/", SIGNED, follow=True).text

    number = Credential.objects.get().number
    public = pages().get("/credentials/", {"number": number.lower()}).text
    assert "&lt;b&gt;Nose&lt;/b&gt;" in public
    assert "1990" not in public
    assert applicant.get(f"{address}certificate.pdf").status_code == 202
    prepare_document(Application.objects.get().certificate_id)
    certificate = applicant.get(f"{address}certificate.pdf").content
    assert signers(certificate) == ["Davit Exampleli"]
    [text] = page_texts(certificate)
    for expected in (NAME, number, "may measure the odour index"):
        assert expected in text


def test_a_holder_amends_and_the_ministry_cancels(cast):
    credential = accredited(cast, today())
    address = credential.get_absolute_url()
    asked = {"name": "New LLC", "statement": "Renamed.", "documents": scanned_paper()}
    assert pages(cast.rival).get(f"{address}amend/").status_code == 403
    assert pages(cast.lab).post(f"{address}amend/", asked).status_code == 302
    assert pages(cast.lab).get(f"{address}cancel/").status_code == 403
    pages(cast.ministry).post(f"{address}cancel/", {"reason": "Forged readings.", **SIGNED})
    assert fresh(credential).status == "cancelled"
    assert credential.applications.first().state == "refused"
    assert "Forged readings." in pages(cast.lab).get(address).text
    assert "Forged readings." not in pages().get(address).text


def test_the_look_up_answers_for_the_day_asked(cast):
    asked = {"number": licensed(cast, "2020-03-10").number}
    assert "Lapsed" in pages().get("/credentials/", asked | {"on": "2025-03-10"}).text
    assert "Lapsed" not in pages().get("/credentials/", asked | {"on": "2025-03-09"}).text
    assert "No credential has this number" in pages().get("/credentials/?number=OJ-999999").text


def test_the_ministry_designates_a_keeper_and_takes_the_register_back(cast):
    ministry, firm = pages(cast.ministry), cast.consultant.seats[0].organisation
    chosen = {"organisation": firm.pk, "last_day": today()}
    for given, is_named in ((chosen, True), ({}, False)):
        assert ministry.post("/credentials/keeper/", given | SIGNED).status_code == 302
        assert (firm.name in pages().get("/credentials/").text) == is_named


def test_georgian_labels_keep_their_first_letter(cast):
    page = pages(cast.rival).get("/credentials/apply/", headers={"accept-language": "ka"})
    assert ">დაბადების თარიღი" in page.text
