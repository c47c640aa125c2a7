"""What reviewers have said, as it bears on the working copy."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from approvals.workflow.models import Event, State, Submission
from approvals.workflow.rounds import Round, Thread
from portal.plans.draft import Draft


@dataclass(frozen=True)
class Feedback:
    draft: Draft
    sections: Collection[str] | None = None  # those of one page, or else all

    @cached_property
    def _filed(self) -> list[Submission]:
        return list(self.draft.facility.submissions.filed().order_by("-pk"))

    @cached_property
    def _decided(self) -> Round | None:
        return next((Round(e) for e in self._filed if e.stage != State.WITHDRAWN), None)

    @property
    def refusal(self) -> Event | None:
        return self._decided.refusal if self._decided else None

    @cached_property
    def open(self) -> list[Thread]:
        threads = Round(self._filed[0]).open if self._filed else []
        return [e for e in threads if self.sections is None or e.comment.section in self.sections]

    @property
    def sections_to_answer(self) -> set[str]:
        return {each.comment.section for each in self.open}

    @cached_property
    def warnings(self) -> list[str]:
        """For the person who is about to sign."""
        found, facility = [], self.draft.facility
        if self._decided and self._decided.is_repeated_by(
            facility.name, facility.municipality_id, self.draft.content
        ):
            text = _(
                "This is the same plan as {number}, which was not approved, "
                "and no comment has been answered since. The reviewer will be told so."
            )
            found.append(text.format(number=self._decided.submission.number))
        if self.open:
            text = _("Comments that have no answer: {count}. They go with the plan.")
            found.append(text.format(count=len(self.open)))
        return found
