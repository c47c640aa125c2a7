from django.db import models
from django.utils.functional import cached_property

from portal.accounts.models import Organisation, User
from portal.catalogue.models import Municipality
from portal.core import clock
from portal.core.append_only import AppendOnly
from portal.plans.odour.standards import Standards


class Ruling(AppendOnly):
    """A municipality's standards as an authority set them. The latest ruling is in force."""

    municipality = models.ForeignKey(Municipality, models.PROTECT, "odour_rulings")
    data = models.JSONField()
    authority = models.ForeignKey(Organisation, models.PROTECT, "+")
    made_by = models.ForeignKey(User, models.PROTECT, "+")
    made_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.municipality)

    @cached_property
    def standards(self) -> Standards:
        return Standards.model_validate(self.data)


def rulings_in_force() -> models.QuerySet[Ruling]:
    latest = Ruling.objects.values("municipality").annotate(latest=models.Max("pk"))
    rulings = Ruling.objects.filter(pk__in=latest.values("latest"))
    return rulings.select_related("municipality", "authority").order_by("municipality__name")


def standards_in(municipality: Municipality) -> Standards:
    ruling = municipality.odour_rulings.first()
    return ruling.standards if ruling else Standards()
