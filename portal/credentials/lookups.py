"""Finding the register's records for a person, on pages and in the API alike."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from portal.accounts.models import User
from portal.credentials import access
from portal.credentials.models import Application, Credential
from portal.documents.models import Document


def credential_numbered(number: str) -> Credential:
    if credential := Credential.objects.numbered(number):
        return credential
    raise Http404


def visible_application(user: User, pk: int) -> Application:
    return get_object_or_404(access.applications_of(user), pk=pk)


def certificate_of(user: User, pk: int) -> tuple[Document, str]:
    """The document of a granted application, with its file's name."""
    application = visible_application(user, pk)
    if application.certificate is None or application.credential is None:
        raise Http404
    return application.certificate, f"{application.credential.number}.pdf"
