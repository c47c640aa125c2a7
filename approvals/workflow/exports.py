"""Lists of submissions as spreadsheets."""

from datetime import date

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from approvals.workflow.models import Submission
from portal.core.clock import TBILISI, today
from portal.tables.writing import write_csv
from portal.web.pages import download


def submissions_csv(submissions: QuerySet[Submission], on: date | None = None) -> HttpResponse:
    """With each state as it is on that day, by default today."""
    day = on or today()
    header = [
        _("Number"),
        _("Facility"),
        _("Operator"),
        _("Municipality"),
        _("Region"),
        _("State"),
        _("Submitted"),
        _("First day"),
        _("Last day"),
    ]
    rows = (
        [
            each.number,
            each.name,
            str(each.facility.operator),
            str(each.municipality),
            each.get_region_display(),
            str(each.state_on(day).label),
            each.submitted_at.astimezone(TBILISI).date(),
            each.valid_from,
            each.last_day_in_force,
        ]
        for each in submissions.select_related("facility__operator", "municipality").iterator()
    )
    return download(write_csv([header, *rows]), "plans.csv", "text/csv")
