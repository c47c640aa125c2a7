"""What an applicant does."""

from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext, gettext_noop

from calculations.messages import Message, message
from portal.accounts.access import require
from portal.accounts.models import Organisation, User
from portal.accounts.people import members_of
from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.credentials import access, rules
from portal.credentials.models import Application, Credential, Holding, Paper, Purpose
from portal.credentials.papers import MAX_PAPERS, checked_papers
from portal.notices.actions import notify


def lock_holder(holding: Holding) -> None:
    """The holder's row is the one lock for its applications and credentials."""
    if holding.laboratory_id:
        Organisation.objects.select_for_update().get(pk=holding.laboratory_id)
    elif holding.person_id:
        User.objects.select_for_update().get(pk=holding.person_id)


def still_pending(application: Application) -> Application:
    """The application as it stands under its holder's lock."""
    lock_holder(application)
    current = Application.objects.get(pk=application.pk)
    if not current.is_pending:
        raise WrongState(gettext("This application is already closed."))
    return current


def tell_holder(holding: Credential | Application, key: str, *texts: Message) -> None:
    people = [holding.person] if holding.person else members_of(holding.laboratory_id or 0)
    notify(people, key, texts[0], holding.get_absolute_url(), texts[1:])


def require_holder(user: User, holding: Holding) -> None:
    require(
        access.acts_for_holder(user, holding),
        gettext("Only the judge, or a signatory or administrator of the laboratory, can do this."),
    )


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


@transaction.atomic
def _file(user: User, application: Application, documents: Sequence["File[Any]"]) -> Application:
    require_holder(user, application)
    lock_holder(application)
    application.applicant, application.applied_on = user, today()
    rules.check_particulars(application, application.applied_on)
    needs_papers = application.purpose != Purpose.REISSUE or documents
    papers = checked_papers(documents) if needs_papers else []
    if application.laboratory and not application.laboratory.confirmed_at:
        raise WrongState(gettext("An authority must first confirm the laboratory."))
    own = Application.objects.filter(laboratory=application.laboratory, person=application.person)
    if own.filter(state=Application.State.PENDING).exists():
        raise WrongState(gettext("An earlier application still awaits a decision."))
    rules.check_standing(application, application.applied_on)
    application.save()
    _keep(application, papers)
    notify(
        members_of(access.register_keeper().pk),
        f"application:{application.pk}",
        message(gettext_noop("{name} has applied about a credential"), name=application.name),
        application.get_absolute_url(),
    )
    return application


@transaction.atomic
def attach(user: User, application: Application, documents: Sequence["File[Any]"]) -> None:
    require_holder(user, application)
    lock_holder(application)
    papers = checked_papers(documents, MAX_PAPERS - application.papers.count())
    _keep(still_pending(application), papers)


def _keep(application: Application, papers: Sequence[Paper]) -> None:
    for paper in papers:
        paper.application = application
        paper.save()


@transaction.atomic
def withdraw(user: User, application: Application) -> Application:
    require_holder(user, application)
    return close(still_pending(application), Application.State.WITHDRAWN, user)


def close(application: Application, state: str, user: User, reason: str = "") -> Application:
    application.state, application.reason = state, reason
    application.decided_on, application.decided_by = today(), user
    application.save()
    return application
