"""What today's code makes of the plans that `keep_wrong_verdicts` filed."""

import hashlib
from types import SimpleNamespace

import time_machine
from django.test import override_settings

from approvals.analysis.models import Reassessment
from approvals.analysis.reassessing import differing, queue_reassessments
from approvals.workflow import audit
from approvals.workflow.models import Limit, Submission
from portal.accounts.models import User
from portal.core.jobs import nudges_withheld
from portal.documents.tasks import prepare_document
from tests.acting import approve, pages, work_off
from tests.portal.documents.pdfs import opened, page_texts


def main():
    last = Submission.objects.latest("pk")
    hosts = override_settings(ALLOWED_HOSTS=["testserver"])
    with time_machine.travel(last.submitted_at), hosts, nudges_withheld():
        ministry = User.objects.get(username="ministry")
        reader = pages(ministry)
        queue_reassessments()
        work_off(Reassessment)
        prepare_document(last.document_id)  # filed, but never rendered by its own release
        content = last.document.latest().read()
        [attached] = opened(content).attachments["snapshot.json"]
        paths = [
            f"/submissions/{pk}/{part}"
            for pk in Submission.objects.values_list("pk", flat=True)
            for part in ("", "content/", "result/")
        ]
        return {
            "differing": {
                each.submission.name: each.share or each.error for each in differing(ministry)
            },
            "pages": sorted({reader.get(path).status_code for path in [*paths, "/dashboard/"]}),
            "attached_as_filed": hashlib.sha256(attached).hexdigest()
            == last.filing.snapshot_sha256,
            "says_its_own_rule": "highest F stands for all" in " ".join(page_texts(content)),
            "next_state": approve(SimpleNamespace(ministry=ministry), last).state,
            "limits": list(
                Limit.objects.order_by("pk").values_list("submission__name", "code", "g_s", "share")
            ),
            "faults": list(audit.faults()),
        }
