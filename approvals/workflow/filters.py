"""Searching submissions, alike on pages and in the API."""

from datetime import timedelta
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from approvals.workflow.models import State, Submission, in_state
from approvals.workflow.parties import submissions_of
from approvals.workflow.reviewing import reviewers_in
from approvals.workflow.searching import with_operator, with_words
from portal.accounts.access import territories_of
from portal.accounts.models import Territory, User
from portal.catalogue.models import REPUBLICS, Municipality, Region, Substance
from portal.core.clock import today
from portal.core.translating import in_language
from portal.plans import access

Submissions = QuerySet[Submission]

IN_FORCE, EXPIRING, DECIDED, ON_PAPER = "in_force", "expiring", "decided", "on_paper"
EXPIRING_WITHIN = timedelta(days=180)
DECIDED_WITHIN = timedelta(days=365)


def selection(name: str) -> Q:
    """A state today, or one of the wider sets that the dashboard counts."""
    day = today()
    in_force = in_state(State.APPROVED, day) & Q(valid_from__lte=day)
    if name == IN_FORCE:
        return in_force
    if name == ON_PAPER:
        return in_force & Q(document=None)
    if name == EXPIRING:
        renewed = Submission.objects.standing(day).exclude(renews=None).values("renews")
        return in_force & Q(valid_until__lte=day + EXPIRING_WITHIN) & ~Q(pk__in=renewed)
    if name == DECIDED:
        outcomes = (State.APPROVED, State.RETURNED, State.REJECTED)
        since = day - DECIDED_WITHIN
        return Q(stage__in=outcomes, stage_since__date__gt=since, document__isnull=False)
    return in_state(name, day)


def queue_of(user: User) -> Submissions:
    """What waits for the person's authority, oldest first."""
    territories = territories_of(user)
    waiting = Q(stage=State.WITH_REGION, region__in=territories.intersection(REPUBLICS))
    if Territory.NATIONAL in territories:
        waiting |= Q(stage=State.WITH_MINISTRY)
    return submissions_of(user).filter(waiting).order_by("stage_since", "pk")


def annulments_sought_from(user: User) -> Submissions:
    sought = Submission.objects.filter(access.overseen(user, "facility__"), annulment_sought=True)
    return sought.filter(in_state(State.APPROVED, today())).order_by("pk")


def matching(rows: Submissions, text: str) -> Submissions:
    """By number, town or operator, or by part of the facility's name."""
    return rows.filter(with_words(text))


def _towns(request: Any) -> QuerySet[Municipality]:
    return Municipality.objects.order_by(in_language("name", "name_ka"))


class SearchFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Facility, operator, town or number"), method="search")
    municipality = extend_schema_field(str)(
        django_filters.ModelChoiceFilter(
            label=_("Municipality"), queryset=_towns, to_field_name="name"
        )
    )
    region = django_filters.ChoiceFilter(label=_("Region"), choices=Region.choices)
    operator = django_filters.CharFilter(label=_("Operator"), method="held_by")

    def search(self, rows: Submissions, name: str, text: str) -> Submissions:
        return matching(rows, text)

    def held_by(self, rows: Submissions, name: str, text: str) -> Submissions:
        return rows.filter(with_operator(text))

    @property
    def is_narrowed(self) -> bool:
        """Whether anything beside the words is asked for."""
        return any(self.data.get(name) for name in self.filters if name != "q")


class SubstanceFilter(SearchFilter):
    substance = extend_schema_field(str)(
        django_filters.ModelChoiceFilter(
            label=_("Substance"), queryset=Substance.objects.all(), method="emitting"
        )
    )

    def emitting(self, rows: Submissions, name: str, substance: Substance) -> Submissions:
        return rows.filter(limits__code=substance.code)


class SubmissionFilter(SubstanceFilter):
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[
            (IN_FORCE, _("In force")),
            (ON_PAPER, _("In force, recorded from paper")),
            (EXPIRING, _("About to expire")),
            (DECIDED, _("Decided in the last year")),
            *State.choices,
        ],
        method="in_state",
    )
    facility = django_filters.NumberFilter(widget=HiddenInput, min_value=1, max_value=2**62)

    def in_state(self, rows: Submissions, name: str, state: str) -> Submissions:
        return rows.filter(selection(state))


def _colleagues(request: Any) -> QuerySet[User]:
    user = getattr(request, "user", None)
    return reviewers_in(*territories_of(user)) if isinstance(user, User) else reviewers_in()


class QueueFilter(SearchFilter):
    assignee = django_filters.ModelChoiceFilter(
        label=_("Assignee"), queryset=_colleagues, null_label=_("Nobody")
    )
