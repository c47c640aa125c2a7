"""The two signed protocols of a stack test."""

from typing import Any

from django.utils.translation import gettext as _

from approvals.monitoring import tables
from approvals.monitoring.models import StackTest
from portal.documents.models import Document

LABORATORY_BOX = "laboratory"


def render_measurement_protocol(document: Document) -> bytes:
    test = document.measured_test
    measured = tables.as_measured(test.content)
    content = {"facts": measured.facts, "tables": tables.for_print(measured.tables)}
    return _paper(document, test, _("Measurement protocol"), content)


def render_test_protocol(document: Document) -> bytes:
    test = document.reported_test
    content = {
        "tables": [
            (_("Results"), tables.results_table(test)),
            (_("All ducts together"), tables.totals_table(test)),
        ],
        "is_wide": True,
        "notes": tables.results_notes(test),
    }
    return _paper(document, test, _("Test protocol"), content)


def _paper(document: Document, test: StackTest, title: str, content: dict[str, Any]) -> bytes:
    from portal.documents.typesetting import typeset

    heading = {
        "title": title,
        "issuer": document.signatures.get().body,
        "number": test.number,
        "date": test.signed_at,
        "boxes": [LABORATORY_BOX],
    }
    return typeset("monitoring/protocol.html", {"test": test, **heading, **content})
