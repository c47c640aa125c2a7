"""Applications and credentials as kinds of filing. The articles are the odour ordinance's."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from portal.accounts.access import authority_seat, seat_in
from portal.accounts.models import Membership, Organisation, Role, Territory, User
from portal.accounts.people import members_of
from portal.core.clock import today
from portal.credentials import access, effects, rules
from portal.credentials.forms import CancellationForm
from portal.credentials.lookups import credential_numbered
from portal.credentials.models import Application, Credential, Holding
from portal.credentials.serializers import CancellationSerializer
from portal.filings.asks import NOTHING, REASON, Asks
from portal.filings.machine import Kind
from portal.filings.table import Action, Step, Transition

PENDING, ISSUED = Application.State.PENDING, Credential.State.ISSUED
NOT_THE_HOLDER = _(
    "Only the judge, or a signatory or administrator of the laboratory, can do this."
)
NOT_THE_KEEPER = _("Only the register's keeper can do this, in another's case.")
NOT_THE_MINISTRY = _("Only the ministry's signatory can do this.")
_HOLDER = ("laboratory_id", "person_id", "name", "born_on", "penalty_ends_on")


def holder(user: User, application: Application) -> Membership | None:
    """A judge acts in their own name, from a seat in no organisation."""
    if not access.acts_for_holder(user, application):
        return None
    laboratory_id = application.laboratory_id
    return seat_in(user, laboratory_id) if laboratory_id else Membership(user=user)


def keeper(user: User, application: Any) -> Membership | None:
    return access.keeper_seat(user, application, Role.SIGN)


def ministry(user: User, holding: Holding) -> Membership | None:
    return authority_seat(user, Territory.NATIONAL, Role.SIGN)


def all_is_passed_and_paid(application: Application) -> str | None:
    if steps := ", ".join(str(step.label) for step in rules.steps_lacking(application)):
        return gettext("Not yet passed or paid: {steps}.").format(steps=steps)
    return None


def lock_holder(holding: Holding) -> None:
    """The holder's row is the one lock for its applications and credentials."""
    # `no_key` lets another's event refer to this row, while we wait for its hold on the chain.
    if holding.laboratory_id:
        Organisation.objects.select_for_update(no_key=True).get(pk=holding.laboratory_id)
    elif holding.person_id:
        User.objects.select_for_update(no_key=True).get(pk=holding.person_id)


def people_of(holding: Holding) -> Iterable[User]:
    return [holding.person] if holding.person else members_of(holding.laboratory_id or 0)


class Applications(Kind[Application]):
    name = "application"
    model = Application
    states = Application.State
    queued = (PENDING,)
    papers = (effects.CERTIFICATE_PAPER,)
    recorded = (
        *_HOLDER,
        *("purpose", "credential_id", "state", "decided_on", "decided_by_id", "reason"),
        *("valid_from", "valid_until", "certificate_id"),
    )
    actions = (
        Action(
            "apply",
            (Transition(None, PENDING, (holder,)),),
            effect=effects.apply,
            asks=NOTHING,
            done=_("Submitted"),
            headline=gettext_noop("{name} has applied about a credential"),
            refusal=NOT_THE_HOLDER,
        ),
        Action(
            "grant",
            (Transition(PENDING, Application.State.GRANTED, (keeper,)),),
            effect=effects.grant,
            guards=(all_is_passed_and_paid,),
            button=_("Grant and sign"),
            is_expected=True,
            done=_("Granted"),
            headline=gettext_noop("{number}: the application has been granted"),
            refusal=NOT_THE_KEEPER,
        ),
        Action(
            "refuse",
            (Transition(PENDING, Application.State.REFUSED, (keeper,)),),
            asks=REASON,
            button=_("Refuse the application"),
            done=_("Refused"),
            headline=gettext_noop("{name}: the application was refused"),
            refusal=NOT_THE_KEEPER,
        ),
        Action(
            "withdraw",
            (Transition(PENDING, Application.State.WITHDRAWN, (holder,)),),
            asks=NOTHING,
            button=_("Withdraw the application"),
            done=_("Withdrawn"),
            refusal=NOT_THE_HOLDER,
        ),
        # Follows from the cancellation of its credential.
        Action(
            "fall",
            (Transition(PENDING, Application.State.REFUSED, (ministry,)),),
            article="17",
            done=_("Refused"),
        ),
    )

    def visible_to(self, user: User) -> QuerySet[Application]:
        return access.applications_of(user)

    def waiting_for(self, user: User) -> QuerySet[Application]:
        pending = super().waiting_for(user)
        return pending if seat_in(user, access.register_keeper().pk) else pending.none()

    def lock(self, filing: Application) -> None:
        lock_holder(filing)

    def move(self, step: Step[Application]) -> None:
        super().move(step)
        if not (application := step.filing).is_pending:
            application.decided_on, application.decided_by = today(), step.seat.user
            application.reason = step.reason

    def not_now(self, filing: Application) -> str:
        return gettext("This application is already closed.")

    def audience(self, event: Any) -> Iterable[User]:
        if event.action == "apply":
            return members_of(access.register_keeper().pk)
        return people_of(event.filing)

    def names_in_headline(self, filing: Application) -> dict[str, str]:
        return {"name": filing.name, "number": getattr(filing.credential, "number", "")}


class Credentials(Kind[Credential]):
    name = "credential"
    model = Credential
    states = Credential.State
    recorded = (*_HOLDER, "valid_until", "cancelled_on", "cancelled_by_id", "cancellation_reason")
    actions = (
        # Follows from each granted application.
        Action(
            "certify",
            (Transition(None, ISSUED, (keeper,)), Transition(ISSUED, ISSUED, (keeper,))),
            done=_("Issued"),
        ),
        Action(
            "cancel",
            (Transition(ISSUED, Credential.State.CANCELLED, (ministry,)),),
            article="17",
            effect=effects.cancel,
            asks=Asks(CancellationForm, CancellationSerializer),
            button=_("Cancel the credential"),
            statement=_(
                "It stops being valid today, and its holder can get no new one for a year."
            ),
            done=_("Cancelled"),
            headline=gettext_noop("{number} has been cancelled"),
            refusal=NOT_THE_MINISTRY,
        ),
    )

    def visible_to(self, user: User) -> QuerySet[Credential]:
        return Credential.objects.all()  # the register is public, and its history is not shown

    def find(self, user: User, action: str, **address: Any) -> Credential:
        return credential_numbered(**address)

    def lock(self, filing: Credential) -> None:
        lock_holder(filing)

    def move(self, step: Step[Credential]) -> None:
        if step.transition.target == Credential.State.CANCELLED:
            step.filing.cancelled_on, step.filing.cancelled_by = today(), step.seat.user
            step.filing.cancellation_reason = step.reason

    def not_now(self, filing: Credential) -> str:
        return gettext("This credential has been cancelled or replaced.")

    def audience(self, event: Any) -> Iterable[User]:
        return people_of(event.filing)

    def names_in_headline(self, filing: Credential) -> dict[str, str]:
        return {"number": filing.number}


APPLICATIONS, CREDENTIALS = Applications(), Credentials()
