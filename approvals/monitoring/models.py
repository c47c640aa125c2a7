from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from approvals.monitoring.content import StackTestContent
from approvals.workflow.models import Submission
from calculations.emissions.stack_tests.results import ResultProtocol, derive_results
from portal.accounts.models import Organisation, User
from portal.core.append_only import AppendOnly
from portal.core.digests import canonical_json
from portal.credentials.models import Credential
from portal.documents.models import Document
from portal.filings.models import BaseEvent
from portal.plans.models import Facility


class Verdict(models.TextChoices):
    WITHIN = "within", _("Within the limit")
    EXCEEDS = "exceeds", _("Exceeds the limit")
    UNLISTED = "unlisted", _("Not listed in the plan")
    NO_PLAN = "no_plan", _("No plan in force")
    NOT_FOUND = "not_found", _("Not detected")
    UNJUDGED = "unjudged", _("The paper permit limits only the whole facility")


ALARMS = (Verdict.EXCEEDS, Verdict.UNLISTED, Verdict.NO_PLAN)


class StackTestQuerySet(models.QuerySet["StackTest"]):
    def standing(self) -> Self:
        return self.filter(signed_at__isnull=False, withdrawn_at=None)

    def alarming(self) -> Self:
        alarms = Comparison.objects.filter(test=models.OuterRef("pk"), verdict__in=ALARMS)
        return self.standing().filter(models.Exists(alarms))

    def for_lists(self) -> Self:
        return self.select_related("facility", "laboratory").prefetch_related("comparisons")


class StackTest(models.Model):
    """A draft until it is signed. After that it can only be withdrawn."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SIGNED = "signed", _("Signed")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Purpose(models.TextChoices):
        OWN = "own", _("The operator's own test")
        CONTROL = "control", _("Control test")

    facility = models.ForeignKey(Facility, models.PROTECT, "stack_tests")
    laboratory = models.ForeignKey(Organisation, models.PROTECT, "+")
    client = models.ForeignKey(Organisation, models.PROTECT, "+")
    purpose = models.CharField(max_length=7, choices=Purpose)
    content_json = models.TextField()
    # Copied from the content, for lists.
    source = models.CharField(max_length=20)
    measured_on = models.DateField()

    signed_at = models.DateTimeField(null=True)
    signed_by = models.ForeignKey(User, models.PROTECT, "+", null=True)
    credential = models.ForeignKey(Credential, models.PROTECT, "+", null=True)
    submission = models.ForeignKey(Submission, models.PROTECT, "+", null=True)
    measurement_protocol = models.OneToOneField(
        Document, models.PROTECT, related_name="measured_test", null=True
    )
    test_protocol = models.OneToOneField(
        Document, models.PROTECT, related_name="reported_test", null=True
    )
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)

    objects = StackTestQuerySet.as_manager()

    class Meta:
        ordering = ["-measured_on", "-pk"]
        indexes = [models.Index(fields=["measured_on", "id"])]

    def __str__(self) -> str:
        return f"{self.number} {self.facility}, {self.source}"

    def get_absolute_url(self) -> str:
        return reverse("stack-test", args=[self.pk])

    @property
    def number(self) -> str:
        return f"ST-{self.pk:05}"

    @property
    def state(self) -> str:
        return "withdrawn" if self.withdrawn_at else "signed" if self.signed_at else "draft"

    @cached_property
    def content(self) -> StackTestContent:
        return StackTestContent.model_validate_json(self.content_json)

    @cached_property
    def results(self) -> ResultProtocol:
        return derive_results(self.content)

    @property
    def alarms(self) -> list["Comparison"]:
        return [each for each in self.comparisons.all() if each.is_alarm]

    @property
    def comparisons_json(self) -> str:
        """The verdicts as they are stored, for the chain."""
        columns = ("code", "g_s", "limit_g_s", "verdict", "uncertainty_pct", "uncertain", "starred")
        return canonical_json(list(self.comparisons.values_list(*columns)))


class StackTestEvent(BaseEvent):
    filing = models.ForeignKey(StackTest, models.PROTECT, "events")


class Comparison(AppendOnly):
    """One substance of a signed test against the limit in force on its day."""

    test = models.ForeignKey(StackTest, models.PROTECT, "comparisons")
    code = models.CharField(max_length=50)
    g_s = models.FloatField()
    limit_g_s = models.FloatField(null=True)
    verdict = models.CharField(max_length=9, choices=Verdict, db_index=True)
    uncertainty_pct = models.FloatField(null=True)
    # The result could lie on either side of the limit.
    uncertain = models.BooleanField(default=False)
    # A reading was below the limit of quantification, so `g_s` is an upper bound.
    starred = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["test", "code"], name="compared_once")]

    def __str__(self) -> str:
        return f"{self.code}: {self.get_verdict_display()}"

    @property
    def is_alarm(self) -> bool:
        return self.verdict in ALARMS
