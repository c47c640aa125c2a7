"""A round of review: a facility's submissions since its last approval, and what was said of them.

A comment is open until it is answered, or until a plan is approved in the knowledge of it.
"""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q
from django.utils.translation import gettext_noop

from approvals.workflow.models import Comment, Event, State, Submission
from portal.plans.content import SECTIONS, PlanContent
from portal.plans.differences import differences

RESULTS_SECTION = "results"
COMMENT_SECTIONS = {name: field.title or name for name, field in SECTIONS.items()} | {
    RESULTS_SECTION: gettext_noop("Results")
}


@dataclass(frozen=True)
class Thread:
    comment: Comment
    is_open: bool

    @property
    def title(self) -> str:
        return COMMENT_SECTIONS.get(self.comment.section, "")


@dataclass(frozen=True)
class Round:
    """As it stands at one submission, which is the last of it."""

    submission: Submission

    @cached_property
    def threads(self) -> list[Thread]:
        """Open ones first."""
        last, plans = self.submission, self.submission.facility.submissions.filed()
        # A plan that is being approved has no term yet, and settles nothing.
        approved = list(plans.exclude(valid_from=None).order_by("pk"))
        within = Q(submission__lte=last.pk)
        if before := [each for each in approved if each.pk < last.pk]:
            within &= Q(submission__gt=before[-1].pk) | Q(
                submission=before[-1], at__gt=before[-1].stage_since
            )
        comments = (
            Comment.objects.filter(within, submission__facility=last.facility_id, answers=None)
            .select_related("author", "organisation", "submission")
            .prefetch_related("replies__author", "replies__organisation")
        )
        threads = (
            Thread(
                each,
                not each.replies.all() and not any(each.at <= e.stage_since for e in approved),
            )
            for each in comments
        )
        return sorted(threads, key=lambda each: not each.is_open)

    @property
    def open(self) -> list[Thread]:
        return [each for each in self.threads if each.is_open]

    @cached_property
    def refusal(self) -> Event | None:
        """The decision that returned or rejected the submission."""
        if self.submission.stage not in (State.RETURNED, State.REJECTED):
            return None
        return self.submission.events.filter(action__in=("return", "reject")).last()

    def is_repeated_by(self, name: str, municipality_id: int, plan: PlanContent) -> bool:
        """Whether this is the refused plan again, with no comment answered since."""
        old = self.submission
        if self.refusal is None or (name, municipality_id) != (old.name, old.municipality_id):
            return False
        replies = (reply for each in self.threads for reply in each.comment.replies.all())
        if any(reply.at >= self.refusal.at for reply in replies):
            return False
        return not any(differences(old.filing.snapshot.plan, plan))


def round_before(submission: Submission) -> Round | None:
    """A submission that was withdrawn unread does not hide the decision before it."""
    earlier = submission.facility.submissions.filed().filter(pk__lt=submission.pk)
    last = earlier.exclude(stage=State.WITHDRAWN).order_by("pk").last()
    return Round(last) if last else None


def is_sent_again_unchanged(submission: Submission) -> bool:
    before = round_before(submission)
    return before is not None and before.is_repeated_by(
        submission.name, submission.municipality_id, submission.filing.snapshot.plan
    )
