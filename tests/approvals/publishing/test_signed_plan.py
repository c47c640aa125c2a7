"""From submission to the signed PDF, its counterparts and the letters."""

import hashlib
import io
import shutil
import subprocess
from datetime import UTC, datetime

import pytest
import time_machine
from pyhanko.keys import load_certs_from_pemder_data
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from portal.documents.tasks import prepare_document
from tests.acting import PASSWORD, api, approve, decide, pages, submit
from tests.portal.documents.pdfs import opened, page_texts

needs_poppler = pytest.mark.skipif(not shutil.which("pdfsig"), reason="Poppler is not installed.")


def valid_boxes(content):
    """As pyHanko judges them, under the roots that the portal publishes."""
    roots = list(load_certs_from_pemder_data(pages().get("/verify/roots.pem").content))
    return [
        each.field_name
        for each in PdfFileReader(io.BytesIO(content)).embedded_signatures
        if validate_pdf_signature(each, ValidationContext(trust_roots=roots)).bottom_line
    ]


def poppler(folder, content, command, *after):
    (folder / "plan.pdf").write_bytes(content)
    return subprocess.run(
        [command, folder / "plan.pdf", *after], capture_output=True
    ).stdout.decode()


@needs_poppler
@pytest.mark.once
def test_plan_from_ajara_gains_three_valid_signatures(cast, kobuleti, tmp_path):
    submission = submit(kobuleti)
    url, reader = f"/api/v1/submissions/{submission.pk}/", api(cast.operator)
    for signatory in (cast.ajara, cast.ministry):
        assert reader.get(url + "document/").status_code == 202
        assert api(signatory).post(url + "approve/", {"password": PASSWORD}).status_code == 409
        prepare_document(submission.document_id)
        assert api(signatory).post(url + "approve/", {"password": PASSWORD}).status_code == 200
    prepare_document(submission.document_id)
    content = reader.get(url + "document/").content

    assert valid_boxes(content) == ["operator", "ajara", "national"]
    report = poppler(tmp_path, content, "pdfsig")
    assert report.count("Signature is Valid.") == report.count("ETSI.CAdES.detached") == 3
    assert "Total document signed" in report.split("Signature #3")[1]


@needs_poppler
@time_machine.travel(datetime(2030, 3, 4, 21, 30, tzinfo=UTC))
def test_stamps_give_name_post_body_date_and_term(cast, rustavi, short_plans, tmp_path):
    submission = approve(cast, submit(rustavi))
    prepare_document(submission.document_id)
    shown = poppler(tmp_path, submission.document.latest().read(), "pdftotext", "-raw", "-")
    text = " ".join(shown.split())
    # It is already the next day in Tbilisi.
    assert (
        "Nino Demoshvili Director Demo Roads and Heat LLC Signed electronically 05.03.2030" in text
    )
    assert "Davit Exampleli Head of the ambient air division Ministry of" in text
    assert text.count("In force from 05.03.2030 to 04.03.2035") == 1


def test_page_offers_the_plan_only_once_it_is_signed(cast, rustavi, short_plans):
    submission, browser = submit(rustavi), pages(cast.operator)
    url = submission.get_absolute_url()
    assert "The document is being prepared." in browser.get(url).text
    assert browser.get(f"{url}document.pdf").status_code == 409
    prepare_document(submission.document_id)
    assert "Download the signed plan" in browser.get(url).text
    assert valid_boxes(browser.get(f"{url}document.pdf").content) == ["operator"]


@pytest.mark.parametrize("path", ["document/", "counterparts/1/", "letters/"])
def test_files_are_for_the_parties_alone(cast, rustavi, path):
    url = f"/api/v1/submissions/{submit(rustavi).pk}/{path}"
    assert api(cast.rival).get(url).status_code == 404
    assert api().get(url).status_code == 401


@pytest.mark.parametrize(
    ("plan", "holders"),
    [
        ("rustavi", ["Demo Roads and Heat LLC", "Ministry"]),
        ("kobuleti", ["Demo Roads and Heat LLC", "Environmental agency", "Ministry"]),
    ],
)
def test_each_counterpart_names_its_holder(cast, short_plans, request, plan, holders):
    submission = submit(request.getfixturevalue(plan))
    prepare_document(submission.document_id)
    url, client = f"/api/v1/submissions/{submission.pk}/", api(cast.operator)
    digest = hashlib.sha256(client.get(url + "document/").content).hexdigest()
    for number, holder in enumerate(holders, start=1):
        content = client.get(f"{url}counterparts/{number}/").content
        [text] = page_texts(content)
        assert f"Counterpart {number} of {len(holders)}, held by: {holder}" in text
        assert digest in text
        assert not opened(content).get_fields()
    assert client.get(f"{url}counterparts/{len(holders) + 1}/").status_code == 404


@pytest.mark.parametrize(
    ("action", "wording"),
    [("return", "returned for correction"), ("reject", "is rejected"), ("annul", "out of force")],
)
def test_refusal_has_a_signed_letter_with_its_reasons(cast, rustavi, action, wording):
    submission = approve(cast, submit(rustavi)) if action == "annul" else submit(rustavi)
    decide(cast.ministry, submission, action, "Stack <i>e-2</i> is lower than stated.")
    url, client = f"/api/v1/submissions/{submission.pk}/letters/", api(cast.operator)
    [letter] = client.get(url).json()
    assert client.get(f"{url}{letter['sequence']}/").status_code == 202
    prepare_document(submission.events.get(action=action).letter_id)

    content = client.get(f"{url}{letter['sequence']}/").content
    [text] = page_texts(content)
    assert wording in text
    assert "Stack <i>e-2</i> is lower than stated." in text
    assert valid_boxes(content) == ["authority"]
    verdict = api().post("/api/v1/verify/", {"file": io.BytesIO(content)}, format="multipart")
    assert verdict.json()["outcome"] == "letter"
