"""API tokens: hashed at rest, with an expiry, and revoked by deleting them."""

import secrets
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions

from portal.accounts import second_factor
from portal.accounts.models import Token, User
from portal.accounts.security_log import log_event
from portal.core.digests import sha256

LIFETIME = timedelta(days=90)


def issue_token(user: User, name: str) -> str:
    """Store a new token and return its secret, which cannot be read again."""
    secret = secrets.token_hex(32)
    user.tokens.create(name=name, digest=sha256(secret), expires_at=timezone.now() + LIFETIME)
    log_event("token made", user)
    return secret


def revoke_all(user: User, **signal: object) -> None:
    """Whoever knew the old password may have made a token with it."""
    user.tokens.all().delete()


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = (
            Token.objects.select_related("user")
            .filter(digest=sha256(key), expires_at__gt=timezone.now(), user__is_active=True)
            .first()
        )
        if token is None:
            raise exceptions.AuthenticationFailed(_("The token is unknown, expired or revoked."))
        if not second_factor.stands_behind(token):
            raise exceptions.AuthenticationFailed(
                _("Your role needs a second factor. Set one up, and then make a new token.")
            )
        return token.user, token
