"""What an applicant does."""

from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext

from portal.accounts.access import require
from portal.accounts.models import Organisation, User
from portal.core.refusals import WrongState
from portal.credentials import access
from portal.credentials.kinds import APPLICATIONS, NOT_THE_HOLDER, lock_holder
from portal.credentials.models import Application, Credential, Holding, Purpose
from portal.credentials.papers import MAX_PAPERS, checked_papers, keep_papers


def still_pending(application: Application) -> Application:
    """The application as it stands under its holder's lock."""
    lock_holder(application)
    current = Application.objects.get(pk=application.pk)
    if not current.is_pending:
        raise WrongState(gettext("This application is already closed."))
    return current


def require_holder(user: User, holding: Holding) -> None:
    require(access.acts_for_holder(user, holding), NOT_THE_HOLDER)


def apply_for_issue(
    user: User,
    documents: Sequence["File[Any]"],
    laboratory: Organisation | None = None,
    **particulars: Any,
) -> Application:
    """For the laboratory, or with none for the person's own licence as an odour judge."""
    person = None if laboratory else user
    if laboratory:
        particulars["born_on"] = None
    wanted = Application(purpose=Purpose.ISSUE, laboratory=laboratory, person=person, **particulars)
    return _file(user, wanted, documents)


def apply_about(
    user: User,
    credential: Credential,
    purpose: str,
    documents: Sequence["File[Any]"] = (),
    name: str = "",
    **particulars: Any,
) -> Application:
    """To renew, reissue or amend a credential."""
    credential = Credential.objects.get(pk=credential.pk)
    wanted = Application(
        purpose=purpose,
        credential=credential,
        laboratory=credential.laboratory,
        person=credential.person,
        name=name if name and purpose == Purpose.AMEND else credential.name,
        born_on=credential.born_on,
        **particulars,
    )
    return _file(user, wanted, documents)


def _file(user: User, application: Application, documents: Sequence["File[Any]"]) -> Application:
    return APPLICATIONS.decide(user, application, "apply", documents=documents)


@transaction.atomic
def attach(user: User, application: Application, documents: Sequence["File[Any]"]) -> None:
    require_holder(user, application)
    lock_holder(application)
    papers = checked_papers(documents, MAX_PAPERS - application.papers.count())
    keep_papers(still_pending(application), papers)
