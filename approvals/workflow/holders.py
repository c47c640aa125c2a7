"""Who held a facility on each day (Art. 4.10), as its events tell it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from approvals.workflow.entries import CLAIM, CORRECT, RECORD, TRANSFER, live
from approvals.workflow.models import Event, Submission
from portal.accounts.models import Organisation


class Transfer(NamedTuple):
    day: date  # the buyer's first
    seller_id: int
    event: Event


def transfers_at(
    facilities: Iterable[int] | QuerySet[Submission, int],
) -> dict[int, list[Transfer]]:
    """Each facility's transfers that stand, in the order in which it changed hands."""
    events = Event.objects.filter(
        submission__facility__in=facilities, action__in=(TRANSFER, CLAIM, CORRECT)
    )
    found = defaultdict(list)
    for each in live(events.select_related("submission")):
        if day := each.transferred_on:
            found[each.submission.facility_id].append(
                Transfer(day, each.details["other_party"], each)
            )
    return {facility: sorted(rows, key=_place) for facility, rows in found.items()}


def _place(transfer: Transfer) -> int:
    """A transfer keeps its place among the others when its day is corrected."""
    return transfer.event.details.get("first_entered", transfer.event.sequence)


def transfers_of(submission: Submission) -> list[Transfer]:
    return transfers_at([submission.facility_id]).get(submission.facility_id, [])


class Holders:
    """For any number of plans, in two queries."""

    def __init__(self, facilities: Iterable[int] | QuerySet[Submission, int]) -> None:
        self._transfers = transfers_at(facilities)
        sellers = {each.seller_id for rows in self._transfers.values() for each in rows}
        self._sellers = Organisation.objects.in_bulk(sellers)

    def of(self, submission: Submission, day: date) -> Organisation:
        """A plan that ended before the day stays with its last holder."""
        day = min(day, submission.last_day_in_force or submission.ends_on or day)
        later = (each for each in self._transfers.get(submission.facility_id, ()) if each.day > day)
        sale = next(later, None)
        return self._sellers[sale.seller_id] if sale else submission.facility.operator


def holder_of(submission: Submission, day: date) -> Organisation:
    return Holders([submission.facility_id]).of(submission, day)


def holder_on_record(facility_id: int, before: int | None = None) -> int | None:
    """The holder that the facility's events last named, or last before the event of that number."""
    events = Event.objects.filter(
        submission__facility=facility_id, action__in=("submit", RECORD, TRANSFER, CLAIM, CORRECT)
    )
    for each in (events.filter(sequence__lt=before) if before else events).reverse():
        if "holder" in each.details:
            return each.details["holder"]
        if each.action in ("submit", TRANSFER):
            return each.organisation_id
    return None
