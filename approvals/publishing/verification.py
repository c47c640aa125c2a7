"""What anybody may learn about a file. It is judged by its hashes.

Only a file that begins with a whole copy of record, and adds little, is ever parsed.
"""

import hashlib
import re
from dataclasses import dataclass
from itertools import islice

from django.db import models
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from approvals.register.entries import public_plans
from approvals.workflow.models import Submission
from calculations.messages import InputError
from portal.core.digests import sha256
from portal.documents.models import Revision
from portal.documents.references import reference_in

_END_OF_REVISION = re.compile(rb"%%EOF(?:\r\n|\r|\n)?")
_MOST_REVISIONS = 50
_MOST_APPENDED_BYTES = 8 * 2**20


class Outcome(models.TextChoices):
    RECORD = "record", _("This file is the copy of record.")
    EQUIVALENT = (
        "equivalent",
        _(
            "This file has the pages and the signatures of the copy of record. "
            "Only time stamps or validation data differ."
        ),
    )
    EARLIER = (
        "earlier",
        _("This file is an earlier stage of the copy of record: it lacks a later signature."),
    )
    LETTER = "letter", _("This file is a decision letter, exactly as it was signed.")
    ALTERED = (
        "altered",
        _(
            "This file is not the copy of record. It has been altered or saved anew, "
            "or it is a counterpart for printing."
        ),
    )
    OTHER_PLAN = "other_plan", _("This file belongs to another plan, which is shown below.")
    UNKNOWN = "unknown", _("No approved plan matches this file.")


@dataclass(frozen=True)
class Judgement:
    outcome: Outcome
    sha256: str
    submission: Submission | None = None  # only ever a plan that was approved


def judge_file(content: bytes, expected: Submission | None = None) -> Judgement:
    """`expected` is the plan that the file is said to be."""
    digest = sha256(content)
    exact = Revision.objects.filter(sha256=digest).select_related("document").first()
    stored = exact or _uploaded_as(digest) or _preserved_in(content)
    if stored is None:
        claimed = _plan_extended_by(content) or _plan_named_in(content) or expected
        return Judgement(Outcome.ALTERED if claimed else Outcome.UNKNOWN, digest, claimed)

    document = stored.document
    is_complete = stored.number == document.signatures.count()
    if is_complete and hasattr(document, "event"):
        plan = public_plans().filter(pk=document.event.submission_id).first()
        return Judgement(Outcome.LETTER if exact else Outcome.EQUIVALENT, digest, plan)
    plan = public_plans().filter(document=document).first()
    if plan is None:
        return Judgement(Outcome.UNKNOWN, digest)
    if expected not in (None, plan):
        return Judgement(Outcome.OTHER_PLAN, digest, plan)
    if not is_complete:
        return Judgement(Outcome.EARLIER, digest, plan)
    return Judgement(Outcome.RECORD if exact else Outcome.EQUIVALENT, digest, plan)


def record_sha256(submission: Submission) -> str | None:
    """None until the last signature has been added."""
    latest = submission.document and submission.document.latest()
    return latest.sha256 if latest and submission.signed_plan.is_done else None


def _uploaded_as(digest: str) -> Revision | None:
    """The revision that was made from a signer's own file."""
    return Revision.objects.filter(
        document__signatures__upload_sha256=digest, document__signatures__number=F("number")
    ).first()


def _preserved_in(content: bytes) -> Revision | None:
    """The signed revision to which an archive has added time stamps or validation data."""
    from portal.documents.signing.checking import only_preserves

    revision = _revisions_beginning(content).filter(number__gt=0).order_by("number").last()
    if revision is None or len(content) - revision.file.size > _MOST_APPENDED_BYTES:
        return None
    try:
        return revision if only_preserves(revision.read(), content) else None
    except InputError:
        return None


def _revisions_beginning(content: bytes) -> QuerySet[Revision]:
    running, start, digests = hashlib.sha256(), 0, []
    for end in islice(_END_OF_REVISION.finditer(content), _MOST_REVISIONS):
        running.update(content[start : end.end()])
        digests.append(running.hexdigest())
        start = end.end()
    return Revision.objects.filter(sha256__in=digests)


def _plan_extended_by(content: bytes) -> Submission | None:
    documents = _revisions_beginning(content).values("document")
    return public_plans().filter(document__in=documents).first()


def _plan_named_in(content: bytes) -> Submission | None:
    reference = reference_in(content)
    return public_plans().filter(reference=reference).first() if reference else None
