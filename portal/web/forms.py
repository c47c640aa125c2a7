"""How every form looks, and how an action's refusal comes back to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from calculations.messages import InputError
from portal.core.consent import Consent
from portal.core.refusals import TooManyTries, WrongState
from portal.core.translating import translated
from portal.web.record_fields import read_number


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class Complaint(NamedTuple):
    """A line of the summary at the top of a form."""

    anchor: str
    where: str
    text: str


def complaints_of(form: forms.BaseForm) -> list[Complaint]:
    found = [Complaint("", "", str(text)) for text in form.non_field_errors()]
    found += [
        Complaint(field.auto_id, str(field.label or ""), str(text))
        for field in form
        for text in field.errors
    ]
    return found + getattr(form, "complaints", [])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """Put an action's refusal on the form, so that the page keeps what was typed."""
    try:
        yield
    except InputError as error:
        if refuse := getattr(form, "refuse", None):
            refuse(error)
            return
        for problem in error.problems:
            if problem.place in form.fields:
                form.add_error(problem.place, translated(problem.cause))
            else:
                form.add_error(None, problem.render(translated))
    except (WrongState, TooManyTries) as error:
        form.add_error(None, forms.ValidationError(str(error), code=str(error.status)))


def render_form(
    request: HttpRequest, template: str, form: forms.BaseForm, **context: Any
) -> HttpResponse:
    """A form's page, with the status that its refusal would have in the API."""
    status = 200
    if form.is_bound and complaints_of(form):
        codes = (error.code or "" for error in form.non_field_errors().as_data())
        status = int(next((code for code in codes if code.isdigit()), 400))
    return render(request, template, {"form": form, **context}, status=status)


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class NumberField(forms.FloatField):
    """Takes a decimal comma or point in either language."""

    widget = forms.TextInput

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        try:
            return float(read_number(str(value)))
        except InputError as error:
            raise forms.ValidationError(translated(error.problems[0].cause)) from None


def prose_field(label: Any, max_length: int, required: bool = True) -> forms.CharField:
    widget = forms.Textarea({"rows": 5})
    return forms.CharField(label=label, max_length=max_length, required=required, widget=widget)


class ConsentForm(forms.Form):
    """The base of every form that signs or decides."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    @property
    def consent(self) -> Consent:
        return Consent(self.cleaned_data["password"])
