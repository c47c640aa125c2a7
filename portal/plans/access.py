"""Who may see a facility, and who may work on it."""

from django.db.models import Q, QuerySet

from portal.accounts.access import (
    authority_seat,
    laboratory_ids,
    organisation_ids,
    seat_in,
    seats,
    territories_of,
)
from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.catalogue.models import Municipality
from portal.plans.models import Commission, Facility, Plan, Upload

Kind = Organisation.Kind


def held_or_commissioned(user: User, *roles: Role, through: str = "") -> Q:
    """Facilities that the person's operator holds or their consultancy works on (Art. 4.7)."""
    consultancies = organisation_ids(seats(user, *roles, kind=Kind.CONSULTANCY))
    commissioned = Commission.objects.current().filter(organisation__in=consultancies)
    return Q(
        **{f"{through}operator__in": organisation_ids(seats(user, *roles, kind=Kind.OPERATOR))}
    ) | Q(**{f"{through}pk__in": commissioned.values("facility")})


def plans_of(user: User) -> QuerySet[Plan]:
    """Working copies are private: an authority sees a plan only once it is submitted."""
    return Plan.objects.filter(held_or_commissioned(user, through="facility__")).select_related(
        "facility__operator", "facility__municipality"
    )


def may_prepare(user: User, facility: Facility) -> bool:
    preparing = held_or_commissioned(user, Role.PREPARE, Role.SIGN)
    return Facility.objects.filter(preparing, pk=facility.pk).exists()


def operator_signatory(user: User, facility: Facility) -> Membership | None:
    """A consultant prepares but never signs (Art. 4.7)."""
    return seat_in(user, facility.operator_id, Role.SIGN)


def may_commission(user: User, facility: Facility) -> bool:
    return seat_in(user, facility.operator_id, Role.SIGN, Role.ADMINISTER) is not None


def overseeing_seat(user: User, facility: Facility, *roles: Role) -> Membership | None:
    return seat_over(user, facility.municipality, *roles)


def seat_over(user: User, municipality: Municipality, *roles: Role) -> Membership | None:
    """A seat in the ministry, or in the agency of the municipality's republic."""
    return authority_seat(user, Territory.NATIONAL, *roles) or authority_seat(
        user, municipality.republic, *roles
    )


def overseen(user: User, through: str = "") -> Q:
    """The ministry oversees every facility, and an agency those in its republic."""
    territories = territories_of(user)
    if Territory.NATIONAL in territories:
        return Q(**{f"{through}pk__isnull": False})
    return Q(**{f"{through}municipality__region__in": territories})


def known_to(user: User, through: str = "") -> Q:
    """Facilities whose filed records the person may read."""
    return held_or_commissioned(user, through=through) | overseen(user, through)


def uploads_of(user: User) -> QuerySet[Upload]:
    """An authority sees a drawing only once a submission shows it."""
    filed = overseen(user, "facility__") & Q(is_filed=True)
    return Upload.objects.filter(held_or_commissioned(user, through="facility__") | filed)


def laboratory_commissions(user: User) -> QuerySet[Commission]:
    """Where the person's laboratories may measure now."""
    return Commission.objects.current().filter(organisation__in=laboratory_ids(user))
