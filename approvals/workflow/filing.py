"""Submission: freezing a working copy as the copy of record (Art. 4.7)."""

import uuid

from django.db import transaction
from django.utils.translation import gettext

from approvals.workflow.announcements import announce
from approvals.workflow.chain import commit_event
from approvals.workflow.models import Action, Filing, Limit, State, Submission
from calculations.dispersion.result import Result
from portal.accounts.access import require
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, User
from portal.core import clock
from portal.core.digests import sha256
from portal.core.refusals import WrongState
from portal.documents.actions import order_document, order_signature
from portal.documents.previews import take_signing_copy
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.inventory import balances
from portal.plans.models import Facility, Plan
from portal.plans.snapshot import Snapshot, snapshot_of
from portal.runs.actions import current_run

PLAN_DOCUMENT = "plan"
OPERATOR_BOX = "operator"  # an authority's box is named after its territory


def require_signatory(user: User, facility: Facility) -> Membership:
    seat = access.operator_signatory(user, facility)
    require(seat, gettext("Only the operator's signatory can sign and submit a plan."))
    assert seat is not None
    return seat


def obstacles(draft: Draft) -> list[str]:
    """All that stands between this working copy and its submission."""
    found = []
    if draft.facility.operator.confirmed_at is None:
        found.append(gettext("An authority has not yet confirmed your organisation."))
    if draft.facility.submissions.under_review().exists():
        found.append(gettext("A plan of this facility is already under review."))
    if draft.errors:
        found.append(
            gettext("The plan has errors. The first is: {error}").format(error=draft.errors[0].text)
        )
    run = current_run(draft)
    if run is None or not run.is_done:
        found.append(gettext("The plan has not been calculated as it now stands."))
    elif not run.complies:
        found.append(gettext("The calculation shows that a limit is exceeded."))
    return found


def submit(
    user: User, plan: Plan, consent: Consent, seen_sha256: str = "", signed_pdf: bytes = b""
) -> Submission:
    """`seen_sha256` is the hash of the snapshot that the signer was shown, if any.

    `signed_pdf` is the plan's copy for signing, signed with the person's own certificate.
    """
    require_signatory(user, plan.facility)
    confirm(user, consent)
    return file_plan(user, plan, seen_sha256, signed_pdf)


@transaction.atomic
def file_plan(user: User, plan: Plan, seen_sha256: str = "", signed_pdf: bytes = b"") -> Submission:
    """Submit for a person who has already confirmed it."""
    facility = Facility.objects.select_for_update().get(pk=plan.facility_id)
    seat = require_signatory(user, facility)
    draft = Draft(facility, Plan.objects.get(pk=plan.pk).content)
    if found := obstacles(draft):
        raise WrongState(" ".join(found))
    snapshot, run = snapshot_of(draft), current_run(draft)
    assert run is not None
    assert draft.frame is not None
    snapshot_json = snapshot.to_json()
    if seen_sha256 and seen_sha256 != sha256(snapshot_json):
        raise WrongState(gettext("The plan changed after you opened this page. Read it again."))

    reference, rendered = take_signing_copy(draft) if signed_pdf else (uuid.uuid4(), b"")
    longitude, latitude = draft.frame.to_world(0, 0)
    now = clock.now()
    submission = Submission.objects.create(
        facility=facility,
        reference=reference,
        document=order_document(PLAN_DOCUMENT, draft.content.narrative.language, rendered),
        name=facility.name,
        municipality=facility.municipality,
        region=facility.municipality.region,
        latitude=latitude,
        longitude=longitude,
        submitted_at=now,
        stage=State.WITH_REGION if facility.municipality.republic else State.WITH_MINISTRY,
        stage_since=now,
    )
    filing = Filing.objects.create(
        submission=submission,
        snapshot_json=snapshot_json,
        snapshot_sha256=sha256(snapshot_json),
        result_json=run.result_json,
        result_sha256=sha256(run.result_json),
    )
    Limit.objects.bulk_create(limits_of(submission, snapshot, run.result))
    facility.uploads.filter(sha256__in=draft.content.drawings.hashes).update(is_filed=True)
    order_signature(submission.document, OPERATOR_BOX, seat, signed_pdf=signed_pdf)
    event = commit_event(
        submission,
        Action.SUBMIT,
        seat,
        box=OPERATOR_BOX,
        snapshot_sha256=filing.snapshot_sha256,
        result_sha256=filing.result_sha256,
    )
    announce(event)
    return submission


def limits_of(submission: Submission, snapshot: Snapshot, result: Result) -> list[Limit]:
    verdicts = {verdict.code: verdict for verdict in result.verdicts}
    return [
        Limit(
            submission=submission,
            code=balance.code,
            g_s=balance.emitted_g_s,
            t_year=balance.emitted,
            tlvc=getattr(verdicts.get(balance.code), "tlvc", None),
            share=getattr(verdicts.get(balance.code), "share", None),
            share_limit=result.limit,
        )
        for balance in balances(snapshot.streams)
    ]
