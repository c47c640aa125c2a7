"""A submission's own result, and whether it comes out the same again."""

import math
from dataclasses import dataclass

from django.db import transaction

from approvals.analysis.models import Recalculation
from approvals.workflow.models import Submission
from calculations.dispersion.result import Result
from calculations.dispersion.site import Site
from portal.accounts import access
from portal.accounts.models import User
from portal.plans.coordinates import Frame
from portal.plans.inventory import inventory_of
from portal.plans.mapping import map_setup
from portal.plans.siting import site_of
from portal.runs.actions import start_run
from portal.runs.models import Run
from portal.runs.reading import Calculated

AGREEMENT = 0.005  # what the search may fall short by, on either processor


def filed_site(submission: Submission) -> Site:
    site = submission.filing.snapshot.site
    assert site is not None  # only a preview has none
    return site


def filed_result(submission: Submission) -> Calculated:
    snapshot = submission.filing.snapshot
    return Calculated(
        name=submission.number,
        site=filed_site(submission),
        result=submission.filing.result,
        catalogue=snapshot.catalogue,
        frame=Frame.of(snapshot.plan),
        map_setup=map_setup(snapshot.plan, submission.facility_id),
        url=f"{submission.get_absolute_url()}result/",
        ground=snapshot.ground,
        plan=snapshot.plan,
    )


@transaction.atomic
def recalculate(user: User, submission: Submission) -> Recalculation:
    """Start from the filed inputs, so that rates and F are derived again too."""
    access.require_regulator(user)
    Submission.objects.select_for_update().get(pk=submission.pk)
    earlier = Recalculation.objects.filter(submission=submission).first()
    if earlier and earlier.run.is_unfinished:
        return earlier
    if earlier:
        Run.objects.filter(pk=earlier.run_id).delete()
    snapshot = submission.filing.snapshot
    streams = inventory_of(snapshot.plan, snapshot.catalogue).streams
    site = site_of(snapshot.facility, snapshot.plan, snapshot.catalogue, streams)
    mapped = [zone for zone in filed_site(submission).zones if zone.parts]  # as the map then was
    site = site.model_copy(update={"zones": (*site.zones, *mapped)})
    # The installation's settings as they were on the day of filing.
    settings = {"full_background", "full_group_background", "total_dust"}
    site = site.model_copy(update=filed_site(submission).model_dump(include=settings))
    return Recalculation.objects.create(submission=submission, run=start_run(site))


@dataclass(frozen=True)
class Disagreement:
    code: str
    place: str  # a receptor's name; empty for the 500 m line
    filed: float | None
    recalculated: float | None


def disagreements(recalculation: Recalculation) -> list[Disagreement]:
    filed, again = (
        _figures(recalculation.submission.filing.result),
        _figures(recalculation.run.result),
    )
    return [
        Disagreement(*key, filed.get(key), again.get(key))
        for key in filed | again
        if not math.isclose(filed.get(key, -1), again.get(key, -1), rel_tol=AGREEMENT)
    ]


def _figures(result: Result) -> dict[tuple[str, str], float]:
    """Each share of TLVC, or for a substance that has none its concentration."""
    cases = {(case.code, ""): case for case in result.limit_line}
    cases |= {(case.code, case.id): case for case in result.receptors}
    return {key: case.share or case.concentration for key, case in cases.items()}
