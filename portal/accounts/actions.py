"""Organisations and their members."""

from datetime import timedelta
from typing import Any

from allauth.account.models import EmailAddress
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from calculations.messages import message, refusal
from portal.accounts import access
from portal.accounts.models import Invitation, Membership, Organisation, Role, Territory, User
from portal.accounts.people import members_of, regulators_in
from portal.core.refusals import TooManyTries, WrongState
from portal.notices.actions import notify
from portal.notices.mail import send_mail

INVITATION_LIFETIME = timedelta(days=14)
MAX_OPEN_INVITATIONS = 50
MAX_UNCONFIRMED = 5
# What an authority vouches for when it confirms an organisation.
IDENTITY = ("kind", "name", "name_ka", "code")


@transaction.atomic
def register_organisation(user: User, post: str, **particulars: str) -> Organisation:
    """The founder gets every role that a firm has. It cannot submit until it is confirmed."""
    if particulars["kind"] == Organisation.Kind.AUTHORITY:
        raise refusal("kind", gettext_noop("An authority cannot be registered here."))
    if unconfirmed_organisations().filter(memberships__user=user).count() >= MAX_UNCONFIRMED:
        raise TooManyTries(gettext("Wait until your other organisations are confirmed."))
    _refuse_taken_code(Organisation(**particulars))
    organisation = Organisation.objects.create(**particulars)
    organisation.memberships.create(
        user=user, post=post, prepares=True, signs=True, administers=True
    )
    notify(
        regulators_in(Territory.NATIONAL),
        f"registered:{organisation.pk}",
        message(gettext_noop("{name} asks to be confirmed"), name=organisation.name),
        reverse("organisations-waiting"),
    )
    return organisation


def _refuse_taken_code(organisation: Organisation) -> None:
    holders = Organisation.objects.filter(kind=organisation.kind, code=organisation.code)
    if organisation.code and holders.exclude(confirmed_at=None).exclude(pk=organisation.pk):
        raise refusal(
            "code", gettext_noop("This code is registered already. Ask its holder to invite you.")
        )


def require_administrator(user: User, organisation: Organisation) -> None:
    access.require(
        access.seat_in(user, organisation.pk, Role.ADMINISTER),
        gettext("Only the organisation's administrator can do this."),
    )


@transaction.atomic
def amend_organisation(user: User, organisation: Organisation, **particulars: str) -> Organisation:
    require_administrator(user, organisation)
    current = Organisation.objects.select_for_update().get(pk=organisation.pk)
    for name, value in particulars.items():
        is_fixed = name == "kind" or (name in IDENTITY and current.confirmed_at)
        if is_fixed and value != getattr(current, name):
            raise refusal(name, gettext_noop("Only the ministry can change this now."))
        setattr(current, name, value)
    current.save()
    return current


def unconfirmed_organisations() -> QuerySet[Organisation]:
    """Not those that an authority entered for plants with no account: they have no members."""
    with_people = Membership.objects.values("organisation")
    return Organisation.objects.filter(confirmed_at=None, pk__in=with_people).order_by("created_at")


def commissionable() -> QuerySet[Organisation]:
    kinds = (Organisation.Kind.CONSULTANCY, Organisation.Kind.LABORATORY)
    return Organisation.objects.filter(kind__in=kinds, confirmed_at__isnull=False)


def require_confirmer(user: User) -> None:
    access.require(access.may_confirm_organisations(user), gettext("This is for the authorities."))


@transaction.atomic
def confirm_organisation(user: User, organisation: Organisation) -> None:
    require_confirmer(user)
    _refuse_taken_code(organisation)
    organisation.confirmed_at = organisation.confirmed_at or timezone.now()
    organisation._history_user = user  # type: ignore[attr-defined]
    organisation.save(update_fields=["confirmed_at"])
    notify(
        members_of(organisation.pk),
        f"confirmed:{organisation.pk}",
        message(gettext_noop("{name} has been confirmed"), name=organisation.name),
        reverse("home"),
    )


@transaction.atomic
def invite(user: User, organisation: Organisation, email: str, **seat: Any) -> Invitation:
    require_administrator(user, organisation)
    organisation.invitations.filter(expires_at__lte=timezone.now()).delete()
    if organisation.invitations.count() >= MAX_OPEN_INVITATIONS:
        raise TooManyTries(gettext("Too many invitations are open. Revoke some first."))
    invitation, is_new = organisation.invitations.update_or_create(
        email=email.lower(), defaults=seat | {"expires_at": timezone.now() + INVITATION_LIFETIME}
    )
    if is_new:
        subject = gettext("{name} invites you to the TLVE portal").format(name=organisation)
        body = [gettext("Create an account with this address, or sign in, and accept.")]

        transaction.on_commit(lambda: send_mail(email, subject, body, reverse("home")), robust=True)
    return invitation


def revoke_invitation(user: User, invitation: Invitation) -> None:
    require_administrator(user, invitation.organisation)
    invitation.delete()


def invitations_to(user: User) -> QuerySet[Invitation]:
    addresses = EmailAddress.objects.filter(user=user, verified=True).values("email")
    open_ones = Invitation.objects.filter(email__in=addresses, expires_at__gt=timezone.now())
    return open_ones.select_related("organisation").order_by("pk")


@transaction.atomic
def accept_invitation(user: User, invitation: Invitation) -> Membership:
    access.require(
        invitations_to(user).contains(invitation), gettext("This invitation is not yours.")
    )
    offered = {name: getattr(invitation, name) for name in ("post", *Role.values)}
    seat, _is_new = Membership.objects.get_or_create(
        user=user, organisation=invitation.organisation, defaults=offered
    )
    invitation.delete()
    return seat


@transaction.atomic
def change_seat(user: User, seat: Membership, **changes: Any) -> Membership:
    _hold(user, seat.organisation)
    for name, value in changes.items():
        setattr(seat, name, value)
    seat.save()
    _keep_an_administrator(seat.organisation)
    return seat


@transaction.atomic
def remove_member(user: User, seat: Membership) -> None:
    _hold(user, seat.organisation)
    seat.delete()
    _keep_an_administrator(seat.organisation)


def _hold(user: User, organisation: Organisation) -> None:
    require_administrator(user, organisation)
    Organisation.objects.select_for_update().get(pk=organisation.pk)


def _keep_an_administrator(organisation: Organisation) -> None:
    if not organisation.memberships.filter(administers=True).exists():
        raise WrongState(gettext("The organisation must keep at least one administrator."))
