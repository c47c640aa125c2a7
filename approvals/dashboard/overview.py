"""The dashboard's figures. Each is counted with the same condition as the list that it opens."""

import statistics
from typing import Any

from django.core.cache import cache
from django.db.models import Avg, Count, Exists, F, Max, OuterRef, QuerySet, Sum
from django.db.models.functions import Floor

from approvals.workflow.filters import DECIDED, EXPIRING, IN_FORCE, ON_PAPER, selection
from approvals.workflow.models import Limit, State, Submission
from calculations.records import Record
from portal.accounts.access import require_regulator, territories_of
from portal.accounts.models import User
from portal.core.clock import today
from portal.core.digests import digest_of
from portal.filings.models import ChainHead
from portal.plans import access
from portal.plans.models import Facility

# A decision or a new facility shows at once. An edit to a draft may take this long.
KEPT_SECONDS = 300
MOST_SINGLE_MARKS = 500


class Mark(Record):
    """Facilities at one place on the map."""

    longitude: float
    latitude: float
    count: int
    covered: bool
    name: str


class Overview(Record):
    in_force: int
    expiring: int
    uncovered: int
    decided: int
    median_days_to_decide: float | None
    states: dict[str, dict[str, int]]  # by region, then by state
    tonnes: dict[str, dict[str, float]]  # by substance, then by region
    marks: list[Mark]
    on_paper: int = 0  # of those in force


def overseen_facilities(user: User) -> QuerySet[Facility]:
    """With `covered`: whether a plan is in force today."""
    in_force = Submission.objects.in_force(today()).filter(facility=OuterRef("pk"))
    return Facility.objects.filter(access.overseen(user)).annotate(covered=Exists(in_force))


def uncovered(facilities: QuerySet[Facility]) -> QuerySet[Facility]:
    return facilities.filter(operating=True, covered=False)  # type: ignore[misc]


def overview_for(user: User) -> Overview:
    require_regulator(user)
    key = digest_of(
        [
            sorted(territories_of(user)),
            today().isoformat(),
            ChainHead.objects.values_list("hash", flat=True).first(),
            Facility.objects.aggregate(newest=Max("pk")),
        ]
    )
    kept = cache.get_or_set(f"overview:{key}", lambda: _count(user).model_dump_json(), KEPT_SECONDS)
    return Overview.model_validate_json(kept or "")


def _count(user: User) -> Overview:
    plans = Submission.objects.filter(access.overseen(user, "facility__"))
    facilities = overseen_facilities(user)
    waits = plans.filter(selection(DECIDED)).values_list("submitted_at", "stage_since")
    days = [(decided - submitted).total_seconds() / 86_400 for submitted, decided in waits]
    by_state = {state: Count("pk", filter=selection(state)) for state in State.values}
    return Overview(
        in_force=plans.filter(selection(IN_FORCE)).count(),
        on_paper=plans.filter(selection(ON_PAPER)).count(),
        expiring=plans.filter(selection(EXPIRING)).count(),
        uncovered=uncovered(facilities).count(),
        decided=len(days),
        median_days_to_decide=statistics.median(days) if days else None,
        states={
            row["region"]: {state: row[state] for state in by_state}  # type: ignore[literal-required]
            for row in plans.values("region").annotate(**by_state).order_by("region")
        },
        tonnes=_tonnes(plans.filter(selection(IN_FORCE))),
        marks=_marks(facilities.exclude(latitude=None)),
    )


def _tonnes(in_force: QuerySet[Submission]) -> dict[str, dict[str, float]]:
    limits = Limit.objects.filter(submission__in=in_force)
    found: dict[str, dict[str, float]] = {}
    for code, region, total in limits.values_list("code", "submission__region").annotate(
        total=Sum("t_year")
    ):
        found.setdefault(code, {})[region] = total
    return dict(sorted(found.items(), key=lambda item: -sum(item[1].values())))


def _marks(facilities: QuerySet[Facility]) -> list[Mark]:
    """One mark a facility, or where they are too many, one for each fifth of a degree."""
    cells = 10_000 if facilities.count() <= MOST_SINGLE_MARKS else 5

    def grouped(covered: bool) -> Any:
        # As a filter the database joins once, where as a column it would ask for each facility.
        return (
            facilities.filter(covered=covered)  # type: ignore[misc]
            .values(column=Floor(F("longitude") * cells), row=Floor(F("latitude") * cells))
            .annotate(x=Avg("longitude"), y=Avg("latitude"), count=Count("pk"), first=Max("name"))
            .order_by("column", "row")
        )

    return [
        Mark(
            longitude=each["x"],
            latitude=each["y"],
            count=each["count"],
            covered=covered,
            name=each["first"] if each["count"] == 1 else "",
        )
        for covered in (True, False)
        for each in grouped(covered)
    ]
