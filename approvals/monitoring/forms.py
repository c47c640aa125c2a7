from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from approvals.monitoring.basis import releases_behind
from approvals.monitoring.commissions import laboratories
from approvals.monitoring.content import FROM_THE_REGISTER, StackTestContent
from approvals.monitoring.models import StackTest
from approvals.monitoring.spreadsheet import readings_in
from approvals.workflow.models import Submission
from portal.catalogue.extract import extract_for
from portal.catalogue.models import Substance
from portal.plans.models import Facility
from portal.web.forms import ConsentForm
from portal.web.table_upload import TableUpload, form_with_uploads

_READINGS = TableUpload("readings_file", _("Readings from a spreadsheet"), readings_in)


def protocol_form(request: HttpRequest, facility: Facility, stored: dict[str, Any]) -> Any:
    """Sources are offered from the latest approved plan, since a working copy is private."""
    plans = Submission.objects.filter(facility=facility).ever_approved()
    approved, sources = plans.order_by("valid_from", "pk").last(), {}
    if approved and approved.is_on_paper:
        sources = {each.source: "" for each in approved.granted.by_source}
    elif approved:
        sources = {each.number: each.name for each in approved.filing.snapshot.plan.layout.sources}
    return form_with_uploads(
        request,
        StackTestContent,
        [_READINGS],
        stored=stored,
        without=FROM_THE_REGISTER,
        suggestions={
            "source": sources,
            "code": {each.code: each.local_name for each in Substance.objects.all()},
        },
    )


class SignForm(ConsentForm):
    version = forms.CharField(widget=forms.HiddenInput)


class ControlForm(forms.Form):
    organisation = forms.ModelChoiceField(laboratories(), label=_("Laboratory"))


class BasisForm(forms.Form):
    def __init__(self, test: StackTest, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        catalogue = extract_for(test.content.codes)
        releases = releases_behind(test, test.facility.plan.content)
        self.fields["code"] = forms.ChoiceField(
            label=_("Substance"),
            choices=[(code, f"{code} {catalogue.name_of(code)}") for code in test.content.codes],
        )
        self.fields["release"] = forms.TypedChoiceField(
            label=_("Release source"),
            coerce=int,
            choices=[(each.number, f"{each.number} {each.name}") for each in releases],
        )
