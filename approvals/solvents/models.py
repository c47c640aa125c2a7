from datetime import date, timedelta
from typing import NamedTuple

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from approvals.solvents.content import ReportContent, Terms
from portal.accounts.models import User
from portal.core.clock import today
from portal.documents.models import Document
from portal.filings.models import BaseEvent
from portal.plans.models import Facility


class Owed(NamedTuple):
    first_day: date
    last_day: date
    due_on: date

    @property
    def is_late(self) -> bool:
        return self.due_on < today()


class Schedule(models.Model):
    """An authority's demand for reports. Each report keeps the limit that it was judged by."""

    facility = models.OneToOneField(Facility, models.PROTECT, related_name="solvent_schedule")
    terms_json = models.TextField()
    set_by = models.ForeignKey(User, models.PROTECT, "+")

    def __str__(self) -> str:
        return self.facility.name

    @cached_property
    def terms(self) -> Terms:
        return Terms.model_validate_json(self.terms_json)

    @property
    def owed(self) -> list[Owed]:
        """The periods that are over and that no standing report covers, earliest first."""
        standing = self.facility.solvent_reports.exclude(state=SolventReport.State.RETURNED)
        filed = set(standing.values_list("first_day", flat=True))
        return [
            Owed(first, last, last + timedelta(self.terms.due_days))
            for first, last in self.terms.ended_before(today()).items()
            if first not in filed
        ]


class SolventReport(models.Model):
    class State(models.TextChoices):
        SUBMITTED = "submitted", _("Submitted")
        ACCEPTED = "accepted", _("Receipt confirmed")
        RETURNED = "returned", _("Returned")

    facility = models.ForeignKey(Facility, models.PROTECT, "solvent_reports")
    first_day = models.DateField()
    records_json = models.TextField()
    content_json = models.TextField()
    state = models.CharField(max_length=9, choices=State)
    report = models.OneToOneField(Document, models.PROTECT, related_name="solvents", null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "first_day"],
                condition=~Q(state="returned"),
                name="one_solvent_report_a_period",
            )
        ]

    def __str__(self) -> str:
        return f"VOC-{self.pk:05} {self.facility}"

    def get_absolute_url(self) -> str:
        return reverse("solvent-report", args=[self.pk])

    @cached_property
    def content(self) -> ReportContent:
        return ReportContent.model_validate_json(self.content_json)


class SolventReportEvent(BaseEvent):
    filing = models.ForeignKey(SolventReport, models.PROTECT, "events")
