"""Submitting a working copy (Art. 4.7)."""

from django.db import transaction
from django.utils.translation import gettext

from approvals.workflow.kind import PLANS
from approvals.workflow.models import Submission
from portal.accounts.access import require
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, User
from portal.core.digests import sha256
from portal.core.refusals import WrongState
from portal.core.translating import translated
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.models import Facility, Plan
from portal.plans.snapshot import snapshot_of
from portal.runs.actions import current_run


def require_signatory(user: User, facility: Facility) -> Membership:
    seat = access.operator_signatory(user, facility)
    require(seat, gettext("Only the operator's signatory can sign and submit a plan."))
    assert seat is not None
    return seat


def obstacles(draft: Draft, *, in_names: bool = False) -> list[str]:
    """All that stands between this working copy and its submission. Pages ask for names."""
    found = []
    if draft.facility.operator.confirmed_at is None:
        found.append(gettext("An authority has not yet confirmed your organisation."))
    if draft.facility.submissions.under_review().exists():
        found.append(gettext("A plan of this facility is already under review."))
    if draft.errors:
        cause = draft.errors[0].cause
        error = translated(draft.names.in_message(cause) if in_names else cause)
        found.append(gettext("The plan has errors. The first is: {error}").format(error=error))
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
    require_signatory(user, facility)
    current = Plan.objects.get(pk=plan.pk)
    draft = Draft(facility, current.content, current.unfinished)
    if found := obstacles(draft):
        raise WrongState(" ".join(found))
    snapshot, run = snapshot_of(draft), current_run(draft)
    assert run is not None
    assert draft.frame is not None
    if seen_sha256 and seen_sha256 != sha256(snapshot.to_json()):
        raise WrongState(gettext("The plan changed after you opened this page. Read it again."))
    longitude, latitude = draft.frame.to_world(0, 0)
    submission = Submission(
        facility=facility,
        name=facility.name,
        municipality=facility.municipality,
        region=facility.municipality.region,
        latitude=latitude,
        longitude=longitude,
    )
    return PLANS.carry_out(
        user, submission, "submit", draft=draft, snapshot=snapshot, run=run, signed_pdf=signed_pdf
    )
