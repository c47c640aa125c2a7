from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.accounts import access
from portal.catalogue import importing
from portal.catalogue.admin_import import ImportingAdmin
from portal.catalogue.models import (
    AgencyBackground,
    LocalClimate,
    Municipality,
    Substance,
    SummationGroup,
)


class ConfirmableAdmin(ImportingAdmin):
    actions = ["confirm"]
    list_filter = ["confirmed"]

    @admin.action(description=_("Confirm against the official order"), permissions=["change"])
    def confirm(self, request: HttpRequest, rows: QuerySet[Any]) -> None:
        for row in rows.filter(confirmed=False):  # one by one, so that each gets its history
            row.confirmed = True
            row.save()

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["code"] if obj else []  # plans name a substance by its code


@admin.register(Substance)
class SubstanceAdmin(ConfirmableAdmin):
    importer = importing.SUBSTANCES
    list_display = ["code", "name", "tlvc_single", "tlvc_daily", "confirmed"]
    search_fields = ["code", "name", "name_ka"]

    def get_list_display(self, request: Any) -> list[Any]:
        return [*self.list_display, *["impact"] * access.is_regulator(request.user)]

    @admin.display(description=_("Effect of a catalogue change"))
    def impact(self, substance: Substance) -> str:
        address = reverse("catalogue-impact", query={"substance": substance.code})
        return format_html('<a href="{}">{}</a>', address, _("Plans"))


@admin.register(SummationGroup)
class GroupAdmin(ConfirmableAdmin):
    importer = importing.GROUPS
    list_display = ["code", "members", "limit", "confirmed"]
    search_fields = ["code", "members"]


@admin.register(Municipality)
class MunicipalityAdmin(ImportingAdmin):
    importer = importing.MUNICIPALITIES
    list_display = ["name", "name_ka", "region"]
    list_filter = ["region"]
    search_fields = ["name", "name_ka"]


@admin.register(AgencyBackground)
class BackgroundAdmin(ImportingAdmin):
    importer = importing.BACKGROUNDS
    list_display = ["municipality", "substance", "mg_m3", "letter"]
    list_select_related = ["municipality", "substance"]
    search_fields = ["municipality__name", "substance__code"]


@admin.register(LocalClimate)
class ClimateAdmin(ImportingAdmin):
    importer = importing.CLIMATES
    list_display = ["municipality", "hottest_c", "wind_5pct_ms", "population", "source"]
    list_select_related = ["municipality"]
    search_fields = ["municipality__name", "municipality__name_ka"]
