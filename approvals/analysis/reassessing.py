"""Live plans judged again, when the engine, a rule, a setting, the catalogue or the map changes.

Nothing that was signed is touched. The outcome only tells the authority where to look.
"""

from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.db.models import Q, QuerySet

from approvals.analysis.models import Reassessment
from approvals.workflow.models import UNDER_REVIEW, State, Submission, in_state
from calculations.dispersion.result import ENGINE_VERSION
from calculations.dispersion.site import Site
from calculations.messages import InputError
from portal.accounts.models import User
from portal.catalogue.models import AgencyBackground, Substance, SummationGroup
from portal.core.clock import today
from portal.core.digests import digest_of
from portal.ground.models import Dataset
from portal.plans import access
from portal.plans.checks.trapping import PROMISED_DEVICES
from portal.plans.draft import Draft
from portal.plans.snapshot import RULES_VERSION

MOST_QUEUED = 100
_FINISHED_FOR = "reassessed"


def present_basis() -> str:
    """Stands for everything outside a plan that its verdict depends on."""
    tables: list[QuerySet[Any, Any]] = [
        Substance.objects.values_list("code", "tlvc_single", "tlvc_daily", "particulate"),
        SummationGroup.objects.values_list("code", "members", "limit"),
        AgencyBackground.objects.values_list("municipality", "substance", "mg_m3"),
        Dataset.objects.filter(is_current=True, kind=Dataset.Kind.MAP).values_list("pk"),
    ]
    binding = [settings.FULL_BACKGROUND, settings.FULL_GROUP_BACKGROUND, settings.TOTAL_DUST]
    return digest_of([ENGINE_VERSION, RULES_VERSION, binding, *map(sorted, tables)])


def _live() -> QuerySet[Submission]:
    filed = Submission.objects.filed()
    return filed.filter(in_state(State.APPROVED, today()) | Q(stage__in=UNDER_REVIEW))


def queue_reassessments() -> None:
    """A few at a time, so that a change of catalogue does not fill the bulk queue."""
    basis = present_basis()
    queued = Reassessment.objects.filter(state__in=Reassessment.UNFINISHED).count()
    behind = _live().exclude(reassessment__basis=basis).values_list("pk", flat=True)
    due = list(behind[: max(0, MOST_QUEUED - queued)])
    cache.set(_FINISHED_FOR, "" if due or queued else basis, None)
    for pk in due:
        with transaction.atomic():
            job, _is_new = Reassessment.objects.update_or_create(
                submission_id=pk, defaults={"basis": basis}
            )
            job.start_again()


def is_reassessing() -> bool:
    return cache.get(_FINISHED_FOR) != present_basis()


def differing(user: User) -> QuerySet[Reassessment]:
    """The overseen live plans that today exceed a limit, or cannot be judged. Worst first."""
    doubtful = Reassessment.objects.filter(Q(complies=False) | Q(state=Reassessment.State.FAILED))
    live = _live().filter(access.overseen(user, "facility__"))
    return (
        doubtful.filter(submission__in=live).select_related("submission").order_by("-share", "pk")
    )


def reassess(job: Reassessment) -> None:
    from calculations.dispersion.trials import verdict_with

    filing = job.submission.filing
    try:
        site = Draft(job.submission.facility, filing.snapshot.plan).site
    except InputError:
        job.write(complies=None, share=None, code="")
        raise
    # A planned device that was signed as working counts as absent.
    unsigned = [each for each in site.doubts or () if each.name == PROMISED_DEVICES]
    cautions = (
        [] if filing.snapshot.granted.temporary else [e.caution for e in unsigned if e.caution]
    )
    is_as_filed = filing.result.engine_version == ENGINE_VERSION and not cautions
    if is_as_filed and filing.snapshot.site and _inputs(site) == _inputs(filing.snapshot.site):
        job.finish(complies=True, share=None, code="")
        return
    found = verdict_with(site, cautions)
    job.finish(
        complies=found.get("complies", True),
        share=found.get("share"),
        code=found.get("code", ""),
        limit=site.limit,
    )


def _inputs(site: Site) -> dict[str, Any]:
    return site.model_dump(exclude={"name", "grid", "doubts"})
