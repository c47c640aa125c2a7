"""The first administrator, whom nobody can invite."""

from allauth.account.models import EmailAddress
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from portal.accounts.models import User


@transaction.atomic
def add_administrator(username: str, email: str, password: str) -> User:
    """The address counts as confirmed, so that signing in does not wait for the mail server."""
    user = User(username=username, email=email.lower(), is_staff=True, is_superuser=True)
    user.set_password(password)
    user.full_clean()
    if not email or EmailAddress.objects.filter(email=user.email).exists():
        raise ValidationError({"email": "Give an address that no other account has."})
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from None
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    return user
