"""A person's seats and roles, on which each app's own `access` builds.

A record that a person may not see is absent from their queryset, and so answers 404.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.functional import Promise
from django.utils.translation import gettext

from portal.accounts.models import Membership, Organisation, Role, Territory, User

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
    return Organisation.objects.filter(pk__in=organisation_ids(seats(user)))


def organisation_ids(memberships: list[Membership]) -> list[int]:
    return [seat.organisation_id for seat in memberships]


def operators_to_file_for(user: User) -> QuerySet[Organisation]:
    filing = seats(user, Role.PREPARE, Role.SIGN, Role.ADMINISTER, kind=Kind.OPERATOR)
    return Organisation.objects.filter(pk__in=organisation_ids(filing))


def territories_of(user: User, *roles: Role) -> set[str]:
    return {seat.organisation.territory for seat in seats(user, *roles, kind=Kind.AUTHORITY)}


def is_regulator(user: User) -> bool:
    return bool(territories_of(user))


def require_regulator(user: User) -> None:
    require(is_regulator(user), gettext("This is for the authorities."))


def authority_seat(user: User, territory: str, *roles: Role) -> Membership | None:
    authorities = seats(user, *roles, kind=Kind.AUTHORITY)
    return next((seat for seat in authorities if seat.organisation.territory == territory), None)


def may_confirm_organisations(user: User) -> bool:
    return bool(territories_of(user, Role.REVIEW, Role.SIGN, Role.ADMINISTER))


def keeps_reference_data(user: User) -> bool:
    return user.is_superuser or Territory.NATIONAL in territories_of(user, Role.ADMINISTER)


def signs_for_ministry(user: User) -> bool:
    return authority_seat(user, Territory.NATIONAL, Role.SIGN) is not None


def laboratory_ids(user: User, *roles: Role) -> list[int]:
    return organisation_ids(seats(user, *roles, kind=Kind.LABORATORY))
