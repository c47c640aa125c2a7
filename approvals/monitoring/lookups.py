"""Finding tests, protocols and facilities for a person, on pages and in the API alike."""

from datetime import timedelta
from typing import Any

import django_filters
from django.db.models import Q
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from approvals.monitoring.models import StackTest, StackTestQuerySet
from portal.accounts.access import laboratory_ids
from portal.accounts.models import User
from portal.core.clock import today
from portal.documents.models import Document
from portal.plans import access
from portal.plans.models import Facility


def stack_tests_seen_by(user: User) -> Q:
    """A draft is the laboratory's own. A signed test is one of the facility's filed records."""
    filed = access.known_to(user, "facility__") & Q(signed_at__isnull=False)
    return Q(laboratory__in=laboratory_ids(user)) | filed


def stack_tests_of(user: User) -> StackTestQuerySet:
    return StackTest.objects.filter(stack_tests_seen_by(user))


def visible_test(user: User, pk: int) -> StackTest:
    return get_object_or_404(stack_tests_of(user), pk=pk)


def known_facility(user: User, pk: int) -> Facility:
    return get_object_or_404(Facility.objects.filter(access.known_to(user)), pk=pk)


def protocol_of(user: User, pk: int, kind: str) -> tuple[Document, str]:
    """The signed `measurement` or `test` protocol, with its file's name."""
    test = visible_test(user, pk)
    document = test.measurement_protocol if kind == "measurement" else test.test_protocol
    if document is None:
        raise Http404
    return document, f"{test.number}-{kind}.pdf"


class StackTestFilter(django_filters.FilterSet):
    q = django_filters.CharFilter("facility__name", "icontains", label=_("Facility"))
    purpose = django_filters.ChoiceFilter(label=_("Kind"), choices=StackTest.Purpose.choices)
    result = django_filters.ChoiceFilter(
        label=_("Result"), choices=[("alarm", _("Needs attention"))], method="only_alarming"
    )

    def only_alarming(self, rows: StackTestQuerySet, name: str, value: str) -> StackTestQuerySet:
        return rows.alarming()


def recent_alarms(user: User) -> dict[str, Any]:
    """For the dashboard: the tests signed in the last twelve months, and those that alarm."""
    since = today() - timedelta(days=365)
    recent = stack_tests_of(user).standing().filter(signed_at__date__gte=since)
    alarming = recent.alarming()
    return {
        "tests": recent.count(),
        "count": alarming.count(),
        "latest": alarming.for_lists().order_by("-signed_at")[:6],
    }
