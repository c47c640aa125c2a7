import re
from datetime import date
from decimal import Decimal
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Organisation, User
from portal.core import clock
from portal.core.append_only import AppendOnly
from portal.core.clock import DAY, today
from portal.credentials.periods import RENEWAL_WINDOW
from portal.filings.models import BaseEvent

# Wide enough for any real day, and narrow enough to add years to.
_PLAUSIBLE = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 1, 1))]


class Kind(models.TextChoices):
    LABORATORY = "laboratory", _("Laboratory's accreditation")
    JUDGE = "judge", _("Odour judge's licence")


PREFIXES: dict[str, str] = {Kind.LABORATORY: "LAB", Kind.JUDGE: "OJ"}


class Status(models.TextChoices):
    VALID = "valid", _("Valid")
    NOT_YET = "not_yet", _("Not yet issued")
    LAPSED = "lapsed", _("Lapsed")
    CANCELLED = "cancelled", _("Cancelled")


class Holding(models.Model):
    """Whose a credential is, or would be: one laboratory's or one person's."""

    laboratory = models.ForeignKey(
        Organisation, models.PROTECT, "+", null=True, blank=True, verbose_name=_("Laboratory")
    )
    person = models.ForeignKey(User, models.PROTECT, "+", null=True, blank=True)
    name = models.CharField(_("Name on the credential"), max_length=200)
    born_on = models.DateField(_("Date of birth"), null=True, blank=True, validators=_PLAUSIBLE)
    penalty_ends_on = models.DateField(
        _("Day on which a penalty ended or will end"),
        null=True,
        blank=True,
        validators=_PLAUSIBLE,
        help_text=_("Only if there was one. It bars a new credential for two years."),
    )

    class Meta:
        abstract = True

    @property
    def kind(self) -> Kind:
        return Kind.LABORATORY if self.laboratory_id else Kind.JUDGE

    @property
    def same_holder(self) -> Q:
        """A person is also known by name and birth, so that a new account escapes no bar."""
        if self.laboratory_id:
            return Q(laboratory=self.laboratory_id)
        return Q(person=self.person_id) | Q(name__iexact=self.name, born_on=self.born_on)


class CredentialQuerySet(models.QuerySet["Credential"]):
    def numbered(self, number: str) -> "Credential | None":
        """Case, spaces and leading zeros do not matter."""
        written = re.fullmatch(r"([A-Z]+)[ –-]*([0-9]{1,9})", number.strip().upper())
        found = self.filter(pk=int(written[2])).first() if written else None
        return found if written and found and PREFIXES[found.kind] == written[1] else None


class Credential(Holding):
    """Its terms are those of its granted applications. Change it through its table."""

    class State(models.TextChoices):
        ISSUED = "issued", _("Issued")
        CANCELLED = "cancelled", _("Cancelled")

    valid_until = models.DateField(db_index=True)  # of the latest term
    cancelled_on = models.DateField(null=True)  # the first day on which it does not hold
    cancelled_by = models.ForeignKey(User, models.PROTECT, "+", null=True)
    cancellation_reason = models.TextField(blank=True)

    objects = CredentialQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("credential", args=[self.number])

    @property
    def number(self) -> str:
        return f"{PREFIXES[self.kind]}-{self.pk:05}"

    @property
    def state(self) -> str:
        """What the decisions have made of it. Whether it holds on a day is its `status`."""
        return self.State.CANCELLED if self.cancelled_on else self.State.ISSUED

    @property
    def grants(self) -> list["Application"]:
        granted = (each for each in self.applications.all() if each.valid_from)
        return sorted(granted, key=lambda each: each.pk)

    @property
    def terms(self) -> list[tuple[date, date]]:
        spans = ((each.valid_from, each.valid_until) for each in self.grants)
        return sorted({(first, last) for first, last in spans if first and last})

    @property
    def renewal_opens(self) -> date:
        return self.valid_until + DAY - RENEWAL_WINDOW

    @property
    def status(self) -> Status:
        return self.status_on(today())

    def term_on(self, day: date) -> tuple[date, date] | None:
        """The term that makes it valid on the day."""
        if self.cancelled_on and day >= self.cancelled_on:
            return None
        return next((term for term in self.terms if term[0] <= day <= term[1]), None)

    def status_on(self, day: date) -> Status:
        if self.term_on(day):
            return Status.VALID
        if self.cancelled_on and day >= self.cancelled_on:
            return Status.CANCELLED
        return Status.NOT_YET if day < self.terms[0][0] else Status.LAPSED


