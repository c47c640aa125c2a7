"""Entering plants and their paper permits: one or thousands, and all or nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from approvals.paper.content import PaperEntry
from approvals.paper.spreadsheet import listed_in
from approvals.workflow.entries import RECORD
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Event, Limit, PaperPermit, Scan, State, Submission
from approvals.workflow.paper_content import PaperContent
from calculations.messages import InputError, Problem, refusal
from calculations.records import MAX_PROBLEMS
from portal.accounts.access import require, territories_of
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, Organisation, Role, User
from portal.catalogue.models import Municipality, Substance
from portal.core.clock import TBILISI, anniversary, today
from portal.core.digests import sha256
from portal.core.translating import translated
from portal.credentials.papers import checked_papers
from portal.filings.models import append_all
from portal.plans import access
from portal.plans.content import PlanContent
from portal.plans.coordinates import distance_km
from portal.plans.models import Facility, Plan
from portal.tables import read_table
from portal.tables.limits import MAX_FILE_BYTES

# Wider than any municipality, and narrower than a slip of one degree.
_FARTHEST_FROM_SEAT_KM = 75
_BATCH = 1000


@dataclass(frozen=True)
class Recorded:
    plants: int  # that were new
    permits: list[Submission]
    already_there: int
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Permit:
    content: PaperContent
    facility: Facility
    position: tuple[float, float] | None  # longitude and latitude
    seat: Membership


def require_recorder(user: User) -> None:
    require(territories_of(user, Role.SIGN), gettext("Only an authority's signatory can do this."))


def record_one(
    user: User, entry: PaperEntry, consent: Consent, scan: "File[bytes] | None" = None
) -> Recorded:
    require_recorder(user)
    confirm(user, consent)
    checked = _scan_from(scan) if scan else None
    with transaction.atomic():
        batch = _Batch(user)
        batch.add(entry)
        if checked and not batch.permits:
            raise refusal("scan", _("A scan needs a new permit to belong to."))
        recorded = batch.save()
        if checked:
            PLANS.carry_out(user, recorded.permits[0], "attach-scan", scan=checked)
    return recorded


def record_table(user: User, file: "File[bytes]", consent: Consent) -> Recorded:
    """A permit that is already on record, just as the table has it, is passed over."""
    require_recorder(user)
    confirm(user, consent)
    table = read_table(file.read(MAX_FILE_BYTES + 1))
    rows, problems = listed_in(table), list[Problem]()
    with transaction.atomic():
        batch = _Batch(user)
        for listed in rows:
            try:
                batch.add(listed.entry())
            except InputError as error:
                problems += map(listed.placed, error.problems)
                if len(problems) >= MAX_PROBLEMS:
                    break
        if problems:
            raise InputError(problems)
        return batch.save([each.render(translated) for each in table.warnings])


def attach_scan(user: User, permit: Submission, scan: "File[bytes]", consent: Consent) -> None:
    PLANS.require_party(user, permit, "attach-scan")
    PLANS.decide(user, permit, "attach-scan", consent, scan=_scan_from(scan))


def _scan_from(file: "File[bytes]") -> Scan:
    try:
        [paper] = checked_papers([file])
    except InputError as error:
        raise InputError([Problem("scan", error.problems[0].cause)]) from None
    content = paper.file.read()
    stored = ContentFile(content, paper.file.name)
    return Scan(sha256=sha256(content), media_type=paper.media_type, file=stored)


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


class _Batch:
    """Checks entries against the register and each other, then stores them in a few queries."""

    def __init__(self, user: User) -> None:
        self.user, self.already_there = user, 0
        self.permits: list[_Permit] = []
        self._new_operators: list[Organisation] = []
        self._new_facilities: list[Facility] = []
        # This lock puts two imports in turn, and the next one keeps decisions out meanwhile.
        towns = list(Municipality.objects.select_for_update(no_key=True).order_by("pk"))
        facilities = Facility.objects.select_for_update(of=["self"], no_key=True).order_by("pk")
        self._towns = {_folded(name): t for t in towns for name in (t.name, t.name_ka) if name}
        self._codes = set(Substance.objects.values_list("code", flat=True))
        self._at: dict[tuple[str, int], list[Facility]] = defaultdict(list)
        known = {each.pk: each for each in facilities.select_related("operator")}
        for each in known.values():
            self._at[_folded(each.name), each.municipality_id].append(each)
        unclaimed = Organisation.objects.filter(
            kind=Organisation.Kind.OPERATOR, confirmed_at=None, memberships=None
        )
        self._operators = {each.code or _folded(each.name): each for each in unclaimed}
        # By the object's identity, since a new facility has no key yet.
        self._terms: dict[int, list[tuple[date, date, str]]] = defaultdict(list)
        self._numbers: dict[tuple[str, str, int], str] = {}
        for plan in Submission.objects.ever_approved().select_related("paper"):
            if plan.valid_from and plan.last_day_in_force:
                term = (plan.valid_from, plan.last_day_in_force, plan.number)
                self._terms[id(known[plan.facility_id])].append(term)
                if plan.is_on_paper:
                    key = (plan.paper.number, _folded(plan.name), plan.municipality_id)
                    self._numbers[key] = plan.paper.content_json

    def add(self, entry: PaperEntry) -> None:
        content = entry.permit()
        town = self._towns.get(_folded(entry.municipality))
        if town is None:
            cause = _("There is no municipality {name}.")
            raise refusal("municipality", cause, name=entry.municipality)
        seat = access.seat_over(self.user, town, Role.SIGN)
        if seat is None:
            raise refusal("municipality", _("This lies outside your authority's territory."))
        position = self._position(entry, town)
        if content is None:
            self._facility(entry, town, position)
            return
        key = (content.number, _folded(entry.facility), town.pk)
        if key in self._numbers:
            if self._numbers[key] != content.model_dump_json():
                cause = _("This permit is on record with other figures. Strike that entry first.")
                raise refusal("number", cause)
            self.already_there += 1
            return
        facility = self._facility(entry, town, position)
        self._check(content, facility)
        self._terms[id(facility)].append((content.valid_from, content.valid_until, content.number))
        self.permits.append(_Permit(content, facility, position, seat))

    def _position(self, entry: PaperEntry, town: Municipality) -> tuple[float, float] | None:
        if entry.longitude is None or entry.latitude is None:
            return None
        position = (entry.longitude, entry.latitude)
        if (km := distance_km(position, (town.longitude, town.latitude))) > _FARTHEST_FROM_SEAT_KM:
            cause = _("This point is {km:.0f} km from {town}. Check both coordinates.")
            raise refusal("latitude", cause, km=km, town=str(town))
        return position

    def _check(self, content: PaperContent, facility: Facility) -> None:
        if content.valid_from > anniversary(today(), 1):
            raise refusal("valid_from", _("This is over a year ahead. Check the year."))
        for row, limit in enumerate(content.limits):
            if limit.code not in self._codes:
                cause = _("{code} is not in the catalogue. Correct it, or add it there first.")
                raise refusal(f"limits[{row}].code", cause, code=limit.code)
        for first, last, number in self._terms[id(facility)]:
            if content.valid_from <= last and first <= content.valid_until:
                cause = _(
                    "The facility has {number} in force from {first} to {last}. "
                    "End the earlier permit on the day before the later one starts."
                )
                raise refusal("valid_from", cause, number=number, first=str(first), last=str(last))

    def _facility(
        self, entry: PaperEntry, town: Municipality, position: tuple[float, float] | None
    ) -> Facility:
        """An account's facility is taken only if the account is confirmed and its code agrees."""
        namesakes = self._at[_folded(entry.facility), town.pk]
        key = entry.operator_code or _folded(entry.operator)
        operator = self._operators.get(key)
        for each in namesakes:
            is_account = each.operator.confirmed_at and each.operator.code == key
            if is_account or (operator is not None and each.operator == operator):
                return each
        if operator is None:
            operator = self._operators[key] = Organisation(
                kind=Organisation.Kind.OPERATOR, name=entry.operator, code=entry.operator_code
            )
            self._new_operators.append(operator)
        facility = Facility(name=entry.facility, operator=operator, municipality=town)
        facility.longitude, facility.latitude = position or (None, None)
        namesakes.append(facility)
        self._new_facilities.append(facility)
        return facility

    def save(self, warnings: Sequence[str] = ()) -> Recorded:
        Organisation.objects.bulk_create(self._new_operators, _BATCH)
        Facility.objects.bulk_create(self._new_facilities, _BATCH)
        empty = PlanContent().model_dump(mode="json")
        Plan.objects.bulk_create(
            (Plan(facility=e, data=empty) for e in self._new_facilities), _BATCH
        )
        submissions = Submission.objects.bulk_create(map(_submission, self.permits), _BATCH)
        papers, limits, events = [], [], []
        for permit, submission in zip(self.permits, submissions, strict=True):
            text = permit.content.model_dump_json()
            papers.append(
                PaperPermit(
                    submission=submission,
                    number=permit.content.number,
                    content_json=text,
                    is_located=permit.position is not None,
                )
            )
            limits += [
                Limit(submission=submission, **dict(each), share_limit=1)
                for each in permit.content.granted.totals
            ]
            events.append(event := Event(submission=submission))
            details = {"paper_sha256": sha256(text), "holder": permit.facility.operator_id}
            PLANS.fill(event, RECORD, permit.seat, "", details)
        PaperPermit.objects.bulk_create(papers, _BATCH)
        Limit.objects.bulk_create(limits, _BATCH)
        append_all(events)
        return Recorded(len(self._new_facilities), submissions, self.already_there, list(warnings))


def _submission(permit: _Permit) -> Submission:
    facility, content = permit.facility, permit.content
    town, began = facility.municipality, datetime.combine(content.valid_from, time(), TBILISI)
    longitude, latitude = permit.position or (town.longitude, town.latitude)
    return Submission(
        facility=facility,
        name=facility.name,
        municipality=town,
        region=town.region,
        longitude=longitude,
        latitude=latitude,
        submitted_at=began,
        stage=State.APPROVED,
        stage_since=began,
        valid_from=content.valid_from,
        valid_until=content.valid_until,
        version=1,
    )
