"""What the public may know: plans that were approved, and nothing about people."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import django_filters
from django.db.models import QuerySet, TextChoices
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from approvals.workflow.article_4 import ARTICLE_4
from approvals.workflow.entries import struck_in
from approvals.workflow.filters import SubstanceFilter
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Event, State, Submission
from portal.core.clock import today
from portal.web.forms import DateInput

# Reasons, people and all that led to no approval stay private.
_PUBLIC_ACTIONS = [row.name for row in ARTICLE_4 if row.is_public]


def public_plans() -> QuerySet[Submission]:
    rows = Submission.objects.ever_approved().select_related("facility__operator", "municipality")
    return rows.order_by("name", "pk")


class RegisterFilter(SubstanceFilter):
    on = django_filters.DateFilter(label=_("On the day"), widget=DateInput(), method="unfiltered")
    all = django_filters.ChoiceFilter(
        label=_("Plans"),
        empty_label=_("In force that day"),
        choices=[("true", _("All that were ever approved"))],
        method="unfiltered",
    )

    def __init__(self, data: QueryDict | None = None, *args: Any, **kwargs: Any) -> None:
        data = QueryDict(mutable=True) if data is None else data.copy()
        data["on"] = data.get("on") or today().isoformat()
        super().__init__(data, *args, **kwargs)

    @property
    def day(self) -> date:
        return self.form.cleaned_data.get("on") or today()

    @property
    def is_narrowed(self) -> bool:
        asked = (self.data.get(name) for name in self.filters if name not in ("q", "on"))
        return any(asked) or self.data["on"] != today().isoformat()

    def unfiltered(self, rows: QuerySet[Submission], name: str, value: Any) -> QuerySet[Submission]:
        return rows

    def filter_queryset(self, queryset: Any) -> QuerySet[Submission]:
        rows = super().filter_queryset(queryset)
        return rows if self.form.cleaned_data.get("all") else rows.in_force(self.day)


@dataclass(frozen=True)
class Status:
    value: str
    label: Any


def status_on(submission: Submission, day: date) -> Status:
    state = submission.state_on(day)
    if state is not State.APPROVED:
        return Status(state.value, state.label)
    if submission.is_in_force_on(day):
        return Status(state.value, _("In force"))
    return Status("info", _("Not yet in force"))


@dataclass(frozen=True)
class Milestone:
    day: date
    action: TextChoices
    organisation: str
    entered_on: date | None = None
    is_struck: bool = False
    corrects: TextChoices | None = None


def history_of(submission: Submission) -> list[Milestone]:
    """With the facility's transfers during its term, on whichever plan they were entered."""
    events = Event.objects.filter(
        submission__facility=submission.facility_id, action__in=_PUBLIC_ACTIONS
    ).select_related("organisation")
    struck, last = struck_in(events), submission.last_day_in_force or date.min
    return [
        Milestone(
            event.effective_on or event.transferred_on or event.day,
            PLANS.choices(event.action),
            str(event.organisation),
            event.day,
            event.sequence in struck,
            PLANS.choices(event.records) if event.records != event.action else None,
        )
        for event in events
        if event.submission_id == submission.pk
        or (event.transferred_on and submission.submitted_on <= event.transferred_on <= last)
    ]
