"""Who keeps the register of credentials, and who may read it."""

from django.db.models import Q, QuerySet

from portal.accounts.access import authority_seat, laboratory_ids, seat_in
from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.credentials.models import Application, Credential, Designation, Holding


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


def designable() -> QuerySet[Organisation]:
    """No laboratory or operator, whose own work the register judges (Art. 24.2)."""
    kinds = (Organisation.Kind.CONSULTANCY, Organisation.Kind.AUTHORITY)
    confirmed = Organisation.objects.filter(kind__in=kinds, confirmed_at__isnull=False)
    return confirmed.exclude(territory=Territory.NATIONAL)
