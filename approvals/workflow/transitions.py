"""Article 4 as one table. Pages, API, permissions and the manual's diagram all come from it."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext

from approvals.workflow.models import Action, State, Submission, TransferOffer
from portal.accounts.access import authority_seat, organisations_of, require, seat_in
from portal.accounts.models import Membership, Role, Territory, User
from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.plans import access

Party = Callable[[User, Submission], Membership | None]


def operator(user: User, submission: Submission) -> Membership | None:
    return access.operator_signatory(user, submission.facility)


def agency(user: User, submission: Submission) -> Membership | None:
    return authority_seat(user, submission.republic, Role.SIGN)


def ministry(user: User, submission: Submission) -> Membership | None:
    return authority_seat(user, Territory.NATIONAL, Role.SIGN)


def new_holder(user: User, submission: Submission) -> Membership | None:
    offer = getattr(submission, "offer", None)
    return seat_in(user, offer.new_holder_id, Role.SIGN) if offer else None


@dataclass(frozen=True)
class Transition:
    action: Action
    source: State | None  # None for the working copy
    target: State
    by: tuple[Party, ...]  # a signatory of any of these
    article: str

    def seat_of(self, user: User, submission: Submission) -> Membership | None:
        return next(filter(None, (party(user, submission) for party in self.by)), None)


_REGION, _MINISTRY, _APPROVED = State.WITH_REGION, State.WITH_MINISTRY, State.APPROVED

TRANSITIONS = (
    Transition(Action.SUBMIT, None, _REGION, (operator,), "4.7"),
    Transition(Action.SUBMIT, None, _MINISTRY, (operator,), "4.7"),
    Transition(Action.APPROVE, _REGION, _MINISTRY, (agency,), "4.8"),
    Transition(Action.APPROVE, _MINISTRY, _APPROVED, (ministry,), "4.8"),
    Transition(Action.RETURN, _REGION, State.RETURNED, (agency,), "4.8"),
    Transition(Action.RETURN, _MINISTRY, State.RETURNED, (ministry,), "4.8"),
    Transition(Action.REJECT, _REGION, State.REJECTED, (agency,), "4.8"),
    Transition(Action.REJECT, _MINISTRY, State.REJECTED, (ministry,), "4.8"),
    Transition(Action.WITHDRAW, _REGION, State.WITHDRAWN, (operator,), "4.7"),
    Transition(Action.WITHDRAW, _MINISTRY, State.WITHDRAWN, (operator,), "4.7"),
    Transition(Action.SEEK_ANNULMENT, _APPROVED, _APPROVED, (operator,), "4.9"),
    Transition(Action.ANNUL, _APPROVED, State.ANNULLED, (ministry, agency), "4.9"),
    Transition(
        Action.REPORT_CHANGE, _APPROVED, State.ANNULLED, (operator, ministry, agency), "4.11"
    ),
    Transition(Action.OFFER_TRANSFER, _APPROVED, _APPROVED, (operator,), "4.10"),
    Transition(Action.CANCEL_TRANSFER, _APPROVED, _APPROVED, (operator, new_holder), "4.10"),
    Transition(Action.ACCEPT_TRANSFER, _APPROVED, _APPROVED, (new_holder,), "4.10"),
)

# What can be done to a plan once it is filed.
DECISIONS = tuple(dict.fromkeys(row.action for row in TRANSITIONS if row.source is not None))


def submissions_of(user: User) -> QuerySet[Submission]:
    return Submission.objects.filter(access.known_to(user, through="facility__"))


def submissions_to_act_on(user: User, action: Action) -> QuerySet[Submission]:
    """A would-be holder may answer an offer, but reads nothing else before accepting it."""
    if action in (Action.ACCEPT_TRANSFER, Action.CANCEL_TRANSFER):
        offered = Submission.objects.filter(offer__in=offers_to(user))
        return submissions_of(user) | offered
    return submissions_of(user)


def _rows_for(user: User, submission: Submission, action: Action) -> list[Transition]:
    return [row for row in TRANSITIONS if row.action == action and row.seat_of(user, submission)]


def require_party(user: User, submission: Submission, action: Action) -> None:
    """Refuse someone who could not do this in any state."""
    require(_rows_for(user, submission, action), gettext("Your role does not allow this action."))


def transition_for(
    user: User, submission: Submission, action: Action
) -> tuple[Transition, Membership]:
    require_party(user, submission, action)
    for row in _rows_for(user, submission, action):
        if row.source == submission.state and (seat := row.seat_of(user, submission)):
            if obstacle := _obstacle(submission, action):
                raise WrongState(obstacle)
            return row, seat
    raise WrongState(
        gettext("You cannot do this now. The plan's state is: {state}.").format(
            state=submission.state.label
        )
    )


def _obstacle(submission: Submission, action: Action) -> str:
    of_facility = submission.facility.submissions
    if action == Action.OFFER_TRANSFER and of_facility.standing(today()).exclude(offer=None):
        return gettext("A transfer is already waiting for its answer.")
    if action == Action.CANCEL_TRANSFER and not hasattr(submission, "offer"):
        return gettext("No transfer is waiting.")
    if action == Action.SEEK_ANNULMENT and submission.annulment_sought:
        return gettext("Annulment has already been applied for.")
    if action == Action.ACCEPT_TRANSFER and of_facility.under_review().exists():
        return gettext("Another plan of this facility is under review. It must be settled first.")
    return ""


def open_actions(user: User, submission: Submission) -> list[Action]:
    return [
        row.action
        for row in TRANSITIONS
        if row.source == submission.state
        and row.seat_of(user, submission)
        and not _obstacle(submission, row.action)
    ]


def diagram() -> str:
    """The table in Mermaid, as `docs/regulators.md` shows it."""
    arrows = (
        f"    {row.source or '[*]'} --> {row.target}: "
        f"{row.action} ({', '.join(party.__name__ for party in row.by)}) {row.article}"
        for row in TRANSITIONS
    )
    return "\n".join(["stateDiagram-v2", *arrows])


def offers_to(user: User) -> QuerySet[TransferOffer]:
    return TransferOffer.objects.filter(
        new_holder__in=organisations_of(user),
        submission__in=Submission.objects.standing(today()),
    ).select_related("submission__facility__operator")
