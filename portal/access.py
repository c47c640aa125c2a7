"""Who may see and do what. Pages, API, commands and the workflow's table all ask here.

A record that a person may not see is absent from their queryset, and so answers 404.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.functional import Promise
from django.utils.translation import gettext

from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.catalogue.models import Municipality
from portal.credentials.models import Application, Credential, Designation, Holding
from portal.plans.models import Commission, Facility, Plan, Upload

Kind = Organisation.Kind


def require(allowed: object, otherwise: str | Promise) -> None:
    if not allowed:
        raise PermissionDenied(str(otherwise))


def seat_in(user: User, organisation_id: int, *roles: Role) -> Membership | None:
    """The person's membership of an organisation, if it has one of the roles (or any, if none)."""
    return next((s for s in seats(user, *roles) if s.organisation_id == organisation_id), None)


def seats(user: User, *roles: Role, kind: str | None = None) -> list[Membership]:
    return [
        seat
        for seat in user.seats
        if kind in (None, seat.organisation.kind)
        and (not roles or any(getattr(seat, role) for role in roles))
    ]


def organisations_of(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=_ids(seats(user)))


def _ids(memberships: list[Membership]) -> list[int]:
    return [seat.organisation_id for seat in memberships]


# Operators and those whom they commission


def held_or_commissioned(user: User, *roles: Role, through: str = "") -> Q:
    """Facilities that the person's operator holds or their consultancy works on (Art. 4.7)."""
    consultancies = _ids(seats(user, *roles, kind=Kind.CONSULTANCY))
    commissioned = Commission.objects.current().filter(organisation__in=consultancies)
    return Q(**{f"{through}operator__in": _ids(seats(user, *roles, kind=Kind.OPERATOR))}) | Q(
        **{f"{through}pk__in": commissioned.values("facility")}
    )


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


def operators_to_file_for(user: User) -> QuerySet[Organisation]:
    filing = seats(user, Role.PREPARE, Role.SIGN, Role.ADMINISTER, kind=Kind.OPERATOR)
    return Organisation.objects.filter(pk__in=_ids(filing))


# Authorities


def territories_of(user: User, *roles: Role) -> set[str]:
    return {seat.organisation.territory for seat in seats(user, *roles, kind=Kind.AUTHORITY)}


def is_regulator(user: User) -> bool:
    return bool(territories_of(user))


def require_regulator(user: User) -> None:
    require(is_regulator(user), gettext("This is for the authorities."))


def authority_seat(user: User, territory: str, *roles: Role) -> Membership | None:
    authorities = seats(user, *roles, kind=Kind.AUTHORITY)
    return next((seat for seat in authorities if seat.organisation.territory == territory), None)


def overseeing_seat(user: User, facility: Facility, *roles: Role) -> Membership | None:
    return _seat_over(user, facility.municipality, *roles)


def _seat_over(user: User, municipality: Municipality, *roles: Role) -> Membership | None:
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


def may_confirm_organisations(user: User) -> bool:
    return bool(territories_of(user, Role.REVIEW, Role.SIGN, Role.ADMINISTER))


def keeps_reference_data(user: User) -> bool:
    return user.is_superuser or Territory.NATIONAL in territories_of(user, Role.ADMINISTER)


def signs_for_ministry(user: User) -> bool:
    return authority_seat(user, Territory.NATIONAL, Role.SIGN) is not None


def standard_setter(user: User, municipality: Municipality) -> Membership | None:
    """Who may set the municipality's odour standards."""
    return _seat_over(user, municipality, Role.SIGN, Role.ADMINISTER)


# Laboratories


def laboratory_ids(user: User, *roles: Role) -> list[int]:
    return _ids(seats(user, *roles, kind=Kind.LABORATORY))


def laboratory_commissions(user: User) -> QuerySet[Commission]:
    """Where the person's laboratories may measure now."""
    return Commission.objects.current().filter(organisation__in=laboratory_ids(user))


def stack_tests_seen_by(user: User) -> Q:
    """A draft is the laboratory's own. A signed test is one of the facility's filed records."""
    filed = known_to(user, "facility__") & Q(signed_at__isnull=False)
    return Q(laboratory__in=laboratory_ids(user)) | filed


# The register of credentials


def register_keeper() -> Organisation:
    designation = Designation.objects.current().select_related("organisation").first()
    if designation:
        return designation.organisation
    return Organisation.objects.get(territory=Territory.NATIONAL)


def keeper_seat(user: User, application: Application, *roles: Role) -> Membership | None:
    """Nobody decides their own case, or that of a laboratory where they work."""
    if application.person_id == user.pk or application.laboratory_id in laboratory_ids(user):
        return None
    return seat_in(user, register_keeper().pk, *roles)


def laboratories_to_apply_for(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=laboratory_ids(user, Role.SIGN, Role.ADMINISTER))


def acts_for_holder(user: User, holding: Holding) -> bool:
    leads = holding.laboratory_id in laboratory_ids(user, Role.SIGN, Role.ADMINISTER)
    return leads or holding.person_id == user.pk


def _held_or_kept(user: User) -> Q:
    if authority_seat(user, Territory.NATIONAL) or seat_in(user, register_keeper().pk):
        return Q()
    return Q(person=user) | Q(laboratory__in=laboratory_ids(user))


def credentials_of(user: User) -> QuerySet[Credential]:
    """Those that the person may list. Anyone can look one up by its number."""
    return Credential.objects.filter(_held_or_kept(user))


def applications_of(user: User) -> QuerySet[Application]:
    return Application.objects.filter(_held_or_kept(user))
