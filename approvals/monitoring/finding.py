"""Finding tests, protocols and facilities for a person, on pages and in the API alike."""

import django_filters
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from approvals.monitoring.models import StackTest, StackTestQuerySet
from portal import access
from portal.accounts.models import User
from portal.documents.models import Document
from portal.plans.models import Facility


def stack_tests_of(user: User) -> StackTestQuerySet:
    return StackTest.objects.filter(access.stack_tests_seen_by(user))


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
