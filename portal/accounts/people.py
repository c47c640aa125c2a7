"""Whom to tell, by organisation or territory."""

from django.db.models import Q, QuerySet

from portal.accounts.models import User


def _people(condition: Q) -> QuerySet[User]:
    return User.objects.filter(condition, is_active=True).distinct()


def members_of(*organisation_ids: int) -> QuerySet[User]:
    return _people(Q(memberships__organisation__in=organisation_ids))


def regulators_in(*territories: str) -> QuerySet[User]:
    return _people(Q(memberships__organisation__territory__in=[t for t in territories if t]))
