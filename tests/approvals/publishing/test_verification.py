"""The public page that the QR code leads to."""

import hashlib
import io
import uuid
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone
from pypdf import PdfWriter

from portal.documents.signing.certificates import Identity
from portal.documents.tasks import prepare_document
from tests.acting import api, approve, decide, pages, submit
from tests.portal.documents import pdfs, providers

pytestmark = pytest.mark.usefixtures("short_plans")


def judged(content):
    return api().post("/api/v1/verify/", {"file": io.BytesIO(content)}, format="multipart").json()


def saved_anew(content):
    stream = io.BytesIO()
    PdfWriter(clone_from=io.BytesIO(content)).write(stream)
    return stream.getvalue()


def test_page_says_where_the_plan_stands_today(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    url = f"/verify/{submission.reference}/"
    assert ": In force</p>" in pages().get(url).text
    with time_machine.travel(timezone.now() + timedelta(days=5 * 366)):
        assert ": Expired</p>" in pages().get(url).text
    decide(cast.ministry, submission, "annul")
    assert ": Annulled</p>" in pages().get(url).text
    answer = api().get(f"/api/v1{url}").json()
    assert (answer["state"], answer["in_force"]) == ("annulled", False)


def test_plan_under_review_is_as_unknown_as_one_that_does_not_exist(rustavi):
    submission = submit(rustavi)
    prepare_document(submission.document_id)
    for reference in (submission.reference, uuid.uuid4()):
        page = pages().get(f"/verify/{reference}/")
        assert page.status_code == 404
        assert "No approved plan has this code." in page.text
    answer = judged(submission.document.latest().read())
    assert (answer["outcome"], answer["plan"]) == ("unknown", None)


def test_upload_is_the_record_an_earlier_stage_or_altered(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    prepare_document(submission.document_id)
    _, earlier, record = (each.read() for each in submission.document.revisions.order_by("number"))
    assert judged(record)["outcome"] == "record"
    assert judged(record)["plan"]["sha256"] == hashlib.sha256(record).hexdigest()
    assert judged(earlier)["outcome"] == "earlier"
    archived = providers.archived(record, Identity.new_root("An archive"))
    assert judged(archived)["outcome"] == "equivalent"
    assert judged(providers.archived(earlier, Identity.new_root("Any")))["outcome"] == "earlier"
    assert judged(b"Not a PDF")["outcome"] == "unknown"
    for altered in (
        pdfs.with_changed_byte(record),
        pdfs.updated(record, pdfs.add_page),
        pdfs.updated(archived, pdfs.paint_over),
        archived + b"A remark",
        record + b"startxref\n1\n%%EOF\n",
        pdfs.signed(earlier, "national", Identity.new_root("Anybody"), pdfs.paint_over),
    ):
        answer = judged(altered)
        assert (answer["outcome"], answer["plan"]["submission"]) == ("altered", submission.pk)

    page = pages().post(
        f"/verify/{submission.reference}/", {"file": io.BytesIO(saved_anew(record))}
    )
    assert "This file is not the copy of record." in page.text


def test_file_of_one_plan_does_not_pass_for_another(cast, rustavi, kobuleti):
    one, other = approve(cast, submit(rustavi)), approve(cast, submit(kobuleti))
    prepare_document(one.document_id)
    upload = {"file": io.BytesIO(one.document.latest().read())}
    page = pages().post(f"/verify/{other.reference}/", upload)
    assert "This file belongs to another plan" in page.text
    assert "Rustavi boiler house" in page.text
