"""Who acts under Article 4, and what each may see."""

from django.db.models import QuerySet

from approvals.workflow.models import Submission, SubmissionQuerySet, TransferOffer
from portal.accounts.access import authority_seat, organisations_of, seat_in
from portal.accounts.models import Membership, Role, Territory, User
from portal.core.clock import today
from portal.plans import access


def operator(user: User, submission: Submission) -> Membership | None:
    return access.operator_signatory(user, submission.facility)


def agency(user: User, submission: Submission) -> Membership | None:
    return authority_seat(user, submission.republic, Role.SIGN)


def ministry(user: User, submission: Submission) -> Membership | None:
    return authority_seat(user, Territory.NATIONAL, Role.SIGN)


def new_holder(user: User, submission: Submission) -> Membership | None:
    offer = getattr(submission, "offer", None)
    return seat_in(user, offer.new_holder_id, Role.SIGN) if offer else None


def submissions_of(user: User) -> SubmissionQuerySet:
    return Submission.objects.filter(access.known_to(user, through="facility__"))


def offers_to(user: User) -> QuerySet[TransferOffer]:
    return TransferOffer.objects.filter(
        new_holder__in=organisations_of(user),
        submission__in=Submission.objects.standing(today()),
    ).select_related("submission__facility__operator")
