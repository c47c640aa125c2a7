"""Signing outside the portal, and uploading the result."""

import io

import pytest
from pyhanko.sign.fields import MDPPerm

from approvals.workflow.models import Submission
from portal.documents.plan import rendering
from portal.documents.signing.certificates import Identity
from portal.documents.tasks import prepare_document, prepare_preview
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, edit, fresh, pages, submit
from tests.portal.documents import pdfs

pytestmark = pytest.mark.usefixtures("short_plans")


@pytest.fixture
def root(settings, tmp_path):
    root = Identity.new_root("A trusted issuer")
    settings.SIGNING_TRUST_ROOTS = str(pdfs.pem_file(tmp_path, root))
    return root


def upload(user, path, content):
    given = {"password": PASSWORD, "signed_pdf": io.BytesIO(content)}
    return api(user).post(f"/api/v1/{path}", given, format="multipart")


@pytest.fixture
def waiting(kobuleti):
    """Signed by the operator, and waiting for Ajara."""
    submission = submit(kobuleti)
    prepare_document(submission.document_id)
    return submission


@pytest.fixture
def signing_copy(cast, rustavi, monkeypatch):
    def render(snapshot, result, reference):
        return pdfs.paper("operator", "national", reference=reference)

    monkeypatch.setattr(rendering, "render_plan", render)
    calculate_now(cast.operator, rustavi)
    url = f"/api/v1/plans/{rustavi.pk}/signing-copy/"
    api(cast.operator).post(url)
    prepare_preview(rustavi.previews.get().pk)
    return api(cast.operator).get(url).content


def test_own_signature_becomes_the_record_and_the_route_goes_on(cast, waiting, root):
    content = pdfs.signed(waiting.document.latest().read(), "ajara", root)
    given = {"password": PASSWORD, "signed_pdf": io.BytesIO(content)}
    page = pages(cast.ajara).post(f"/submissions/{waiting.pk}/approve-signed/", given, follow=True)
    assert "Outside Signer" in page.text
    prepare_document(waiting.document_id)
    assert waiting.document.latest().read() == content

    api(cast.ministry).post(f"/api/v1/submissions/{waiting.pk}/approve/", {"password": PASSWORD})
    prepare_document(waiting.document_id)
    assert fresh(waiting).state == "approved"
    assert waiting.document.latest().number == 3
    assert waiting.document.latest().read().startswith(content)


def test_anything_but_one_trusted_signature_is_refused(cast, waiting, root, settings):
    record, path = waiting.document.latest().read(), f"submissions/{waiting.pk}/approve-signed/"
    good, changed = pdfs.signed(record, "ajara", root), "changed in more than this signature"
    for content, cause in (
        (pdfs.signed(record, "ajara", root, pdfs.paint_over), changed),
        (pdfs.signed(record, "ajara", root, pdfs.add_page), changed),
        (pdfs.updated(good, pdfs.add_page), changed),
        (pdfs.with_changed_byte(good), "does not extend the copy of record"),
        (record, "Add exactly one signature"),
        (pdfs.signed(record, "national", root), "Add exactly one signature"),
        (pdfs.signed(good, "national", root), "Add exactly one signature"),
        (pdfs.signed(record, "ajara", Identity.new_root("Anybody")), "does not trust its issuer"),
    ):
        answer = upload(cast.ajara, path, content)
        assert answer.status_code == 400
        assert cause in answer.text
    settings.SIGNING_TRUST_ROOTS = ""
    assert "accepts no outside certificates" in upload(cast.ajara, path, good).text
    assert fresh(waiting).state == "with_region"
    assert (waiting.document.signatures.count(), waiting.document.latest().read()) == (1, record)


def test_operator_files_the_copy_that_they_signed(cast, rustavi, signing_copy, root):
    path = f"plans/{rustavi.pk}/submit-signed/"
    # No earlier signature guards the first one's revision.
    painted = pdfs.signed(signing_copy, "operator", root, pdfs.paint_over)
    assert "changed in more than this signature" in upload(cast.operator, path, painted).text
    locked = pdfs.signed(
        signing_copy, "operator", root, certify=True, docmdp_permissions=MDPPerm.NO_CHANGES
    )
    assert "locks the file" in upload(cast.operator, path, locked).text
    assert not Submission.objects.exists()

    content = pdfs.signed(signing_copy, "operator", root)
    assert upload(cast.consultant, path, content).status_code == 403
    assert upload(cast.operator, path, content).status_code == 201
    submission = Submission.objects.get()
    assert submission.document.latest().read() == content
    assert str(submission.reference) in pdfs.page_texts(content)[0].replace(" ", "")


def test_copy_signed_before_an_edit_is_refused(cast, rustavi, signing_copy, root):
    edit(rustavi, lambda data: data["narrative"].update(process="Something else."))
    content = pdfs.signed(signing_copy, "operator", root)
    answer = upload(cast.operator, f"plans/{rustavi.pk}/submit-signed/", content)
    assert answer.status_code == 409
    assert "has no copy for signing" in answer.text
