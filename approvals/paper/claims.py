"""An operator claims a facility that was entered without an account, and an authority decides."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Q, QuerySet
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from approvals.paper.models import Claim, ClaimEvent
from approvals.workflow.entries import CLAIM
from calculations.messages import refusal
from portal.accounts.access import organisation_ids, require, seat_in, seats
from portal.accounts.consent import Consent
from portal.accounts.models import Membership, Organisation, Role, User
from portal.accounts.people import members_of
from portal.core.clock import today
from portal.filings.asks import REASON
from portal.filings.machine import Kind
from portal.filings.table import Action, Step, Transition
from portal.plans import access
from portal.plans.models import Facility
from portal.plans.people import regulators_of

State = Claim.State


def claimants_of(user: User) -> QuerySet[Organisation]:
    signing = seats(user, Role.SIGN, kind=Organisation.Kind.OPERATOR)
    return Organisation.objects.filter(pk__in=organisation_ids(signing))


def require_claimant(user: User) -> None:
    require(claimants_of(user).exists(), gettext("Only an operator's signatory can do this."))


def unclaimed() -> QuerySet[Facility]:
    entered = Facility.objects.filter(operator__confirmed_at=None, operator__memberships=None)
    return entered.select_related("operator", "municipality").order_by("name", "pk")


def unclaimed_matching(user: User, text: str) -> QuerySet[Facility]:
    """By name or by a paper permit's number. With no text, those under the person's own code."""
    require_claimant(user)
    if not text:
        codes = claimants_of(user).exclude(code="").values("code")
        return unclaimed().filter(operator__code__in=codes)
    named = Q(name__icontains=text) | Q(operator__name__icontains=text)
    return unclaimed().filter(named | Q(submissions__paper__number=text)).distinct()


def claimant(user: User, claim: Claim) -> Membership | None:
    return seat_in(user, claim.claimant_id, Role.SIGN)


def authority(user: User, claim: Claim) -> Membership | None:
    return access.overseeing_seat(user, claim.facility, Role.SIGN)


def _is_unclaimed(claim: Claim) -> str | None:
    if unclaimed().filter(pk=claim.facility_id).exists():
        return None
    return gettext("This facility already belongs to an account.")


def _is_first(claim: Claim) -> str | None:
    waiting = claim.facility.claims.filter(claimant=claim.claimant_id, state=State.SUBMITTED)
    return gettext("Your claim is already waiting.") if waiting.exists() else None


def _claimant_is_confirmed(claim: Claim) -> str | None:
    if claim.claimant.confirmed_at is None:
        return gettext("Confirm the claimant's organisation first.")
    return None


def _submit(step: Step[Claim]) -> None:
    claim, day = step.filing, step.filing.transferred_on
    if day is None and claim.entered_as.code not in ("", claim.claimant.code):
        cause = gettext_noop(
            "The facility is on record under another code. Give the day on which you took it over."
        )
        raise refusal("transferred_on", cause)
    earliest = claim.facility.submissions.order_by("submitted_at").first()
    first = earliest.submitted_on if earliest else date(1990, 1, 1)
    if day and not first <= day <= today():
        cause = gettext_noop("The day must lie from {first} to {last}.")
        raise refusal("transferred_on", cause, first=str(first), last=str(today()))
    step.commit()


def _confirm(step: Step[Claim]) -> None:
    claim = step.filing
    if permit := claim.facility.submissions.order_by("valid_from", "pk").last():
        step.cause(permit, CLAIM, holder_id=claim.claimant_id, transferred_on=claim.transferred_on)
    else:
        Facility.objects.filter(pk=claim.facility_id).update(operator=claim.claimant_id)
    step.commit()


class Claims(Kind[Claim]):
    name = "claim"
    model = Claim
    states = State
    queued = (State.SUBMITTED,)
    recorded = ("facility_id", "claimant_id", "entered_as_id", "transferred_on", "state")
    actions = (
        Action(
            "submit",
            (Transition(None, State.SUBMITTED, (claimant,)),),
            effect=_submit,
            guards=(_is_unclaimed, _is_first),
            asks=REASON,
            done=_("Submitted"),
            headline=gettext_noop("{facility} has been claimed by {operator}"),
        ),
        Action(
            "confirm",
            (Transition(State.SUBMITTED, State.CONFIRMED, (authority,)),),
            effect=_confirm,
            guards=(_is_unclaimed, _claimant_is_confirmed),
            button=_("Confirm the claim"),
            is_expected=True,
            statement=_("The facility, its permits and its stack tests pass to the claimant."),
            done=_("Confirmed"),
            headline=gettext_noop("{facility} now belongs to the account of {operator}"),
        ),
        Action(
            "refuse",
            (Transition(State.SUBMITTED, State.REFUSED, (authority,)),),
            asks=REASON,
            button=_("Refuse"),
            done=_("Refused"),
            headline=gettext_noop("The claim to {facility} has been refused"),
        ),
        Action(
            "withdraw",
            (Transition(State.SUBMITTED, State.WITHDRAWN, (claimant,)),),
            button=_("Withdraw"),
            done=_("Withdrawn"),
            headline=gettext_noop("The claim to {facility} has been withdrawn"),
        ),
    )

    def visible_to(self, user: User) -> QuerySet[Claim]:
        own = Q(claimant__in=organisation_ids(seats(user)))
        rows = Claim.objects.filter(own | access.overseen(user, "facility__"))
        return rows.select_related("facility", "claimant", "entered_as")

    def lock(self, filing: Claim) -> None:
        Facility.objects.select_for_update().get(pk=filing.facility_id)

    def audience(self, event: ClaimEvent) -> Iterable[User]:
        return {*members_of(event.filing.claimant_id), *regulators_of(event.filing.facility)}

    def names_in_headline(self, filing: Claim) -> dict[str, str]:
        return {"facility": filing.facility.name, "operator": filing.claimant.name}


CLAIMS = Claims()


def claim_facility(
    user: User,
    facility: Facility,
    claimant: Organisation,
    reason: str,
    consent: Consent,
    transferred_on: date | None = None,
) -> Claim:
    claim = Claim(
        facility=facility,
        claimant=claimant,
        entered_as=facility.operator,
        transferred_on=transferred_on,
    )
    return CLAIMS.decide(user, claim, "submit", consent, reason=reason)
