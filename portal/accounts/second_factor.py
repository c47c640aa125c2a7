"""Who must sign in with a second factor, and what keeps a session or a token from avoiding it."""

import base64
from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext

from portal.accounts import access
from portal.accounts.models import Role, Token, User

_PROVEN = "second-factor"
# All that is open to someone who has yet to set one up.
_ON_THE_WAY = {
    "account_logout",
    "account_reauthenticate",
    "language",
    "mfa_activate_totp",
    "mfa_index",
    "session",
}


def is_required_of(user: User) -> bool:
    if not settings.SECOND_FACTOR_REQUIRED:
        return False
    if settings.STRICT_SIGN_IN:
        return True
    return user.is_superuser or bool(access.seats(user, Role.SIGN, Role.ADMINISTER))


def factors_of(user: User) -> QuerySet[Authenticator]:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP)


def stands_behind(token: Token) -> bool:
    """A token that is older than the second factor was got with the password alone."""
    if not is_required_of(token.user):
        return True
    return factors_of(token.user).filter(created_at__lte=token.created_at).exists()


def note_proof(request: HttpRequest, user: User, **_: Any) -> None:
    """The session has just set up the present factor, or passed it."""
    request.session[_PROVEN] = factors_of(user).values_list("pk", flat=True).first()


class SecondFactorMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        if not settings.SECOND_FACTOR_REQUIRED or not isinstance(user := request.user, User):
            return None
        factor = factors_of(user).first()
        if factor is not None and request.session.get(_PROVEN) != factor.pk:
            auth.logout(request)  # it began before the factor was set up
            return redirect_to_login(request.get_full_path())
        route = request.resolver_match and request.resolver_match.view_name
        if factor is None and is_required_of(user) and route not in _ON_THE_WAY:
            text = gettext("Those who sign or administer need a second factor. Set it up to go on.")
            messages.info(request, text)
            return redirect("mfa_activate_totp")
        return None


class EncryptingAdapter(DefaultMFAAdapter):
    """A copy of the database alone must not yield anybody's codes."""

    def encrypt(self, text: str) -> str:
        return _cipher(settings.SIGNING_SECRET).encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher(settings.SIGNING_SECRET).decrypt(encrypted_text).decode()


def encrypt_factors_anew(old_secret: str, new_secret: str) -> None:
    """Raises ValueError at a factor that neither secret opens."""
    both = MultiFernet([_cipher(new_secret), _cipher(old_secret)])
    for factor in Authenticator.objects.select_for_update():
        data = factor.data
        try:
            for key in {"secret", "seed"} & set(data):
                data[key] = both.rotate(data[key]).decode()
            if "migrated_codes" in data:
                data["migrated_codes"] = [both.rotate(x).decode() for x in data["migrated_codes"]]
        except InvalidToken:
            raise ValueError(f"the second factor of {factor.user.username}") from None
        Authenticator.objects.filter(pk=factor.pk).update(data=data)


def _cipher(secret: str) -> Fernet:
    key = salted_hmac("second factor", "", secret, algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))
