"""Whom to tell about a facility."""

from django.db.models import QuerySet

from portal.accounts.models import Territory, User
from portal.accounts.people import members_of, regulators_in
from portal.plans.models import Facility


def filers_of(facility: Facility) -> QuerySet[User]:
    """The operator's people, and those of the consultancies that it has commissioned."""
    consultancies = facility.commissions.current().filter(organisation__kind="consultancy")
    return members_of(facility.operator_id, *consultancies.values_list("organisation", flat=True))


def regulators_of(facility: Facility) -> QuerySet[User]:
    return regulators_in(Territory.NATIONAL, facility.municipality.republic)
