from typing import Any

from allauth.account import forms as account_forms
from django import forms
from django.utils.translation import gettext_lazy as _

from portal.accounts.actions import IDENTITY
from portal.accounts.models import Invitation, Membership, Organisation, Role, Token

PARTICULARS = ("name", "name_ka", "code", "address", "head")
SEAT = ("post", *Role.values)
FIRMS = [kind for kind in Organisation.Kind.choices if kind[0] != Organisation.Kind.AUTHORITY]


class SignupForm(account_forms.SignupForm):
    """People sign in by their address, so a username is made up unless a program posts one."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.data.get("username"):
            self.fields["username"].widget = forms.HiddenInput()


class OrganisationForm(forms.ModelForm[Organisation]):
    class Meta:
        model = Organisation
        fields = PARTICULARS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.disabled = name in IDENTITY and self.instance.confirmed_at is not None
            field.required = name != "name_ka" and not field.disabled


class RegistrationForm(OrganisationForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=FIRMS, widget=forms.RadioSelect)
    post = forms.CharField(label=_("Your post"), max_length=120)
    field_order = ["kind"]


class InvitationForm(forms.ModelForm[Invitation]):
    class Meta:
        model = Invitation
        fields = ("email", *SEAT)


class SeatForm(forms.ModelForm[Membership]):
    class Meta:
        model = Membership
        fields = SEAT


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ("name",)
