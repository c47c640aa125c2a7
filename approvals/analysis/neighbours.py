"""When a plan is calculated with its neighbours, and what the approver and the operator see."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from approvals.analysis.candidates import FARTHEST_KM, Candidates, candidates_of
from approvals.analysis.filed import filed_site
from approvals.analysis.joint import JointShare, Part, joint_shares
from approvals.analysis.models import JointRun
from approvals.analysis.temporary import site_on
from approvals.workflow.models import Submission
from approvals.workflow.reservations import JOINT_EXCESS, Needs, Reservation
from calculations.dispersion.result import ENGINE_VERSION, Result
from portal.catalogue.extract import extract_for
from portal.core.clock import today
from portal.core.digests import digest_of
from portal.core.figures import figure, share
from portal.plans.coordinates import Frame
from portal.plans.draft import Draft
from portal.plans.inventory import inventory_of
from portal.runs.actions import current_run
from portal.runs.models import Run

JOINT_RULES = 2  # raise it when the same plans would give other rows, so that stored runs go stale
OWN_EXCESS = "excess-today"
_MOST_NEIGHBOURS_SHOWN = 3  # for each code


@dataclass(frozen=True)
class Together:
    rows: list[JointShare] | None  # at the plan's own places; None while a worker is at it
    at_neighbours: Sequence[JointShare] | None = ()
    is_reached: bool = False  # by a neighbour, which `rows` then count
    on_paper: int = 0  # permits within `radius_km`, which cannot be calculated
    error: str = ""
    radius_km = FARTHEST_KM

    @property
    def for_the_api(self) -> dict[str, Any]:
        return {"together": self.rows, "at_neighbours": self.at_neighbours}

    @cached_property
    def named(self) -> list[tuple[str, JointShare]]:
        """The rows in which neighbours matter, worst first.

        One that adds nothing in the worst wind can still complete a group, with its background.
        """
        own = (self.rows or ()) if self.is_reached else ()
        rows = [each for each in own if len(each.parts) > 1 or each.exceeds]
        for code in dict.fromkeys(each.code for each in self.at_neighbours or ()):
            theirs = (each for each in self.at_neighbours or () if each.code == code)
            rows += sorted(theirs, key=_worst_first)[:_MOST_NEIGHBOURS_SHOWN]
        catalogue = extract_for(row.code for row in self.rows or ())
        return [(catalogue.name_of(row.code), row) for row in sorted(rows, key=_worst_first)]


def _worst_first(row: JointShare) -> float:
    return -row.share / row.limit


def _alone(name: str, result: Result) -> list[JointShare]:
    whole = (Part(facility=name, submission=None, part=1),)
    return [
        JointShare(
            code=v.code, share=v.share, limit=result.limit, x=v.place.x, y=v.place.y, parts=whole
        )
        for v in result.verdicts
        if v.share is not None
    ]


def _steps_left(submission: Submission) -> int:
    """Its rates step down each time that a promised day passes."""
    return sum(each["until"] > today().isoformat() for each in submission.temporary_totals)


def _norms(result: Result) -> list[Any]:
    """The catalogue's present TLVCs and groups that bear on a plan."""
    catalogue = extract_for(each.code for each in result.verdicts)
    substances = catalogue.substances | catalogue.companions
    groups = catalogue.groups | catalogue.background_groups
    return [
        sorted((code, each.tlvc) for code, each in substances.items()),
        sorted((code, each.members, each.limit) for code, each in groups.items()),
    ]


def _together(
    subject: dict[str, Any], name: str, result: Result, frame: Frame, near: Candidates, wait: bool
) -> Together:
    if not near.plans:
        JointRun.objects.filter(**subject).delete()
        return Together(_alone(name, result), on_paper=near.on_paper)
    own = [subject["submission"]] if "submission" in subject else []
    steps = [(e.pk, _steps_left(e)) for e in (*own, *near.plans)]
    order = {"others": [each.pk for each in near.plans], "frame": asdict(frame)}
    key = digest_of([ENGINE_VERSION, JOINT_RULES, _norms(result), steps, order])
    job, is_new = JointRun.objects.get_or_create(**subject, key=key, defaults=order)
    if is_new:
        # The register reads the last finished one, which stays until this has its rows.
        JointRun.objects.filter(**subject).exclude(Q(pk=job.pk) | Q(state=job.State.DONE)).delete()
        job.nudge()
    if wait and job.is_unfinished:
        work_on(job.pk)
        job.refresh_from_db()
    if not job.is_done:
        return Together(None, None, on_paper=near.on_paper, error=job.error)
    rows = [JointShare(**row) for row in job.rows]
    here = [row for row in rows if row.submission is None]
    there = [row for row in rows if row.submission is not None]
    return Together(here or _alone(name, result), there, bool(here), near.on_paper)


