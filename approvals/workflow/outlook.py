"""Where a facility stands, and what its operator should do next."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from approvals.workflow.models import UNDER_REVIEW, State, Submission
from approvals.workflow.term import renewal_opens
from portal.core.clock import today
from portal.plans.changes import Change, annulling_changes
from portal.plans.models import Plan


@dataclass(frozen=True)
class Outlook:
    plan: Plan

    @cached_property
    def submissions(self) -> list[Submission]:
        """Newest first. Sorted here, so that a prefetch serves a whole list."""
        return sorted(self.plan.facility.submissions.all(), key=lambda each: -each.pk)

    @property
    def latest(self) -> Submission | None:
        return _first(self.submissions)

    @property
    def in_force(self) -> Submission | None:
        return _first(each for each in self.submissions if each.is_in_force)

    @property
    def renewal_due(self) -> bool:
        last = _first(each for each in self.submissions if each.state is State.APPROVED)
        return bool(last and last.valid_until and today() >= renewal_opens(last.valid_until))

    @cached_property
    def annulling_changes(self) -> list[Change]:
        if self.in_force is None or self.in_force.is_on_paper:
            return []
        return annulling_changes(self.in_force.filing.snapshot.plan, self.plan.content)

    @property
    def next_step(self) -> str:
        if self.latest is None:
            return _("Complete the plan and submit it")
        if self.latest.stage in UNDER_REVIEW:
            return _("Wait for the decision")
        if self.latest.stage == State.RETURNED:
            return _("Correct the plan and submit it again")
        coming = (e for e in self.submissions if e.state is State.APPROVED and not e.ends_on)
        if self.in_force is None or not any(coming):
            return _("Submit a new plan")
        return _("Renew the plan") if self.renewal_due else _("Nothing to do")


def _first(submissions: Iterable[Submission]) -> Submission | None:
    return next(iter(submissions), None)


def outlook_of(plan: Plan) -> Outlook:
    return Outlook(plan)
