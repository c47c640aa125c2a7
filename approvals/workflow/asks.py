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


class AnnulmentForm(ReasonsForm):
    keep_renewal = prose_field(_("Why the renewal is to stand"), MAX_TEXT, required=False)
    keep_renewal.help_text = _("Leave empty, and the renewal is annulled too.")
    field_order = ["reason", "keep_renewal"]


class AnnulmentSerializer(ReasonsSerializer):
    keep_renewal = serializers.CharField(
        max_length=MAX_TEXT,
        required=False,
        allow_blank=True,
        help_text="Why an approved renewal is to stand. Without it the renewal is annulled too.",
    )


class CorrectionForm(ReasonsForm):
    entry = forms.IntegerField(label=_("The mistaken entry"), widget=forms.RadioSelect)
    right_day = forms.DateField(
        label=_("The right day"),
        help_text=_("For a change or a transfer. Leave empty if it did not happen at all."),
        required=False,
        widget=DateInput,
    )
    field_order = ["entry", "right_day", "reason"]


class CorrectionSerializer(ReasonsSerializer):
    entry = serializers.IntegerField(help_text="The `sequence` of the mistaken event.")
    right_day = serializers.DateField(
        required=False, allow_null=True, help_text="Without it the entry is only struck."
    )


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
    effective_on = forms.DateField(
        label=_("The new holder's first day"),
        help_text=_("Leave empty for the day on which they accept."),
        required=False,
        widget=DateInput,
    )
    field_order = ["new_holder", "effective_on", "reason"]


class OfferTransferSerializer(ReasonsSerializer):
    new_holder = NamedReference(
        "code", queryset=possible_holders(), help_text="Its identification code."
    )
    effective_on = serializers.DateField(
        required=False, allow_null=True, help_text="By default the day on which it is accepted."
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
ANNULMENT = Asks(AnnulmentForm, AnnulmentSerializer)
CORRECTION = Asks(CorrectionForm, CorrectionSerializer)
CHANGE = Asks(ReportChangeForm, ReportChangeSerializer)
TRANSFER = Asks(OfferTransferForm, OfferTransferSerializer)
