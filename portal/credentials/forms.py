from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.credentials.access import designable
from portal.credentials.models import Application, Entry, Holding, Step
from portal.filings.asks import ReasonForm
from portal.web.forms import ConsentForm, DateInput, NumberField, prose_field


def _day(model: Any, name: str, **options: Any) -> Any:
    """The label is given as it is, because Django would upper-case its first Georgian letter."""
    field = model._meta.get_field(name)
    return field.formfield(widget=DateInput(), label=field.verbose_name, **options)


class LookUpForm(forms.Form):
    number = forms.CharField(label=_("Number of the credential"), max_length=30)
    on = forms.DateField(label=_("On the day"), widget=DateInput(), required=False)


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class DocumentsField(forms.Field):
    """The action checks the files, so that a page and the API refuse alike."""

    widget = _SeveralFiles({"accept": "application/pdf,image/png,image/jpeg"})


class DocumentsForm(forms.Form):
    documents = DocumentsField(
        label=_("Documents"),
        required=False,
        help_text=_("Up to ten PDF, PNG or JPEG files of up to 10 MB each."),
    )


class ApplicationForm(DocumentsForm):
    """Asks for the named particulars and the documents."""

    name = forms.CharField(label=_("Name on the credential"), max_length=200)
    born_on = _day(Holding, "born_on")
    penalty_ends_on = _day(Holding, "penalty_ends_on")
    statement = prose_field(_("Explanation"), 5000, required=False)
    excuse_ended_on = _day(Application, "excuse_ended_on")

    def __init__(self, asked: tuple[str, ...], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {name: self.fields[name] for name in (*asked, "documents")}


class EntryForm(forms.Form):
    day = _day(Entry, "day")
    reference = forms.CharField(label=_("Number of the certificate or receipt"), max_length=100)
    passed = forms.TypedChoiceField(
        label=_("Result"),
        choices=[("", "–"), ("yes", _("Passed")), ("no", _("Not passed"))],
        coerce=lambda answer: answer == "yes",
    )
    amount_gel = NumberField(label=_("Amount paid, GEL"), min_value=0, max_value=999_999)

    def __init__(self, step: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["passed" if step == Step.FEE else "amount_gel"]

    def clean_amount_gel(self) -> Decimal:
        return Decimal(f"{self.cleaned_data['amount_gel']:.2f}")


class CancellationForm(ReasonForm):
    penalty_ends_on = _day(Holding, "penalty_ends_on")

    field_order = ["reason", "penalty_ends_on"]


class DesignationForm(ConsentForm):
    organisation = forms.ModelChoiceField(
        designable(),
        label=_("Keeper of the register"),
        required=False,
        empty_label=_("The ministry itself"),
    )
    last_day = forms.DateField(label=_("Last day"), widget=DateInput(), required=False)

    field_order = ["organisation", "last_day"]
