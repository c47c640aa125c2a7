"""What an action asks of the person who takes it, on its page and in the API."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from portal.web.api import ConsentSerializer
from portal.web.forms import ConsentForm, prose_field


@dataclass(frozen=True)
class Asks:
    """The two have the same fields. The effect finds their values in `step.given`."""

    form: type[forms.Form]
    serializer: type[serializers.Serializer[Any]]

    @property
    def password(self) -> bool:
        return issubclass(self.form, ConsentForm)

    @property
    def required(self) -> tuple[str, ...]:
        fields = self.form().fields.items()
        return tuple(name for name, field in fields if field.required and name != "password")


class ReasonForm(ConsentForm):
    reason = prose_field(_("Reasons"), 5000)

    field_order = ["reason"]


class GroundsSerializer(ConsentSerializer):
    reason = serializers.CharField(max_length=5000)


NOTHING = Asks(forms.Form, serializers.Serializer)
PASSWORD = Asks(ConsentForm, ConsentSerializer)
REASON = Asks(ReasonForm, GroundsSerializer)
