"""What may be emitted near a place."""

import math
from collections import defaultdict
from dataclasses import dataclass

from approvals.workflow.models import Submission, temporary_tonnes
from portal.catalogue.extract import extract_for
from portal.core.clock import today
from portal.plans.coordinates import distance_km

USUAL_RADIUS_KM, MOST_RADIUS_KM = 3, 20
MOST_PLANS = 200


@dataclass(frozen=True)
class NearPlan:
    submission: Submission
    km: float


@dataclass(frozen=True)
class Permitted:
    code: str
    name: str
    t_year: float


@dataclass(frozen=True)
class Nearby:
    plans: list[NearPlan]  # the nearest, if there are very many
    count: int
    totals: list[Permitted]  # of all, at the rates that hold today


def permitted_near(longitude: float, latitude: float, radius_km: float | None = None) -> Nearby:
    radius_km = radius_km or USUAL_RADIUS_KM
    degrees = radius_km / 111 / math.cos(math.radians(latitude))
    boxed = (
        Submission.objects.in_force(today())
        .filter(
            longitude__range=(longitude - degrees, longitude + degrees),
            latitude__range=(latitude - degrees, latitude + degrees),
        )
        .exclude(paper__is_located=False)
    )
    measured = (
        NearPlan(each, distance_km((longitude, latitude), (each.longitude, each.latitude)))
        for each in boxed.prefetch_related("limits")
    )
    plans = sorted((each for each in measured if each.km <= radius_km), key=lambda each: each.km)
    tonnes: defaultdict[str, float] = defaultdict(float)
    for submission in (each.submission for each in plans):
        temporary = temporary_tonnes(submission.temporary_totals, today())
        for limit in submission.limits.all():
            tonnes[limit.code] += temporary.get(limit.code, limit.t_year)
    catalogue = extract_for(tonnes)
    totals = [Permitted(code, catalogue.name_of(code), t_year) for code, t_year in tonnes.items()]
    return Nearby(plans[:MOST_PLANS], len(plans), sorted(totals, key=lambda each: -each.t_year))
