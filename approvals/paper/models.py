from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Organisation
from portal.filings.models import BaseEvent
from portal.plans.models import Facility


class Claim(models.Model):
    """An operator's request to take over a facility that an authority entered."""

    class State(models.TextChoices):
        SUBMITTED = "submitted", _("Submitted")
        CONFIRMED = "confirmed", _("Confirmed")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    facility = models.ForeignKey(Facility, models.PROTECT, "claims")
    claimant = models.ForeignKey(Organisation, models.PROTECT, "+")
    entered_as = models.ForeignKey(Organisation, models.PROTECT, "+")
    # Only where the claimant is not the operator on record, and took the facility over from it.
    transferred_on = models.DateField(null=True)
    state = models.CharField(max_length=9, choices=State)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "claimant"],
                condition=Q(state="submitted"),
                name="one_open_claim",
            )
        ]

    def __str__(self) -> str:
        text = gettext("{operator} claims {facility}")
        return text.format(operator=self.claimant, facility=self.facility)

    def get_absolute_url(self) -> str:
        return reverse("claim", args=[self.pk])


class ClaimEvent(BaseEvent):
    filing = models.ForeignKey(Claim, models.PROTECT, "events")
