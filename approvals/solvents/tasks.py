"""Reminders of the solvent reports that are owed."""

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from approvals.solvents.models import Schedule
from calculations.messages import message
from portal.celery import every
from portal.notices.actions import notify
from portal.plans.people import filers_of, regulators_of

_MOST_TOLD = 3  # a schedule that starts years ago must not flood anybody


@every(3600)
def remind_of_solvent_reports() -> None:
    """Once when a period ends, and once more, with the authority, when its report is late."""
    for schedule in Schedule.objects.select_related("facility__municipality"):
        facility = schedule.facility
        for owed in schedule.owed[-_MOST_TOLD:]:
            people, text = (
                set(filers_of(facility)),
                _("{facility}: a solvent report is due by {day}"),
            )
            if owed.is_late:
                people |= set(regulators_of(facility))
                text = _("{facility}: a solvent report was due by {day}")
            with transaction.atomic():
                notify(
                    people,
                    f"solvents:{facility.pk}:{owed.first_day}:{owed.is_late}",
                    message(text, facility=facility.name, day=str(owed.due_on)),
                    reverse("solvents", args=[facility.pk]),
                )
