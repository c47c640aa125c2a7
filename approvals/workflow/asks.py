"""What the actions of Article 4 ask for, beside the password."""

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from portal.accounts.models import Organisation
from portal.filings.asks import Asks
from portal.plans.changes import Trigger
from portal.web.api import ConsentSerializer, NamedReference
from portal.web.forms import ConsentForm, DateInput, prose_field

MAX_TEXT = 10_000


def possible_holders() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Organisation.Kind.OPERATOR, confirmed_at__isnull=False)


class ReasonsForm(ConsentForm):
    reason = prose_field(_("Reasons"), MAX_TEXT)
    field_order = ["reason"]


class ReasonsSerializer(ConsentSerializer):
    reason = serializers.CharField(max_length=MAX_TEXT)


class ReportChangeForm(ConsentForm):
    change = forms.ChoiceField(label=_("What changes"), choices=Trigger, widget=forms.RadioSelect)
    effective_on = forms.DateField(label=_("First day of the change"), widget=DateInput)
    field_order = ["change", "effective_on"]


class ReportChangeSerializer(ConsentSerializer):
    change = serializers.ChoiceField(Trigger.choices)
    effective_on = serializers.DateField()


class OfferTransferForm(ReasonsForm):
    new_holder = forms.ModelChoiceField(
        possible_holders(),
        label=_("Identification code of the new holder"),
        to_field_name="code",
        widget=forms.TextInput,
        error_messages={"invalid_choice": _("No confirmed operator has this code.")},
    )
    field_order = ["new_holder", "reason"]


class OfferTransferSerializer(ReasonsSerializer):
    new_holder = NamedReference(
        "code", queryset=possible_holders(), help_text="Its identification code."
    )


class ApprovalForm(ConsentForm):
    accept_temporary_rates = forms.BooleanField(required=False)  # see `reservations.ask_about`
    reason = prose_field(_("Reasons"), MAX_TEXT, required=False)


class ApprovalSerializer(ConsentSerializer):
    accept_temporary_rates = serializers.BooleanField(
        required=False, help_text="Needed only for a plan that has `temporary_until`."
    )
    reason = serializers.CharField(
        max_length=MAX_TEXT,
        required=False,
        allow_blank=True,
        help_text="For approving over a joint excess.",
    )


APPROVAL = Asks(ApprovalForm, ApprovalSerializer)
REASONS = Asks(ReasonsForm, ReasonsSerializer)
CHANGE = Asks(ReportChangeForm, ReportChangeSerializer)
TRANSFER = Asks(OfferTransferForm, OfferTransferSerializer)
