import pytest

from approvals.workflow.freezing import PLAN_DOCUMENT
from portal.documents import renderers
from tests.portal.documents.pdfs import paper


@pytest.fixture
def short_plans(monkeypatch):
    """A page with the three boxes stands for the plan's many. Signing is as ever."""

    def render(document):
        return paper("operator", "ajara", "national", reference=document.submission.reference)

    monkeypatch.setitem(renderers._RENDERERS, PLAN_DOCUMENT, render)
