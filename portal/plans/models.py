from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Organisation, User
from portal.catalogue.models import Municipality
from portal.plans.content import PlanContent, stored_plan


class Facility(models.Model):
    name = models.CharField(_("Name of the facility"), max_length=200)
    operator = models.ForeignKey(
        Organisation, models.PROTECT, "facilities", verbose_name=_("Operator")
    )
    municipality = models.ForeignKey(
        Municipality, models.PROTECT, "facilities", verbose_name=_("Municipality")
    )
    # Copied from the plan on each save, so that lists and maps need not open every plan.
    operating = models.BooleanField(default=True, editable=False)
    latitude = models.FloatField(null=True, editable=False)
    longitude = models.FloatField(null=True, editable=False)

    class Meta:
        verbose_name = _("Facility")
        verbose_name_plural = _("Facilities")
        indexes = [models.Index(fields=["name"])]

    def __str__(self) -> str:
        return self.name


class CommissionQuerySet(models.QuerySet["Commission"]):
    def current(self) -> Self:
        return self.filter(ended_at=None)


class Commission(models.Model):
    """A consultancy (Art. 4.7) or a laboratory that may work on a facility."""

    facility = models.ForeignKey(Facility, models.CASCADE, "commissions")
    organisation = models.ForeignKey(Organisation, models.PROTECT, "commissions")
    given_by = models.ForeignKey(Organisation, models.PROTECT, "+")
    started_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)

    objects = CommissionQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "organisation", "given_by"],
                condition=Q(ended_at=None),
                name="one_current_commission",
            )
        ]

    def __str__(self) -> str:
        return f"{self.organisation}: {self.facility}"


class Plan(models.Model):
    """The facility's working copy. Change it through `portal.plans.actions`."""

    facility = models.OneToOneField(Facility, models.CASCADE, related_name="plan")
    data = models.JSONField(default=dict)
    # Typed rows that lack a cell and so cannot be in `data` yet, by table: see `unfinished.py`.
    unfinished = models.JSONField(default=dict, db_default={})
    updated_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(User, models.SET_NULL, "+", null=True)

    def __str__(self) -> str:
        return self.facility.name

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @cached_property
    def content(self) -> PlanContent:
        return stored_plan(self.data)


class Upload(models.Model):
    """A picture that a facility's plans may show. It stays, since a submission may cite it."""

    facility = models.ForeignKey(Facility, models.PROTECT, "uploads")
    sha256 = models.CharField(max_length=64, db_index=True)
    media_type = models.CharField(max_length=20)
    file = models.FileField(upload_to="drawings", max_length=200)
    is_filed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "sha256"], name="uploaded_once")]

    def __str__(self) -> str:
        return self.sha256

    def read(self) -> bytes:
        with self.file.open("rb") as file:
            return file.read()


class ImportCorrection(models.Model):
    """How an organisation has said that the columns under these very headers are to be read."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, "+")
    headers_sha256 = models.CharField(max_length=64)
    columns = models.JSONField()
    units = models.JSONField()
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "headers_sha256"], name="one_correction_of_headers"
            )
        ]

    def __str__(self) -> str:
        return f"{self.organisation}: {self.headers_sha256}"
