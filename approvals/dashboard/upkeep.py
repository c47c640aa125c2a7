"""The dashboard of an administrator who has no seat in an authority, and so reads no filing."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from portal.accounts.models import Organisation, User
from portal.catalogue.models import Municipality, Substance
from portal.plans.models import Facility
from portal.web.pages import SignedInRequest


def upkeep(request: SignedInRequest) -> HttpResponse:
    unstaffed = Organisation.objects.filter(kind=Organisation.Kind.AUTHORITY, memberships=None)
    figures = (
        (_("People"), User.objects.filter(is_active=True), "accounts_user"),
        (_("Facilities"), Facility.objects.all(), "plans_facility"),
        (_("Authorities with no staff"), unstaffed, "accounts_membership"),
        (
            _("Unconfirmed substances"),
            Substance.objects.filter(confirmed=False),
            "catalogue_substance",
        ),
        (
            _("Municipalities with no climate"),
            Municipality.objects.filter(climate=None),
            "catalogue_localclimate",
        ),
    )
    tiles = [
        (label, rows.count(), reverse(f"admin:{name}_changelist")) for label, rows, name in figures
    ]
    return render(request, "dashboard/upkeep.html", {"tiles": tiles})
