"""The effect of submitting: the working copy is frozen as the copy of record (Art. 4.7)."""

import uuid
from typing import Any

from approvals.workflow.hooks import after_filing
from approvals.workflow.models import Filing, Limit, Submission
from calculations.dispersion.result import Result
from portal.core.digests import sha256
from portal.documents.actions import order_document
from portal.documents.previews import take_signing_copy
from portal.filings.table import Step
from portal.plans.snapshot import Snapshot

PLAN_DOCUMENT = "plan"
OPERATOR_BOX = "operator"  # an authority's box is named after its territory


def freeze(step: Step[Submission]) -> None:
    submission = step.filing
    draft, snapshot, run, signed_pdf = (
        step.given[name] for name in ("draft", "snapshot", "run", "signed_pdf")
    )
    submission.reference, rendered = take_signing_copy(draft) if signed_pdf else (uuid.uuid4(), b"")
    submission.document = order_document(PLAN_DOCUMENT, draft.content.narrative.language, rendered)
    submission.submitted_at = submission.stage_since
    for name, value in copied_from(snapshot).items():
        setattr(submission, name, value)
    submission.save()
    snapshot_json = snapshot.to_json()
    filing = Filing.objects.create(
        submission=submission,
        snapshot_json=snapshot_json,
        snapshot_sha256=sha256(snapshot_json),
        result_json=run.result_json,
        result_sha256=sha256(run.result_json),
    )
    Limit.objects.bulk_create(limits_of(submission, snapshot, run.result))
    draft.facility.uploads.filter(sha256__in=draft.content.drawings.hashes).update(is_filed=True)
    after_filing(submission)
    step.sign(submission.signed_plan, OPERATOR_BOX, signed_pdf=signed_pdf)
    step.commit(
        box=OPERATOR_BOX, snapshot_sha256=filing.snapshot_sha256, result_sha256=filing.result_sha256
    )


def copied_from(snapshot: Snapshot) -> dict[str, Any]:
    """The submission's columns that repeat its copy of record."""
    granted = snapshot.granted
    return {
        "temporary_until": granted.temporary_until,
        "temporary_totals": [each.model_dump(mode="json") for each in granted.temporary_totals],
        "address": snapshot.plan.enterprise.address,
    }


def limits_of(submission: Submission, snapshot: Snapshot, result: Result) -> list[Limit]:
    verdicts = {verdict.code: verdict for verdict in result.verdicts}
    return [
        Limit(
            submission=submission,
            code=total.code,
            g_s=total.g_s,
            t_year=total.t_year,
            tlvc=getattr(verdicts.get(total.code), "tlvc", None),
            share=getattr(verdicts.get(total.code), "share", None),
            share_limit=result.limit,
        )
        for total in snapshot.granted.totals
    ]
