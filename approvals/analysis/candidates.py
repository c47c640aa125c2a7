"""Which plans may be a plan's neighbours, as far as the database can tell."""

import math
from dataclasses import dataclass

from django.conf import settings
from django.db.models import Q

from approvals.workflow.models import UNDER_REVIEW, State, Submission, in_state
from calculations.dispersion.result import Result
from portal.catalogue.models import Substance, SummationGroup
from portal.core.clock import today
from portal.plans.coordinates import Frame, distance_km

FARTHEST_KM = 20
MOST_NEIGHBOURS = 100  # facilities


@dataclass(frozen=True)
class Candidates:
    plans: list[Submission]  # a facility may have several: in force, to come and applied for
    on_paper: int


def candidates_of(
    facility_id: int, frame: Frame, result: Result, *, under_review: bool
) -> Candidates:
    """The nearest that share a substance or a group with the plan."""
    codes = {each.code for each in result.verdicts}
    groups = (
        set(members.split()) for members in SummationGroup.objects.values_list("members", flat=True)
    )
    related = codes.union(*(members for members in groups if members & codes))
    if settings.TOTAL_DUST:  # all particles are then one more group
        dusts = set(Substance.objects.filter(particulate=True).values_list("code", flat=True))
        related |= dusts if dusts & codes else set()
    here = frame.to_world(0, 0)
    degrees = FARTHEST_KM / 111 / math.cos(math.radians(here[1]))
    live = in_state(State.APPROVED, today()) | (Q(stage__in=UNDER_REVIEW) if under_review else Q())
    boxed = (
        Submission.objects.filter(live, limits__code__in=related)
        .filter(longitude__range=(here[0] - degrees, here[0] + degrees))
        .filter(latitude__range=(here[1] - degrees, here[1] + degrees))
        .exclude(facility=facility_id)
        .only("facility", "document", "longitude", "latitude", "temporary_totals")
        .distinct()
        .order_by("pk")
    )
    km = {each: distance_km(here, (each.longitude, each.latitude)) for each in boxed}
    near = [each for each in km if km[each] <= FARTHEST_KM]
    filed = [each for each in near if not each.is_on_paper]
    nearest_first = dict.fromkeys(each.facility_id for each in sorted(filed, key=km.__getitem__))
    facilities = set(list(nearest_first)[:MOST_NEIGHBOURS])
    plans = [each for each in filed if each.facility_id in facilities]
    return Candidates(plans, len(near) - len(filed))
