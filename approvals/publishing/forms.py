from django import forms
from django.core.files import File
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from approvals.workflow.forms import SubmitForm
from portal.documents.limits import MAX_PDF_BYTES
from portal.web.forms import ConsentForm


def refuse_large(file: "File[bytes]") -> None:
    if (file.size or 0) > MAX_PDF_BYTES:
        cause = gettext("The file is larger than {size} MB.").format(size=MAX_PDF_BYTES >> 20)
        raise forms.ValidationError(cause)


def _pdf_field(label: object) -> forms.FileField:
    widget = forms.FileInput({"accept": "application/pdf"})
    return forms.FileField(label=label, widget=widget, validators=[refuse_large])  # type: ignore[arg-type]


class VerifyForm(forms.Form):
    file = _pdf_field(_("PDF file"))


class NumberForm(forms.Form):
    number = forms.CharField(
        label=_("Number of the plan or permit"),
        help_text=_("It is at the foot of the title page, such as TLVE-00012."),
        max_length=200,  # the footer has the facility's name too
    )


class SignedApprovalForm(ConsentForm):
    signed_pdf = _pdf_field(_("The signed PDF"))
    field_order = ["signed_pdf"]


class SignedSubmitForm(SubmitForm):
    seen_sha256 = None  # type: ignore[assignment]  # the signed file shows what was seen
    signed_pdf = _pdf_field(_("The signed PDF"))
    field_order = ["signed_pdf", "responsible"]
