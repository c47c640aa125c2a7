"""The history that the admin's models share."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponse
from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminTextInputWidget

from portal.web.forms import NumberField


class HistoryAdmin(SimpleHistoryAdmin, ModelAdmin):
    formfield_overrides = {
        models.FloatField: {"form_class": NumberField, "widget": UnfoldAdminTextInputWidget}
    }

    def history_form_view(
        self, request: HttpRequest, object_id: str, version_id: str, extra_context: Any = None
    ) -> HttpResponse:
        """For reading only. The library would save a post from anyone who may view the record."""
        if request.method == "POST":
            raise PermissionDenied
        return super().history_form_view(request, object_id, version_id, {"opts": self.opts})
