"""Paper permits for tests."""

import io
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from approvals.paper.content import PaperEntry
from approvals.paper.recording import record_one
from calculations.records import parse
from portal.accounts.consent import Consent
from portal.core.clock import today
from tests.acting import PASSWORD


def paper_entry(**changes):
    return {
        "facility": "Brickworks",
        "municipality": "Kobuleti",
        "operator": "Fictional Bricks LLC",
        "number": "17/2",
        "valid_from": str(today() - timedelta(days=700)),
        "valid_until": str(today() + timedelta(days=100)),
        "limits": [
            {"source": "e-1", "code": "0301", "g_s": 0.5, "t_year": 8},
            {"source": "e-2", "code": "0301", "g_s": 0.25, "t_year": 2},
        ],
    } | changes


def record_paper(user, scan=None, **changes):
    entry = parse(PaperEntry, paper_entry(**changes))
    return record_one(user, entry, Consent(PASSWORD), scan).permits[0]


def scan_of():
    Image.new("RGB", (400, 400), "white").save(content := io.BytesIO(), "PNG")
    return SimpleUploadedFile("permit.png", content.getvalue())
