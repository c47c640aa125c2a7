import uuid
from collections.abc import Sequence
from datetime import date
from typing import Any, Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from approvals.workflow.paper_content import PaperContent
from calculations.dispersion.result import Result, stored_result
from portal.accounts.models import Organisation, Territory, User
from portal.catalogue.models import REPUBLICS, Municipality, Region
from portal.core.append_only import AppendOnly
from portal.core.clock import DAY, TBILISI, today
from portal.documents.models import Document
from portal.filings.models import BaseEvent
from portal.plans.changes import Trigger
from portal.plans.limits import PlanLimits, TemporaryTotal, YearLimit, temporary_totals_on
from portal.plans.models import Facility
from portal.plans.snapshot import Snapshot, stored_snapshot


class State(models.TextChoices):
    WITH_REGION = "with_region", _("With the republic's agency")
    WITH_MINISTRY = "with_ministry", _("With the ministry")
    APPROVED = "approved", _("Approved")
    RETURNED = "returned", _("Returned")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    ANNULLED = "annulled", _("Annulled")
    EXPIRED = "expired", _("Expired")
    SUPERSEDED = "superseded", _("Superseded")


UNDER_REVIEW = (State.WITH_REGION, State.WITH_MINISTRY)


def in_state(state: str, day: date) -> Q:
    """The database's reading of `Submission.state_on`."""
    approved, ended = Q(stage=State.APPROVED), Q(ends_on__isnull=False, ends_on__lte=day)
    match state:
        case State.APPROVED:
            return approved & ~ended & Q(valid_until__gte=day)
        case State.EXPIRED:
            return approved & ~ended & Q(valid_until__lt=day)
        case State.ANNULLED | State.SUPERSEDED:
            return approved & ended & Q(ends_as=state)
    return Q(stage=state)


def temporary_tonnes(temporary_totals: Sequence[Any], day: date) -> dict[str, float]:
    """From a submission's column: the yearly amounts that stand in for its limits on the day."""
    steps = [TemporaryTotal.model_validate(each) for each in temporary_totals]
    return {code: each.t_year for code, each in temporary_totals_on(day, steps).items()}


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def under_review(self) -> Self:
        return self.filter(stage__in=UNDER_REVIEW)

    def filed(self) -> Self:
        """Filed through the portal, and so with a copy of record and a result."""
        return self.filter(document__isnull=False)

    def on_paper(self) -> Self:
        return self.filter(document=None)

    def ever_approved(self) -> Self:
        return self.filter(stage=State.APPROVED)

    def standing(self, day: date) -> Self:
        """In force on the day, or approved to start later."""
        return self.filter(in_state(State.APPROVED, day))

    def in_force(self, day: date) -> Self:
        return self.standing(day).filter(valid_from__lte=day)


