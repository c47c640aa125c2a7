from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from approvals.paper.claims import claimants_of, unclaimed
from approvals.paper.content import PaperEntry
from approvals.workflow.asks import MAX_TEXT
from portal.accounts.models import Organisation, User
from portal.catalogue.models import Municipality, Substance
from portal.web.forms import ConsentForm, DateInput, posted, prose_field
from portal.web.record_forms import RecordForm

_SCAN_HINT = _("A PDF, PNG or JPEG file of up to 10 MB.")


class TableForm(ConsentForm):
    file = forms.FileField(label=_("Spreadsheet"))
    field_order = ["file"]


class ScanForm(ConsentForm):
    scan = forms.FileField(label=_("Scan of the permit"), help_text=_SCAN_HINT)
    field_order = ["scan"]


def entry_form(request: HttpRequest) -> RecordForm[PaperEntry]:
    suggestions = {
        "municipality": {str(each): "" for each in Municipality.objects.all()},
        "code": {each.code: each.local_name for each in Substance.objects.all()},
    }
    form = RecordForm(PaperEntry, posted(request), suggestions=suggestions)
    form.files = request.FILES
    form.fields.update(ScanForm().fields)
    form.fields["scan"].required = False
    return form


class ClaimForm(ConsentForm):
    facility = forms.ModelChoiceField(unclaimed(), widget=forms.HiddenInput)
    claimant = forms.ModelChoiceField(
        Organisation.objects.none(), label=_("Operator"), empty_label=None
    )
    reason = prose_field(_("What shows that the facility is yours"), MAX_TEXT)
    transferred_on = forms.DateField(
        label=_("The day on which you took it over"),
        help_text=_("Only if another operator is on record."),
        required=False,
        widget=DateInput,
    )
    field_order = ["claimant", "reason", "transferred_on"]

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["claimant"].queryset = claimants_of(user)  # type: ignore[attr-defined]


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Facility, operator or number of the permit"), required=False)
