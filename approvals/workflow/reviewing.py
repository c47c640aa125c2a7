"""The work around a decision: assignment, comments, and the reviewer's proposal."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_noop

from approvals.workflow.article_4 import ARTICLE_4
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Comment, Proposal, State, Submission
from approvals.workflow.rounds import COMMENT_SECTIONS as COMMENT_SECTIONS
from approvals.workflow.rounds import RESULTS_SECTION as RESULTS_SECTION
from calculations.messages import message, refusal
from portal.accounts.access import authority_seat, require, seat_in, territories_of
from portal.accounts.models import Membership, Role, User
from portal.core.refusals import WrongState
from portal.notices.actions import notify
from portal.plans import access
from portal.plans.actions import require_preparer, start_over
from portal.plans.models import Facility, Plan
from portal.plans.people import filers_of


def reviewing_seat(user: User, submission: Submission) -> Membership | None:
    """A seat in the authority that holds the plan or, once it is approved, in one that approved."""
    territories = submission.route if submission.state is State.APPROVED else [submission.held_by]
    found = (authority_seat(user, each, Role.REVIEW, Role.SIGN) for each in territories)
    return next(filter(None, found), None)


def require_reviewer(user: User, submission: Submission) -> Membership:
    require(
        access.overseeing_seat(user, submission.facility, Role.REVIEW, Role.SIGN),
        gettext("Only an authority's reviewers can do this."),
    )
    seat = reviewing_seat(user, submission)
    if seat is None:
        raise WrongState(gettext("The plan is not with your authority now."))
    return seat


def _hold_for_review(user: User, submission: Submission) -> Membership:
    Facility.objects.select_for_update().get(pk=submission.facility_id)
    submission.refresh_from_db()
    return require_reviewer(user, submission)


def reviewers_in(*territories: str) -> QuerySet[User]:
    seats = Membership.objects.filter(organisation__territory__in=territories)
    able = seats.filter(reviews=True) | seats.filter(signs=True)
    return User.objects.filter(pk__in=able.values("user"), is_active=True).order_by("last_name")


def proposable(submission: Submission) -> list[str]:
    return [
        PLANS.choices(row.name)
        for row in ARTICLE_4
        if row.is_proposable and any(each.source == submission.state for each in row.transitions)
    ]


@transaction.atomic
def assign(user: User, submission: Submission, assignee: User | None) -> None:
    seat = _hold_for_review(user, submission)
    if assignee and not reviewers_in(seat.organisation.territory).contains(assignee):
        raise refusal("assignee", gettext_noop("Choose one of your authority's reviewers."))
    Submission.objects.filter(pk=submission.pk).update(assignee=assignee)
    if assignee and assignee != user:
        notify(
            [assignee],
            f"assigned:{submission.pk}:{submission.version}",
            message(gettext_noop("{plan} is assigned to you"), plan=str(submission)),
            submission.get_absolute_url(),
        )


@transaction.atomic
def propose(user: User, submission: Submission, action: str, reason: str) -> Proposal:
    seat = _hold_for_review(user, submission)
    if action not in proposable(submission):
        raise WrongState(gettext("That decision is not open for this plan now."))
    if "reason" in PLANS[action].asks.required and not reason:
        raise refusal("reason", gettext_noop("This is required."))
    territory = seat.organisation.territory
    submission.proposals.filter(territory=territory).delete()
    proposal = submission.proposals.create(
        territory=territory, author=user, action=action, reason=reason
    )
    signatories = User.objects.filter(
        memberships__organisation=seat.organisation, memberships__signs=True, is_active=True
    )
    notify(
        signatories.exclude(pk=user.pk),
        f"proposal:{proposal.pk}",
        message(gettext_noop("{plan}: a decision is ready for signing"), plan=str(submission)),
        submission.get_absolute_url(),
    )
    return proposal


def proposal_for(user: User, submission: Submission) -> Proposal | None:
    return submission.proposals.filter(territory__in=territories_of(user)).first()


@transaction.atomic
def comment(user: User, submission: Submission, section: str, text: str) -> Comment:
    seat = _hold_for_review(user, submission)
    made = submission.comments.create(
        section=section, author=user, organisation=seat.organisation, text=text
    )
    _tell_of(made, filers_of(submission.facility))
    return made


def require_answerer(user: User, submission: Submission) -> Membership:
    facility = submission.facility
    require_preparer(user, facility.plan)
    commissioned = facility.commissions.current().values_list("organisation", flat=True)
    found = (seat_in(user, each) for each in [facility.operator_id, *commissioned])
    return next(filter(None, found))


@transaction.atomic
def answer(user: User, question: Comment, text: str) -> Comment:
    seat = require_answerer(user, question.submission)
    made = question.submission.comments.create(
        section=question.section,
        answers=question,
        author=user,
        organisation=seat.organisation,
        text=text,
    )
    _tell_of(made, User.objects.filter(pk=question.author_id))
    return made


def _tell_of(made: Comment, people: QuerySet[User]) -> None:
    notify(
        people,
        f"comment:{made.pk}",
        message(gettext_noop("{plan} has a new comment"), plan=str(made.submission)),
        f"{made.submission.get_absolute_url()}#comments",
        [message("{text}", text=made.text)],
    )


def restart_from(user: User, submission: Submission, version: str) -> Plan:
    """Make the filed plan the working copy again, as the start of a renewal (Art. 4.12)."""
    return start_over(user, submission.facility.plan, submission.filing.snapshot.plan, version, {})
