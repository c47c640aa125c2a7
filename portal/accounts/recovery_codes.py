"""Recovery codes are shown once, and from then on only their hashes are kept.

allauth derives codes from a seed that it can read, but it also takes a plain list of codes. The
list is given the hashes, and what a person types is hashed before allauth looks for it there.
"""

import hashlib
import secrets
import time
from datetime import timedelta
from typing import Any

from allauth.mfa import app_settings
from allauth.mfa.base import forms
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import encrypt
from django.db.models import QuerySet
from django.utils import timezone

_TIME_TO_VIEW = timedelta(hours=1)


def _sets() -> QuerySet[Authenticator]:
    return Authenticator.objects.filter(type=Authenticator.Type.RECOVERY_CODES)


def _hashed(code: str, salt: str) -> str:
    return hashlib.scrypt(code.encode(), salt=salt.encode(), n=2**14, r=8, p=1).hex()


def _keep_hashes(codes: Authenticator) -> None:
    salt = secrets.token_hex(16)
    hashes = [encrypt(_hashed(code, salt)) for code in codes.wrap().get_unused_codes()]
    data = {"migrated_codes": hashes, "salt": salt, "viewed_at": time.time()}
    # The row alone, since the page that is showing the codes still needs the instance's seed.
    _sets().filter(pk=codes.pk, data__has_key="seed").update(data=data)


def hash_once_viewed(instance: Authenticator, **_: Any) -> None:
    if "seed" in instance.data and "viewed_at" in instance.data:
        _keep_hashes(instance)


def hash_the_unviewed() -> None:
    """Those that nobody opened, and those of a release that kept the seed."""
    before = timezone.now() - _TIME_TO_VIEW
    for codes in _sets().filter(data__has_key="seed", created_at__lt=before):
        _keep_hashes(codes)


class _HashingForm(forms.BaseAuthenticateForm):
    def clean_code(self) -> str:
        typed = "".join(self.cleaned_data["code"].replace("-", " ").split())
        codes = _sets().filter(user=self.user, data__has_key="salt").first()
        if codes is not None and len(typed) != app_settings.TOTP_DIGITS:
            typed = _hashed(typed, codes.data["salt"])
        self.cleaned_data["code"] = typed
        return super().clean_code()


class AuthenticateForm(_HashingForm, forms.AuthenticateForm):
    pass


class ReauthenticateForm(_HashingForm, forms.ReauthenticateForm):
    pass