def together_with(submission: Submission, *, wait: bool = False) -> Together:
    """With the plans in force and under review. A change among them orders the work afresh.

    Once it has a term the register reads its rows, so plans under review no longer count.
    """
    filing = submission.filing
    frame = Frame.of(filing.snapshot.plan)
    assert frame is not None  # a plan cannot be submitted without its position
    is_undecided = submission.valid_from is None
    near = candidates_of(submission.facility_id, frame, filing.result, under_review=is_undecided)
    return _together({"submission": submission}, submission.name, filing.result, frame, near, wait)


def together_for(draft: Draft) -> Together | None:
    """With approved plans alone, since those under review are not public. None with no result."""
    run = current_run(draft)
    if run is None or not run.is_done or draft.frame is None:
        return None
    near = candidates_of(draft.facility.pk, draft.frame, run.result, under_review=False)
    return _together({"run": run}, draft.facility.name, run.result, draft.frame, near, wait=False)


def work_on(job_id: int) -> None:
    with JointRun.leased(job_id) as job:
        if job is None:
            return
        if job.submission:
            snapshot = job.submission.filing.snapshot
            site, plan, streams = filed_site(job.submission), snapshot.plan, snapshot.streams
            day = today()
        else:
            run = Run.objects.get(joint_runs=job)
            site, plan = run.site, run.content
            streams = inventory_of(plan, extract_for(each.code for each in site.substances)).streams
            day = date.min  # a run outlives a change of the promised days, so it trusts none
        frame = Frame(**job.frame) if job.frame else Frame.of(plan)
        assert frame is not None
        others = list(Submission.objects.filter(pk__in=job.others).order_by("pk"))
        rows = joint_shares(site_on(day, site, plan, streams), frame, others)
        with transaction.atomic():
            if job.finish(rows=[row.model_dump(mode="json") for row in rows]):
                job.burdens.set({row.submission for row in rows if row.submission})
                earlier = JointRun.objects.filter(submission=job.submission_id, run=job.run_id)
                earlier.exclude(pk=job.pk).delete()


def joint_reservations(submission: Submission, wait: bool) -> Iterator[Reservation]:
    """They name no plant: the operator reads the event, and plans under review are not public."""
    together = together_with(submission, wait=wait)
    if together.rows is None:
        text = _("The plan has not yet been calculated together with its neighbours.")
        yield Reservation("joint-unknown", "", text, Needs.ACKNOWLEDGEMENT)
    worst: dict[tuple[str, bool], tuple[str, JointShare]] = {}
    for name, row in together.named:
        if row.exceeds:
            worst.setdefault((row.code, row.is_own_excess), (name, row))
    for name, row in worst.values():
        text = _(
            "Together with the neighbouring plants, {substance} reaches {share} of its TLVC, "
            "against a limit of {limit}."
        )
        if row.is_own_excess:
            text = _(
                "As the plant runs today, {substance} reaches {share} of its TLVC, against a "
                "limit of {limit}. It exceeds even without the neighbouring plants."
            )
        text = text.format(
            substance=f"{row.code} {name}".strip() if name != row.code else name,
            share=share(row.share, row.limit),
            limit=figure(row.limit),
        )
        kind = OWN_EXCESS if row.is_own_excess else JOINT_EXCESS
        yield Reservation(kind, row.code, text, Needs.REASON)


def exceeded_together(submission: Submission) -> set[str]:
    """The codes over the limit in its own joint run, or at its places in a neighbour's."""
    in_force = Submission.objects.in_force(today())
    burdening = submission.burdened_by.filter(submission__in=in_force).values_list("pk", flat=True)
    jobs = JointRun.objects.filter(Q(submission=submission) | Q(pk__in=list(burdening)))
    return {
        row.code
        for job in jobs
        for row in (JointShare(**each) for each in job.rows)
        if row.exceeds and not row.is_own_excess
        if submission.pk in (job.submission_id, row.submission)
    }