class Purpose(models.TextChoices):
    ISSUE = "issue", _("First issue")
    RENEW = "renew", _("Renewal")
    REISSUE = "reissue", _("Reissue")
    AMEND = "amend", _("Amendment")


class Application(Holding):
    class State(models.TextChoices):
        PENDING = "pending", _("Awaits a decision")
        GRANTED = "granted", _("Granted")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    purpose = models.CharField(max_length=7, choices=Purpose)
    credential = models.ForeignKey(Credential, models.PROTECT, "applications", null=True)
    statement = models.TextField(_("Explanation"), blank=True, max_length=5000)
    excuse_ended_on = models.DateField(
        _("Day on which the hindrance ended"),
        null=True,
        blank=True,
        validators=_PLAUSIBLE,
        help_text=_("For a late renewal only, after an illness, a disaster or the like."),
    )
    applicant = models.ForeignKey(User, models.PROTECT, "+")
    applied_on = models.DateField()

    state = models.CharField(max_length=9, choices=State, default=State.PENDING, db_index=True)
    decided_on = models.DateField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, "+", null=True)
    reason = models.TextField(blank=True)
    # Once granted: the term that its certificate shows.
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    certificate = models.OneToOneField(
        "documents.Document", models.PROTECT, related_name="application", null=True
    )

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=[holder], condition=Q(state="pending"), name=f"one_application_a_{holder}"
            )
            for holder in ("laboratory", "person")
        ]

    def __str__(self) -> str:
        return f"{self.name}: {self.get_purpose_display()}"

    def get_absolute_url(self) -> str:
        return reverse("application", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING


class CredentialEvent(BaseEvent):
    filing = models.ForeignKey(Credential, models.PROTECT, "events")


class ApplicationEvent(BaseEvent):
    filing = models.ForeignKey(Application, models.PROTECT, "events")


class Paper(AppendOnly):
    """A document that supports an application."""

    application = models.ForeignKey(Application, models.PROTECT, "papers")
    name = models.CharField(max_length=200)
    media_type = models.CharField(max_length=20)
    file = models.FileField(upload_to="applications", max_length=200)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Step(models.TextChoices):
    EXAMINATION = "examination", _("Examination")
    SMELL_TEST = "smell_test", _("Smell test")
    FEE = "fee", _("Fee")


class Entry(AppendOnly):
    """A test or a payment as the keeper recorded it. The latest of each kind counts."""

    application = models.ForeignKey(Application, models.PROTECT, "entries")
    step = models.CharField(max_length=11, choices=Step)
    day = models.DateField(_("Date"), validators=_PLAUSIBLE)
    passed = models.BooleanField(_("Passed"), default=False)
    amount_gel = models.DecimalField(
        _("Amount paid, GEL"),
        max_digits=8,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    reference = models.CharField(_("Number of the certificate or receipt"), max_length=100)
    recorded_by = models.ForeignKey(User, models.PROTECT, "+")
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_step_display()} {self.reference}"


class DesignationQuerySet(models.QuerySet["Designation"]):
    def current(self) -> Self:
        return self.filter(ended_on=None, last_day__gte=today())


class Designation(models.Model):
    """The organisation that keeps the register in the ministry's place (Art. 22)."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, "+")
    designated_by = models.ForeignKey(User, models.PROTECT, "+")
    first_day = models.DateField()
    last_day = models.DateField()
    ended_on = models.DateField(null=True)

    objects = DesignationQuerySet.as_manager()

    def __str__(self) -> str:
        return str(self.organisation)
