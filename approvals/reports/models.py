from datetime import date

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from approvals.reports.account import Account, Verdict, gravest
from approvals.reports.content import Entries
from approvals.reports.deadlines import decision_deadline
from portal.catalogue.models import Municipality
from portal.documents.models import Document
from portal.filings.models import BaseEvent
from portal.plans.models import Facility


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    WITH_REGION = "with_region", _("With the republic's agency")
    WITH_MINISTRY = "with_ministry", _("With the ministry")
    APPROVED = "approved", _("Approved")
    RETURNED = "returned", _("Returned")
    SUPERSEDED = "superseded", _("Superseded")


UNDER_REVIEW = (State.WITH_REGION, State.WITH_MINISTRY)
STANDING = (*UNDER_REVIEW, State.APPROVED)


class Report(models.Model):
    """One version of a facility's report for a year. Its signature freezes it."""

    facility = models.ForeignKey(Facility, models.PROTECT, "reports")
    year = models.PositiveSmallIntegerField()
    version = models.PositiveIntegerField()
    state = models.CharField(max_length=13, choices=State, default=State.DRAFT)
    entries_json = models.TextField(default="{}")

    # As signed, so that later edits to the facility or its plans change nothing here.
    name = models.CharField(max_length=200)
    municipality = models.ForeignKey(Municipality, models.PROTECT, "+")
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    operator_name = models.CharField(max_length=200, blank=True)
    account_json = models.TextField(blank=True)
    verdict = models.CharField(max_length=8, choices=Verdict, blank=True)
    submitted_at = models.DateTimeField(null=True)
    document = models.OneToOneField(
        Document, models.PROTECT, related_name="annual_report", null=True
    )

    # Not signed: `outdating.py` keeps it in line with the record.
    is_outdated = models.BooleanField(default=False)

    class Meta:
        ordering = ["-year", "-pk"]
        indexes = [models.Index(fields=["year", "state"])]
        constraints = [
            models.UniqueConstraint(fields=["facility", "year", "version"], name="report_versions"),
            *(
                models.UniqueConstraint(
                    fields=["facility", "year"], condition=Q(state__in=states), name=name
                )
                for name, states in (
                    ("one_draft_report", ["draft"]),
                    ("one_report_under_review", ["with_region", "with_ministry"]),
                    ("one_approved_report", ["approved"]),
                )
            ),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}, {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @property
    def number(self) -> str:
        return f"AR-{self.pk:05}"

    @property
    def is_draft(self) -> bool:
        return self.state == State.DRAFT

    @property
    def present_verdict(self) -> Verdict | None:
        """A signed excess stands until it is corrected. Nothing milder outlives its grounds."""
        if not self.verdict:
            return None
        signed = Verdict(self.verdict)
        return gravest({signed, Verdict.OUTDATED}) if self.is_outdated else signed

    @property
    def decide_by(self) -> date | None:
        return decision_deadline(self.year) if self.state in UNDER_REVIEW else None

    @property
    def versions(self) -> models.QuerySet["Report"]:
        return Report.objects.filter(facility=self.facility_id, year=self.year)

    @cached_property
    def entries(self) -> Entries:
        return Entries.model_validate_json(self.entries_json)

    @cached_property
    def signed_account(self) -> Account:
        return Account.model_validate_json(self.account_json)


class ReportEvent(BaseEvent):
    filing = models.ForeignKey(Report, models.PROTECT, "events")


class Emission(models.Model):
    """One substance of an approved report, copied so that the database can search and add them."""

    report = models.ForeignKey(Report, models.PROTECT, "emissions")
    year = models.PositiveSmallIntegerField()
    municipality = models.ForeignKey(Municipality, models.PROTECT, "+")
    code = models.CharField(max_length=50)
    t_year = models.FloatField()
    limit_t_year = models.FloatField(null=True)
    verdict = models.CharField(max_length=8, choices=Verdict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "code"], name="emitted_once")]
        indexes = [models.Index(fields=["year", "municipality", "code"])]

    def __str__(self) -> str:
        return f"{self.code}, {self.year}"


class MunicipalTotal(models.Model):
    """The sum of a municipality's emissions. National totals read these, and no facility's row."""

    year = models.PositiveSmallIntegerField()
    municipality = models.ForeignKey(Municipality, models.PROTECT, "+")
    code = models.CharField(max_length=50)
    t_year = models.FloatField()
    limit_t_year = models.FloatField(null=True)
    facilities = models.PositiveIntegerField()
    exceeding = models.PositiveIntegerField()
    unjudged = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["year", "municipality", "code"], name="summed_once")
        ]
        indexes = [models.Index(fields=["code", "year"])]

    def __str__(self) -> str:
        return f"{self.code}, {self.year}"
