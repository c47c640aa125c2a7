from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from portal.plans.models import Facility


@admin.register(Facility)
class FacilityAdmin(ModelAdmin):
    """For correcting a municipality. A holder changes only by transfer (Art. 4.10)."""

    list_display = ["name", "operator", "municipality"]
    list_select_related = ["operator", "municipality"]
    search_fields = ["name", "operator__name"]
    readonly_fields = ["name", "operator"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # The route of a plan under review must not shift beneath its reviewers.
        is_under_review = obj is not None and obj.submissions.under_review().exists()
        return [*self.readonly_fields, *["municipality"] * is_under_review]
