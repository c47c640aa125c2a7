"""Approved tonnes on the register's own pages."""

from typing import Any

from django.db.models import Max, QuerySet

from approvals.register.nearby import Nearby
from approvals.reports.chart import bars
from approvals.reports.models import Emission
from approvals.reports.public import summed_over
from approvals.workflow.models import Submission
from portal.catalogue.extract import extract_for


def on_entry(submission: Submission) -> dict[str, Any]:
    return _latest(Emission.objects.filter(report__facility=submission.facility_id))


def on_map(nearby: Nearby) -> dict[str, Any]:
    facilities = [each.submission.facility_id for each in nearby.plans]
    return _latest(Emission.objects.filter(report__facility__in=facilities))


def _latest(chosen: QuerySet[Emission]) -> dict[str, Any]:
    if (year := chosen.aggregate(latest=Max("year"))["latest"]) is None:
        return {}
    rows = sorted(summed_over(chosen.filter(year=year), "code"), key=lambda each: -each.t_year)
    catalogue = extract_for(each.key for each in rows)
    return {"emitted_in": year, "emitted": bars(rows, catalogue.name_of)}
