"""An authority's commission of a laboratory, whose tests are then control tests."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_noop

from calculations.messages import refusal
from portal.accounts.access import require
from portal.accounts.actions import commissionable
from portal.accounts.models import Membership, Organisation, Role, User
from portal.plans import access
from portal.plans.actions import close_commission, give_commission
from portal.plans.models import Commission, Facility


def laboratories() -> QuerySet[Organisation]:
    return commissionable().filter(kind=Organisation.Kind.LABORATORY)


def laboratories_at(facility: Facility) -> QuerySet[Commission]:
    current = facility.commissions.current().filter(organisation__in=laboratories())
    return current.select_related("organisation", "given_by").order_by("pk")


def controller(user: User, facility: Facility) -> Membership | None:
    return access.overseeing_seat(user, facility, Role.SIGN, Role.ADMINISTER)


def require_controller(user: User, facility: Facility) -> Membership:
    seat = controller(user, facility)
    require(seat, gettext("Only an authority's signatory or administrator can do this."))
    assert seat is not None
    return seat


@transaction.atomic
def commission_control(user: User, facility: Facility, organisation: Organisation) -> Commission:
    seat = require_controller(user, facility)
    if not laboratories().filter(pk=organisation.pk).exists():
        raise refusal("organisation", gettext_noop("Choose a confirmed laboratory."))
    return give_commission(facility, organisation, seat.organisation)


@transaction.atomic
def end_control(user: User, given: Commission) -> None:
    close_commission(given, require_controller(user, given.facility).organisation_id)
