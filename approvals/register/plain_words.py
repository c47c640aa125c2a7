"""An entry as a neighbour would ask about it: where, what, and how near the limit at the houses.

Places go by their kind and distance, since the name that a plan gives one may be a person's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from approvals.register import hooks
from approvals.workflow.models import Submission
from approvals.workflow.reservations import JOINT_EXCESS, tightened
from calculations.dispersion.doubt import ALL_DOUBTS
from calculations.dispersion.result import (
    ENGINE_VERSION,
    DoubtResult,
    ReceptorResult,
    Result,
    WorstCase,
)
from portal.catalogue.extract import extract_for
from portal.core.clock import today
from portal.core.translating import translated
from portal.plans.checks.heights import UNBUILT_STACK
from portal.plans.checks.trapping import PROMISED_DEVICES
from portal.plans.content import PlanContent
from portal.plans.content.layout import RECEPTOR_KINDS
from portal.plans.siting import zone_names
from portal.plans.snapshot import Snapshot


@dataclass(frozen=True)
class PlainWords:
    where: str
    activity: str  # in the operator's words; a paper permit has none
    air: list[str]


def in_plain_words(submission: Submission, *, by_todays_tlvc: bool = True) -> PlainWords:
    where = _("The plant is in the municipality of {town}, {region}.").format(
        town=submission.municipality, region=submission.get_region_display()
    )
    if str(submission.municipality) == submission.get_region_display():  # the capital
        where = _("The plant is in {town}.").format(town=submission.municipality)
    if submission.is_on_paper:
        text = _("This permit was granted on paper, so the portal has no calculation of the air.")
        return PlainWords(where, "", [text])
    snapshot, result = submission.filing.snapshot, submission.filing.result
    enterprise = snapshot.plan.enterprise
    if enterprise.address:
        where += " " + _("Its address is: {address}").format(address=enterprise.address)
    air = [
        *_before_promises_are_kept(submission),
        *_nearness(snapshot, result),
        *_reservations(submission, by_todays_tlvc),
    ]
    return PlainWords(where, enterprise.activity, air)


def _per_cent(share: float, limit: float) -> str:
    """Rounded up, so that air over the limit never reads as at it."""
    return f"{math.ceil(round(100 * share / limit, 9))}%"


def _over_the_limit(text: str) -> str:
    return " ".join([text, _("That is over the limit.")])


def _trial(result: Result, name: str) -> DoubtResult | None:
    return next((each for each in result.doubts if each.name == name and each.share), None)


def _in_figures(trial: DoubtResult, snapshot: Snapshot) -> str:
    """A trial keeps its highest deciding share, but not the place, which may be no house."""
    text = _(
        "In that case the air reaches {per_cent} of the limit ({substance}) at the worst of the "
        "places that are judged: houses and other protected places within 500 m of the site, "
        "and the line at 500 m."
    ).format(
        per_cent=_per_cent(trial.share or 0, trial.limit or 1),
        substance=snapshot.catalogue.name_of(trial.code or ""),
    )
    return text if trial.complies else _over_the_limit(text)


def _before_promises_are_kept(submission: Submission) -> Iterator[str]:
    """It comes first, since it is the air of today."""
    snapshot, result = submission.filing.snapshot, submission.filing.result
    day = submission.temporary_until
    is_waiting = day is not None and day > today()
    devices = _trial(result, PROMISED_DEVICES) if is_waiting else None
    stacks = _trial(result, UNBUILT_STACK)
    if devices and stacks and (both := _trial(result, ALL_DOUBTS)):
        text = _(
            "The plant may still have neither the taller stacks nor the cleaning devices that its "
            "plan counts on. Any other doubtful figure is taken at its cautious value here too."
        )
        yield f"{text} {_in_figures(both, snapshot)}"
    if devices and day:
        text = _(
            "The plant has until {day} to fit the last of the cleaning devices that it has "
            "promised. It may still be working without any of them."
        ).format(day=date_format(day))
        yield text if stacks else f"{text} {_in_figures(devices, snapshot)}"
    elif is_waiting and day:
        text = _("Until {day} the plant may emit more than these figures assume.")
        yield text.format(day=date_format(day))
    if stacks and not devices:
        text = _(
            "The plan counts on taller stacks, which were not yet built when it was signed. "
            "They may still have their heights of that day."
        )
        yield f"{text} {_in_figures(stacks, snapshot)}"
    if stacks or devices:
        yield _("The figures that follow hold only once all that was promised is in place.")


def _nearness(snapshot: Snapshot, result: Result) -> Iterator[str]:
    def said(text: str, case: WorstCase, **values: object) -> str:
        per_cent = _per_cent(_share(case), result.limit)
        text = text.format(
            substance=snapshot.catalogue.name_of(case.code), per_cent=per_cent, **values
        )
        return _over_the_limit(text) if _share(case) > result.limit else text

    def worst(rows: list[ReceptorResult]) -> ReceptorResult | None:
        return max(rows, key=_share, default=None)

    kinds = _kinds_other_than_houses(snapshot.plan)
    judged = [row for row in result.receptors if row.share is not None]
    house = worst([row for row in judged if row.id not in kinds])
    other = worst([row for row in judged if row.id in kinds])
    on_line = max((e for e in result.limit_line if e.share is not None), key=_share, default=None)
    if house:
        text = _(
            "At the houses, the air reaches at most {per_cent} of the limit ({substance}). "
            "The most affected houses begin {metres} m from the site."
        )
        yield said(text, house, metres=round(house.distance_m))
    elif on_line:
        text = _(
            "The plan lists no houses. At 500 m from the site, the air reaches at most "
            "{per_cent} of the limit ({substance})."
        )
        yield said(text, on_line)
    if other and (house is None or _share(other) > _share(house)):
        text = _(
            "At another protected place ({kind}), {metres} m from the site, it reaches "
            "{per_cent} of the limit ({substance})."
        )
        kind = translated(RECEPTOR_KINDS[kinds[other.id]])
        yield said(text, other, kind=kind, metres=round(other.distance_m))
    if house or on_line:
        yield _(
            "This is the plan's calculation, not a measurement: for full load and the worst wind, "
            "with the pollution that the plan takes to be in the air already."
        )


def _reservations(submission: Submission, by_todays_tlvc: bool) -> Iterator[str]:
    result, catalogue = submission.filing.result, submission.filing.snapshot.catalogue
    if result.excess:
        text = _("On some ground outside the site, up to {metres} m away, a limit is exceeded.")
        yield text.format(metres=math.ceil(max(each.reach_m for each in result.excess)))
    if codes := sorted(_exceeded_together(submission)):
        text = _(
            "These figures are for this plant alone. Together with the neighbouring plants, "
            "the air nearby was calculated to be over the limit ({substances})."
        )
        present = extract_for([*catalogue.substances, *codes])
        yield text.format(substances="; ".join(map(present.name_of, codes)))
    if by_todays_tlvc and (stricter := [each.fact for each in tightened(submission)]):
        text = _("The limits in the air have become stricter, and these figures use the old ones.")
        yield " ".join([text, *stricter])
    failing = {each.name for each in result.doubts if each.complies is False}
    if failing - {PROMISED_DEVICES, UNBUILT_STACK}:
        yield _(
            "That rests on a figure that is in doubt: "
            "with the cautious value the plan would exceed."
        )
    if result.engine_version != ENGINE_VERSION:
        yield _("The calculation has been corrected since, and might now give a higher figure.")
    if not result.complies_with_full_background:
        yield _("Under the whole background, this plant would exceed a limit.")
    if names := [catalogue.name_of(each.code) for each in result.verdicts if not each.judged]:
        text = _("These have no limit in the air, and were not judged: {substances}.")
        yield text.format(substances="; ".join(names))


def _exceeded_together(submission: Submission) -> set[str]:
    """What its approvers signed, and what has been calculated since."""
    approvals = submission.events.filter(action="approve")
    findings = (each for event in approvals for each in event.details.get("findings", ()))
    signed = {each["code"] for each in findings if each["kind"] == JOINT_EXCESS}
    return signed | hooks.exceeded_together(submission)


def _share(case: WorstCase) -> float:
    return case.share or 0.0


def _kinds_other_than_houses(plan: PlanContent) -> dict[str, str]:
    kinds = {name: kind for kind, name in zone_names(plan).items() if kind in RECEPTOR_KINDS}
    kinds |= {each.name: each.kind for each in (*plan.layout.receptors, *plan.layout.zones)}
    houses = plan.layout.settlements
    return {
        name: kind for name, kind in kinds.items() if kind != "settlement" and name not in houses
    }
