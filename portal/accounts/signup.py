"""The fields that sign-up adds to allauth's form. allauth imports this before its own forms."""

from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _


class NameForm(forms.Form):
    first_name = forms.CharField(label=_("Given name"), max_length=60)
    last_name = forms.CharField(label=_("Surname"), max_length=60)

    def signup(self, request: HttpRequest, user: Any) -> None:
        user.language = get_language()
        user.save(update_fields=["language"])