class Submission(models.Model):
    """Where a filed plan stands. What was filed is its `filing`, and how it got here its events.

    A permit that was granted on paper has a `paper` in place of the filing and the document.
    """

    facility = models.ForeignKey(Facility, models.PROTECT, "submissions")
    # Not guessable, since the document's QR code carries it before the plan is public.
    reference = models.UUIDField(default=uuid.uuid4, unique=True)
    document = models.OneToOneField(Document, models.PROTECT, related_name="submission", null=True)

    # As filed, so that later edits to the facility change nothing here.
    name = models.CharField(max_length=200)
    municipality = models.ForeignKey(Municipality, models.PROTECT, "+")
    region = models.CharField(max_length=20, choices=Region)
    latitude = models.FloatField()
    longitude = models.FloatField()
    submitted_at = models.DateTimeField()
    # The day by which the last promised device must work. Until then some rates are temporary.
    temporary_until = models.DateField(null=True)
    # Copied from the filing, so that totals and searches need not open it.
    temporary_totals = models.JSONField(default=list, db_default=[])
    address = models.TextField(default="", db_default="")

    # The outcome of the review. It stays `approved` for good: the dates say the rest.
    stage = models.CharField(max_length=13, choices=State)
    stage_since = models.DateTimeField()
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    ends_on = models.DateField(null=True)  # the first day out of force, if the term is cut short
    ends_as = models.CharField(max_length=13, choices=State, blank=True)
    renews = models.ForeignKey("self", models.PROTECT, "renewals", null=True)
    annulment_sought = models.BooleanField(default=False)
    # Counts the events, so that a decision taken on an outdated view is refused.
    version = models.PositiveIntegerField(default=0)

    assignee = models.ForeignKey(User, models.SET_NULL, "+", null=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["facility"],
                condition=Q(stage__in=["with_region", "with_ministry"]),
                name="one_under_review",
            ),
            models.CheckConstraint(
                condition=Q(stage="approved", valid_from__lte=F("valid_until"))
                & Q(valid_from__isnull=False, valid_until__isnull=False)
                | ~Q(stage="approved") & Q(valid_from=None, valid_until=None, ends_on=None),
                name="only_approved_plans_have_a_term",
            ),
        ]
        indexes = [
            models.Index(fields=["stage", "stage_since"]),
            models.Index(fields=["stage", "valid_until"]),
            models.Index(fields=["name", "id"]),
            models.Index(fields=["latitude", "longitude"]),
            models.Index(
                fields=["id"], condition=Q(annulment_sought=True), name="annulment_sought"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.number})"

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])

    @property
    def number(self) -> str:
        return f"TLVE-{self.pk:05}"

    @property
    def is_on_paper(self) -> bool:
        return self.document_id is None

    @property
    def signed_plan(self) -> Document:
        assert self.document is not None, "A paper permit has no document."
        return self.document

    @property
    def granted(self) -> PlanLimits:
        return self.paper.content.granted if self.is_on_paper else self.filing.snapshot.granted

    @property
    def submitted_on(self) -> date:
        """For a paper permit, the first day of its term."""
        return self.submitted_at.astimezone(TBILISI).date()

    @property
    def republic(self) -> str:
        return self.region if self.region in REPUBLICS else ""

    @property
    def route(self) -> list[str]:
        return [each for each in (self.republic, Territory.NATIONAL) if each]

    @property
    def held_by(self) -> str:
        """The territory whose authority has to decide now, if any."""
        holders: dict[str, str] = {
            State.WITH_REGION: self.republic,
            State.WITH_MINISTRY: Territory.NATIONAL,
        }
        return holders.get(self.stage, "")

    @cached_property
    def previous(self) -> "Submission | None":
        return self.facility.submissions.filed().filter(pk__lt=self.pk).order_by("pk").last()

    def state_on(self, day: date) -> State:
        if self.ends_on is not None and day >= self.ends_on:
            return State(self.ends_as)
        if self.valid_until is not None and day > self.valid_until:
            return State.EXPIRED
        return State(self.stage)

    @property
    def state(self) -> State:
        return self.state_on(today())

    def is_in_force_on(self, day: date) -> bool:
        has_begun = self.valid_from is not None and self.valid_from <= day
        return has_begun and self.state_on(day) is State.APPROVED

    @property
    def is_in_force(self) -> bool:
        return self.is_in_force_on(today())

    @property
    def last_day_in_force(self) -> date | None:
        """None for a plan that was never approved, or that ended before it began."""
        if self.ends_on is None or self.valid_from is None:
            return self.valid_until
        return self.ends_on - DAY if self.ends_on > self.valid_from else None

    @property
    def limits_by_year(self) -> list[YearLimit]:
        if self.valid_from is None or self.last_day_in_force is None:
            return []
        return self.granted.by_year(self.valid_from, self.last_day_in_force)

    @property
    def days_waiting(self) -> int:
        return (timezone.now() - self.stage_since).days


