"""veraPDF's verdict on every kind of PDF, at each of its signatures. A plan has its own test."""

import pytest

from portal.documents import renderers
from portal.documents.models import Document, Revision
from portal.documents.signing.certificates import Identity
from tests.acting import api, decide, work_off
from tests.approvals.monitoring.conftest import kiln  # noqa: F401
from tests.approvals.reports.acting import file_year, typed
from tests.approvals.solvents.test_reports import address, send  # noqa: F401
from tests.approvals.workflow.test_term import at
from tests.portal.documents import providers
from tests.portal.documents.pdfs import pdfa_faults


@pytest.mark.once
def test_every_kind_of_pdf_is_pdfa(cast, short_plans, kiln, address, tmp_path):  # noqa: F811
    kiln.file()
    with at("2026-04-01T08:00"):
        send(cast, address)
    facility = kiln.submission.facility
    file_year(facility, 2024, cast.ministry, amounts=[typed(1)])
    decide(cast.ministry, kiln.submission, "annul")
    work_off(Document)
    assert set(Document.objects.values_list("kind", flat=True)) == set(renderers._RENDERERS)

    route = f"/api/v1/submissions/{kiln.submission.pk}/counterparts/1/"
    counterpart = api(cast.operator).get(route).content
    stages = [each.read() for each in Revision.objects.all()]
    stamped = providers.archived(stages[-1], Identity.new_root("An archive"))
    assert len(stages) >= 2 * Document.objects.count()
    assert pdfa_faults(tmp_path, counterpart, stamped, *stages) == []
