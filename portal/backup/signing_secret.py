"""Changing the secret that the signing keys and the second factors are encrypted with."""

from django.conf import settings
from django.db import transaction

from portal.accounts.second_factor import encrypt_factors_anew
from portal.core import installation
from portal.core.installation import UnusableData
from portal.documents.signing.authority import encrypt_roots_anew

_STORED, _NEXT = "signing-secret", "next-signing-secret"


@transaction.atomic
def encrypt_anew(old: str, new: str) -> None:
    """What the new secret opens already is no fault, so this can be run again."""
    try:
        encrypt_roots_anew(old, new)
        encrypt_factors_anew(old, new)
    except ValueError as error:
        raise UnusableData(f"Neither secret opens {error}. Nothing has been changed.") from None


def change_stored_secret() -> None:
    """The new one is on disk before anything needs it, so a run that is cut short loses nothing."""
    new = installation.stored_secret(_NEXT)
    encrypt_anew(settings.SIGNING_SECRET, new)
    folder = installation.data_dir() / "secrets"
    (folder / _NEXT).replace(folder / _STORED)
