"""Finding the register's records for a person, on pages and in the API alike."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from portal.accounts.models import User
from portal.credentials import access
from portal.credentials.models import Application, Credential


def credential_numbered(number: str) -> Credential:
    if credential := Credential.objects.numbered(number):
        return credential
    raise Http404


def visible_application(user: User, pk: int) -> Application:
    return get_object_or_404(access.applications_of(user), pk=pk)
