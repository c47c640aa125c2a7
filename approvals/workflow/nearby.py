"""The approved plan that lies nearest to a place, whose climate a new plan may borrow."""

import math

from django.db.models import F

from approvals.workflow.models import Submission
from portal.core.clock import today
from portal.plans.content import PlanContent
from portal.plans.coordinates import distance_km

_KM_A_DEGREE = 111


def nearest_in_force(
    longitude: float, latitude: float, reach_km: float
) -> tuple[str, float, PlanContent] | None:
    reach = reach_km / _KM_A_DEGREE
    east = (F("longitude") - longitude) * math.cos(math.radians(latitude))
    north = F("latitude") - latitude
    plans = Submission.objects.filed().in_force(today())
    near = plans.filter(latitude__range=(latitude - reach, latitude + reach))
    if (found := near.order_by(east * east + north * north, "pk").first()) is None:
        return None
    km = distance_km((longitude, latitude), (found.longitude, found.latitude))
    return (str(found), km, found.filing.snapshot.plan) if km <= reach_km else None
