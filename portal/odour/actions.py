from django.utils.translation import gettext

from portal.accounts import access
from portal.accounts.models import Membership, Role, User
from portal.catalogue.models import Municipality
from portal.odour.models import Ruling
from portal.plans.access import seat_over
from portal.plans.odour.standards import Standards


def standard_setter(user: User, municipality: Municipality) -> Membership | None:
    """Who may set the municipality's odour standards."""
    return seat_over(user, municipality, Role.SIGN, Role.ADMINISTER)


def require_setter(user: User, municipality: Municipality) -> Membership:
    seat = standard_setter(user, municipality)
    access.require(seat, gettext("Only an authority's signatory or administrator can do this."))
    assert seat is not None
    return seat


def set_standards(user: User, municipality: Municipality, standards: Standards) -> Ruling:
    """Working copies follow at once. A submission keeps the standards that it was filed under."""
    seat = require_setter(user, municipality)
    return Ruling.objects.create(
        municipality=municipality,
        data=standards.model_dump(mode="json"),
        authority=seat.organisation,
        made_by=user,
    )
