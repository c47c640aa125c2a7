"""Filling a model of the admin site from a table."""

from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from portal.catalogue.importing import Importer
from portal.tables.limits import MAX_FILE_BYTES
from portal.web.admin_pages import HistoryAdmin
from portal.web.forms import posted, refusals_shown_on, render_form


class ImportForm(forms.Form):
    file = forms.FileField(
        label=_("Table"), help_text=_("An .xlsx, .xls, .ods or CSV file of up to 10 MB.")
    )


class ImportingAdmin(HistoryAdmin):
    importer: ClassVar[Importer]
    actions_list = ["import_table"]

    @action(description=_("Import"), url_path="import")
    def import_table(self, request: HttpRequest) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_change_permission(request)):
            raise PermissionDenied
        form = ImportForm(posted(request), request.FILES or None)
        if form.is_valid():
            with refusals_shown_on(form):
                done = self.importer.load(form.cleaned_data["file"].read(MAX_FILE_BYTES + 1))
                text = gettext("Rows added or changed: {count}.").format(count=done.changed)
                messages.success(request, " ".join([text, *done.warnings]))
                return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")
        intro = gettext("All rows are taken, or none. The columns are: {columns}.")
        context: dict[str, Any] = {
            "title": self.opts.verbose_name_plural,
            "intro": intro.format(columns=", ".join(self.importer.columns)),
            "button": gettext("Import"),
        }
        return render_form(request, "forms/page.html", form, **context)
