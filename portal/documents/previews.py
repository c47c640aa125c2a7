"""The working copy as a PDF: a watermarked preview, or a copy to sign outside the portal."""

import uuid
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from portal.accounts.models import User
from portal.core.digests import digest_of, sha256
from portal.core.refusals import WrongState
from portal.documents.models import Preview
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.models import Plan
from portal.plans.snapshot import snapshot_of, stored_snapshot
from portal.runs.actions import current_run
from portal.runs.models import Run

KEPT_FOR = timedelta(days=7)


def _present_state(draft: Draft, for_signing: bool) -> tuple[str, str, Run | None]:
    """The key, and what it stands for: the snapshot and its finished run, if it has one."""
    snapshot_json, run = snapshot_of(draft).to_json(), current_run(draft)
    run = run if run and run.is_done else None
    return digest_of([sha256(snapshot_json), run and run.pk, for_signing]), snapshot_json, run


def current_preview(draft: Draft, *, for_signing: bool = False) -> Preview | None:
    key, _snapshot_json, _run = _present_state(draft, for_signing)
    previews = Preview.objects.filter(plan__facility=draft.facility, key=key)
    return previews.defer("snapshot_json").first()


def order_preview(plan: Plan, *, for_signing: bool = False) -> Preview:
    """Queue a preview, unless this very plan has one. A failed one is tried again."""
    draft = Draft.of(plan)
    key, snapshot_json, run = _present_state(draft, for_signing)
    if for_signing and (run is None or draft.errors):
        raise WrongState(gettext("Only a complete, calculated plan can be signed."))
    reference = uuid.uuid4() if for_signing else None
    with transaction.atomic():
        preview, is_new = plan.previews.get_or_create(
            key=key, defaults={"snapshot_json": snapshot_json, "run": run, "reference": reference}
        )
        if is_new:
            discard(plan.previews.filter(reference__isnull=not for_signing).exclude(key=key))
            preview.nudge()
        elif preview.state == Preview.State.FAILED:
            preview.start_again()
    return preview


def take_signing_copy(draft: Draft) -> tuple[uuid.UUID, bytes]:
    """The reference and the PDF that the signer was given. Each copy is filed at most once."""
    copy = current_preview(draft, for_signing=True)
    if copy is None or copy.reference is None or not copy.is_done:
        raise WrongState(
            gettext("The plan as it now stands has no copy for signing. Prepare one and sign it.")
        )
    content = copy.read()
    discard(Preview.objects.filter(pk=copy.pk))
    return copy.reference, content


def render(preview: Preview) -> None:
    from portal.documents.plan.rendering import render_plan

    snapshot = stored_snapshot(preview.snapshot_json)
    content = render_plan(snapshot, preview.run.result if preview.run else None, preview.reference)
    preview.file.save(f"{uuid.uuid4()}.pdf", ContentFile(content), save=False)
    if not preview.finish(file=preview.file.name):
        preview.file.delete(save=False)


@transaction.atomic
def discard(previews: QuerySet[Preview]) -> None:
    files = [each.file for each in previews.select_for_update().only("file") if each.file]
    previews.delete()
    transaction.on_commit(lambda: [file.delete(save=False) for file in files], robust=True)


def discard_old() -> None:
    discard(Preview.objects.filter(created_at__lt=timezone.now() - KEPT_FOR))


def preview_of(draft: Draft, user: User, for_signing: bool) -> dict[str, Any]:
    """What the preview's panel shows."""
    route, plan_id = "plan-signing-copy" if for_signing else "plan-preview", draft.facility.plan.pk
    takes_own = bool(settings.SIGNING_TRUST_ROOTS) and not for_signing
    return {
        "job": current_preview(draft, for_signing=for_signing),
        "url": reverse(route, args=[plan_id]),
        "file_url": reverse(f"{route}-file", args=[plan_id]),
        "may_sign_own": takes_own and access.operator_signatory(user, draft.facility),
    }
