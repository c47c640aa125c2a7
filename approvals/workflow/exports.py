"""Lists of submissions as spreadsheets."""

from datetime import date

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from approvals.workflow.holders import Holders
from approvals.workflow.models import Submission
from portal.core.clock import today
from portal.tables.writing import write_csv
from portal.web.pages import download


def submissions_csv(submissions: QuerySet[Submission], on: date | None = None) -> HttpResponse:
    """With each state as it is on that day, by default today."""
    day = on or today()
    holders = Holders(submissions.order_by().values_list("facility", flat=True))
    from_paper = _("Recorded from paper")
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
            str(holders.of(each, day)),
            str(each.municipality),
            each.get_region_display(),
            str(each.state_on(day).label),
            f"{from_paper}: {each.paper}" if each.is_on_paper else each.submitted_on,
            each.valid_from,
            each.last_day_in_force,
        ]
        for each in submissions.select_related(
            "facility__operator", "municipality", "paper"
        ).iterator()
    )
    return download(write_csv([header, *rows]), "plans.csv", "text/csv")
