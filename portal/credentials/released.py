"""The first release's decisions on credentials, for outside programs. See `portal.released`."""

from datetime import date
from typing import Any

from django.db import transaction
from django.http import HttpResponse

from calculations.messages import Message
from portal.accounts.consent import Consent
from portal.accounts.models import Membership, User
from portal.core.clock import today
from portal.credentials.api import CredentialActions
from portal.credentials.effects import CERTIFICATE_PAPER
from portal.credentials.kinds import APPLICATIONS, CREDENTIALS, people_of
from portal.credentials.models import Application, ApplicationEvent, Credential
from portal.documents.models import Document
from portal.filings import pages
from portal.notices.actions import notify
from portal.web.pages import SignedInRequest

cancel_route = CredentialActions.as_view({"post": "cancel"})


def withdraw(user: User, application: Application) -> Application:
    return APPLICATIONS.decide(user, application, "withdraw")


def grant(user: User, application: Application, consent: Consent) -> Application:
    return APPLICATIONS.decide(user, application, "grant", consent)


def enter_grant(user: User, application: Application) -> Application:
    return APPLICATIONS.carry_out(user, application, "grant")


def refuse(user: User, application: Application, consent: Consent, reason: str) -> Application:
    return APPLICATIONS.decide(user, application, "refuse", consent, reason=reason)


def cancel(user: User, credential: Credential, consent: Consent, **grounds: Any) -> Credential:
    return CREDENTIALS.decide(user, credential, "cancel", consent, **grounds)


def enter_cancellation(
    user: User, credential: Credential, reason: str, penalty_ends_on: date | None = None
) -> Credential:
    return CREDENTIALS.carry_out(
        user, credential, "cancel", reason=reason, penalty_ends_on=penalty_ends_on
    )


@transaction.atomic
def close(application: Application, state: str, user: User, reason: str = "") -> Application:
    application.state, application.reason = state, reason
    application.decided_on, application.decided_by = today(), user
    action = next(row.name for row in APPLICATIONS.actions if row.transitions[0].target == state)
    APPLICATIONS.record(
        ApplicationEvent(filing=application), action, Membership(user=user), reason, {}
    )
    return application


def tell_holder(holding: Credential | Application, key: str, *texts: Message) -> None:
    notify(people_of(holding), key, texts[0], holding.get_absolute_url(), texts[1:])


def certificate_of(user: User, pk: int) -> tuple[Document, str]:
    return pages.paper_of(user, APPLICATIONS, CERTIFICATE_PAPER, pk)


def certificate_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return pages.paper_page(request, APPLICATIONS, CERTIFICATE_PAPER, pk)


def cancel_page(request: SignedInRequest, number: str) -> HttpResponse:
    return pages.action_page(request, CREDENTIALS, "cancel", number=number)


def grant_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return pages.action_page(request, APPLICATIONS, "grant", pk=pk)


def refuse_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return pages.action_page(request, APPLICATIONS, "refuse", pk=pk)


def withdraw_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return pages.action_page(request, APPLICATIONS, "withdraw", pk=pk)