class Filing(AppendOnly):
    """The copy of record. It is kept as text, because a JSON column would respell it."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="filing")
    snapshot_json = models.TextField()
    snapshot_sha256 = models.CharField(max_length=64)
    result_json = models.TextField()
    result_sha256 = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.snapshot_sha256

    @cached_property
    def snapshot(self) -> Snapshot:
        return stored_snapshot(self.snapshot_json)

    @cached_property
    def result(self) -> Result:
        return stored_result(self.result_json)


class PaperPermit(AppendOnly):
    """What an authority copied from a permit that was granted outside the portal."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="paper")
    number = models.CharField(max_length=60, db_index=True)
    content_json = models.TextField()
    # Without coordinates the submission stands at its municipality's seat.
    is_located = models.BooleanField()

    def __str__(self) -> str:
        return self.number

    @cached_property
    def content(self) -> PaperContent:
        return PaperContent.model_validate_json(self.content_json)


class Scan(AppendOnly):
    """A picture of a paper permit. The newest is shown."""

    submission = models.ForeignKey(Submission, models.PROTECT, "scans")
    sha256 = models.CharField(max_length=64)
    media_type = models.CharField(max_length=20)
    file = models.FileField(upload_to="scans", max_length=200)

    def __str__(self) -> str:
        return self.sha256

    def read(self) -> bytes:
        with self.file.open("rb") as file:
            return file.read()


class Limit(AppendOnly):
    """A row of Annex 10, copied from the filing so that the database can add and search them."""

    submission = models.ForeignKey(Submission, models.PROTECT, "limits")
    code = models.CharField(max_length=10, db_index=True)
    g_s = models.FloatField()
    t_year = models.FloatField()
    tlvc = models.FloatField(null=True)
    share = models.FloatField(null=True)
    share_limit = models.FloatField()

    class Meta:
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["submission", "code"], name="one_limit")]

    def __str__(self) -> str:
        return self.code


class Event(BaseEvent):
    """The first release fixed this table's columns and its hash."""

    submission = models.ForeignKey(Submission, models.PROTECT, "events")
    user = models.ForeignKey(User, models.PROTECT, "+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, "+")
    letter = models.OneToOneField(Document, models.PROTECT, related_name="event", null=True)

    @property
    def filing(self) -> Submission:
        return self.submission

    @property
    def subject(self) -> int:
        return self.submission_id

    def hashed_values(self) -> list[object]:
        return [*super().hashed_values(), self.letter_id]

    @property
    def change(self) -> Trigger | None:
        return Trigger(self.details["change"]) if "change" in self.details else None

    @property
    def effective_on(self) -> date | None:
        """The first day out of force, if the event ends the plan."""
        return self._day("effective_on")

    @property
    def transferred_on(self) -> date | None:
        """Release 1.0 dated a transfer by its acceptance."""
        return self._day("transferred_on") or (
            self.day if self.action == "accept-transfer" else None
        )

    @property
    def day(self) -> date:
        return self.at.astimezone(TBILISI).date()

    @property
    def records(self) -> str:
        """The action whose fact this states, which for a correction is the mistaken entry's."""
        return self.details.get("corrects", self.action)

    def _day(self, name: str) -> date | None:
        day = self.details.get(name)
        return date.fromisoformat(day) if day else None


class TransferOffer(models.Model):
    """A notice of transfer (Art. 4.10) that waits for the new holder."""

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="offer")
    new_holder = models.ForeignKey(Organisation, models.PROTECT, "offers")
    notice = models.TextField()
    effective_on = models.DateField(null=True)  # by default the day on which it is accepted

    def __str__(self) -> str:
        return f"{self.submission} → {self.new_holder}"


class Proposal(models.Model):
    """A decision that a reviewer has prepared for a signatory. Only its authority sees it."""

    submission = models.ForeignKey(Submission, models.CASCADE, "proposals")
    territory = models.CharField(max_length=8, choices=Territory)
    author = models.ForeignKey(User, models.PROTECT, "+")
    action = models.CharField(max_length=20)
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "territory"], name="one_proposal")
        ]

    def __str__(self) -> str:
        return f"{self.submission}: {self.action}"


class Comment(AppendOnly):
    """A reviewer's remark on a section, or an answer to one."""

    submission = models.ForeignKey(Submission, models.PROTECT, "comments")
    section = models.CharField(max_length=20)
    answers = models.ForeignKey("self", models.PROTECT, "replies", null=True)
    author = models.ForeignKey(User, models.PROTECT, "+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, "+")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text[:80]
