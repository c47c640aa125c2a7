from collections.abc import Iterable, Sequence
from dataclasses import asdict

from django.db.models import Q, QuerySet
from django.utils import timezone

from calculations.messages import Message
from portal.accounts.models import Territory, User
from portal.jobs import send_after_commit
from portal.notices.models import Notice
from portal.plans.models import Facility


def notify(
    people: Iterable[User], key: str, headline: Message, path: str, body: Sequence[Message] = ()
) -> None:
    """Tell people once. Call it in the change's transaction, so that a rollback tells nobody."""
    stored = {"headline": asdict(headline), "paragraphs": [asdict(text) for text in body]}
    Notice.objects.bulk_create(
        [Notice(user=person, key=key, path=path, **stored) for person in people],
        ignore_conflicts=True,
    )
    send_after_commit("portal.notices.tasks.mail_notices")


def mark_read(user: User) -> None:
    user.notices.filter(read_at=None).update(read_at=timezone.now())


def _people(condition: Q) -> QuerySet[User]:
    return User.objects.filter(condition, is_active=True).distinct()


def members_of(*organisation_ids: int) -> QuerySet[User]:
    return _people(Q(memberships__organisation__in=organisation_ids))


def filers_of(facility: Facility) -> QuerySet[User]:
    """The operator's people, and those of the consultancies that it has commissioned."""
    consultancies = facility.commissions.current().filter(organisation__kind="consultancy")
    return members_of(facility.operator_id, *consultancies.values_list("organisation", flat=True))


def regulators_in(*territories: str) -> QuerySet[User]:
    return _people(Q(memberships__organisation__territory__in=[t for t in territories if t]))


def regulators_of(facility: Facility) -> QuerySet[User]:
    return regulators_in(Territory.NATIONAL, facility.municipality.republic)
