"""When a plan is calculated with its neighbours, and what the approver and the operator see."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from approvals.analysis.filed import filed_site
from approvals.analysis.joint import JointShare, Part, joint_shares
from approvals.analysis.models import JointRun
from approvals.workflow.models import UNDER_REVIEW, State, Submission, in_state
from approvals.workflow.reservations import Needs, Reservation
from calculations.dispersion.result import ENGINE_VERSION, Result
from portal.catalogue.extract import Extract, extract_for
from portal.catalogue.models import SummationGroup
from portal.core.clock import today
from portal.core.digests import digest_of
from portal.core.figures import figure, share
from portal.plans.coordinates import Frame, distance_km
from portal.plans.draft import Draft
from portal.runs.actions import current_run
from portal.runs.models import Run

FARTHEST_KM = 20
MOST_NEIGHBOURS = 100


@dataclass(frozen=True)
class Together:
    rows: list[JointShare] | None  # None while a worker is at it
    error: str = ""

    @property
    def has_neighbours(self) -> bool:
        return any(len(row.parts) > 1 for row in self.rows or ())

    @property
    def named(self) -> list[tuple[str, JointShare]]:
        catalogue: Extract = extract_for(row.code for row in self.rows or ())
        worst_first = sorted(self.rows or (), key=lambda row: -row.share)
        return [(catalogue.name_of(row.code), row) for row in worst_first if len(row.parts) > 1]


def _candidates(facility_id: int, frame: Frame, result: Result, *, under_review: bool) -> list[int]:
    """The nearest plans that share a substance or a group with this one, one for each facility."""
    codes = {each.code for each in result.verdicts}
    groups = (
        set(members.split()) for members in SummationGroup.objects.values_list("members", flat=True)
    )
    related = codes.union(*(members for members in groups if members & codes))
    here = frame.to_world(0, 0)
    degrees = FARTHEST_KM / 111 / math.cos(math.radians(here[1]))
    live = in_state(State.APPROVED, today()) | (Q(stage__in=UNDER_REVIEW) if under_review else Q())
    nearby = (
        Submission.objects.filter(live, filing__isnull=False, limits__code__in=related)
        .filter(longitude__range=(here[0] - degrees, here[0] + degrees))
        .filter(latitude__range=(here[1] - degrees, here[1] + degrees))
        .exclude(facility=facility_id)
        .distinct()
        .order_by("pk")  # so that a facility's newest plan stands for it
    )
    latest = {
        f: (distance_km(here, (x, y)), pk)
        for pk, f, x, y in nearby.values_list("pk", "facility", "longitude", "latitude")
    }
    return sorted(pk for km, pk in sorted(latest.values())[:MOST_NEIGHBOURS] if km <= FARTHEST_KM)


def _alone(name: str, result: Result) -> list[JointShare]:
    whole = (Part(facility=name, submission=None, part=1),)
    return [
        JointShare(
            code=v.code, share=v.share, limit=result.limit, x=v.place.x, y=v.place.y, parts=whole
        )
        for v in result.verdicts
        if v.share is not None
    ]


def _together(
    subject: dict[str, Any], name: str, result: Result, others: list[int], wait: bool
) -> Together:
    if not others:
        return Together(_alone(name, result))
    key = digest_of([ENGINE_VERSION, others])
    job, is_new = JointRun.objects.get_or_create(**subject, key=key, defaults={"others": others})
    if is_new:
        JointRun.objects.filter(**subject).exclude(pk=job.pk).delete()
        job.nudge()
    if wait and job.is_unfinished:
        work_on(job.pk)
        job.refresh_from_db()
    return Together([JointShare(**row) for row in job.rows] if job.is_done else None, job.error)


def together_with(submission: Submission, *, wait: bool = False) -> Together:
    """With the plans in force and under review. A change among them orders the work afresh."""
    filing = submission.filing
    frame = Frame.of(filing.snapshot.plan)
    assert frame is not None  # a plan cannot be submitted without its position
    others = _candidates(submission.facility_id, frame, filing.result, under_review=True)
    return _together({"submission": submission}, submission.name, filing.result, others, wait)


def together_for(draft: Draft) -> Together | None:
    """With approved plans alone, since those under review are not public. None with no result."""
    run = current_run(draft)
    if run is None or not run.is_done or draft.frame is None:
        return None
    others = _candidates(draft.facility.pk, draft.frame, run.result, under_review=False)
    return _together({"run": run}, draft.facility.name, run.result, others, wait=False)


def work_on(job_id: int) -> None:
    with JointRun.leased(job_id) as job:
        if job is None:
            return
        if job.submission:
            site, plan = filed_site(job.submission), job.submission.filing.snapshot.plan
        else:
            run = Run.objects.get(joint_runs=job)
            site, plan = run.site, run.content
        frame = Frame.of(plan)
        assert frame is not None
        rows = joint_shares(
            site, frame, list(Submission.objects.filter(pk__in=job.others).order_by("pk"))
        )
        job.finish(rows=[row.model_dump(mode="json") for row in rows])


def joint_reservations(submission: Submission, wait: bool) -> Iterator[Reservation]:
    """They name no plant: the operator reads the event, and plans under review are not public."""
    together = together_with(submission, wait=wait)
    if together.rows is None:
        text = _("The plan has not yet been calculated together with its neighbours.")
        yield Reservation("joint-unknown", "", text, Needs.ACKNOWLEDGEMENT)
    for name, row in together.named:
        if row.exceeds:
            text = _(
                "Together with the neighbouring plants, {substance} reaches {share} of its TLVC, "
                "against a limit of {limit}."
            )
            text = text.format(
                substance=f"{row.code} {name}".strip() if name != row.code else name,
                share=share(row.share, row.limit),
                limit=figure(row.limit),
            )
            yield Reservation("joint-excess", row.code, text, Needs.REASON)
