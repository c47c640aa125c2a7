"""Counting the country in slices of facilities, so that a decision recounts only its own slice."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Case, Count, Exists, F, Max, OuterRef, QuerySet, Sum, When
from django.db.models.functions import Floor

from approvals.workflow.filters import DECIDED, EXPIRING, IN_FORCE, ON_PAPER, selection
from approvals.workflow.models import Limit, State, Submission, SubmissionQuerySet, temporary_tonnes
from portal.accounts.models import User
from portal.core.clock import today
from portal.plans import access
from portal.plans.models import Facility

SLICE = 2500  # facilities, by their ids
CELLS_A_DEGREE = 5

Cell = tuple[bool, int, int]  # covered, column, row


@dataclass
class Tally:
    """Figures that add up over slices."""

    totals: Counter[str] = field(default_factory=Counter)
    states: Counter[tuple[str, str]] = field(default_factory=Counter)  # by region and state
    tonnes: dict[tuple[str, str], float] = field(default_factory=dict)  # by substance and region
    days_to_decide: list[float] = field(default_factory=list)
    # The facilities' number, the sums of their longitudes and latitudes, and one's name.
    cells: dict[Cell, tuple[int, float, float, str]] = field(default_factory=dict)

    def add(self, other: "Tally") -> None:
        self.totals.update(other.totals)
        self.states.update(other.states)
        self.days_to_decide += other.days_to_decide
        for key, tonnes in other.tonnes.items():
            self.tonnes[key] = self.tonnes.get(key, 0) + tonnes
        for cell, (count, x, y, name) in other.cells.items():
            before = self.cells.get(cell, (0, 0, 0))
            self.cells[cell] = (before[0] + count, before[1] + x, before[2] + y, name)


def overseen_facilities(user: User) -> QuerySet[Facility]:
    """With `covered`: whether a plan is in force today."""
    return _with_cover(Facility.objects.filter(access.overseen(user)), Submission.objects.all())


def _with_cover(facilities: QuerySet[Facility], plans: SubmissionQuerySet) -> QuerySet[Facility]:
    in_force = plans.in_force(today()).filter(facility=OuterRef("pk"))
    return facilities.annotate(covered=Exists(in_force))


def uncovered(facilities: QuerySet[Facility]) -> QuerySet[Facility]:
    return facilities.filter(operating=True, covered=False)  # type: ignore[misc]


def tally_of(user: User, number: int) -> Tally:
    """Each figure is counted with the same condition as the list that it opens."""
    ids = (number * SLICE, (number + 1) * SLICE - 1)
    plans = Submission.objects.filter(access.overseen(user, "facility__"), facility__pk__range=ids)
    facilities = _with_cover(Facility.objects.filter(access.overseen(user), pk__range=ids), plans)
    waits = plans.filter(selection(DECIDED)).values_list("submitted_at", "stage_since")
    wider = (IN_FORCE, ON_PAPER, EXPIRING)
    counts = {name: Count("pk", filter=selection(name)) for name in (*State.values, *wider)}
    by_region: list[Any] = list(plans.values("region").annotate(**counts).order_by())
    totals = Counter({name: sum(row[name] for row in by_region) for name in wider})
    totals["uncovered"] = uncovered(facilities).count()
    return Tally(
        totals=totals,
        states=Counter({(row["region"], s): row[s] for row in by_region for s in State.values}),
        tonnes=_tonnes(plans.filter(selection(IN_FORCE)), ids),
        days_to_decide=[(decided - filed).total_seconds() / 86_400 for filed, decided in waits],
        cells=cells_of(facilities, CELLS_A_DEGREE),
    )


def _tonnes(plans: SubmissionQuerySet, ids: tuple[int, int]) -> dict[tuple[str, str], float]:
    """By substance and region, at the rates that hold today."""
    day, in_force = today(), dict(plans.values_list("pk", "temporary_totals"))
    temporary = {pk: temporary_tonnes(steps, day) for pk, steps in in_force.items() if steps}
    # Given the ids, the database reads the slice's limits and not the whole country's.
    limits = Limit.objects.filter(
        submission__in=list(in_force), submission__facility__pk__range=ids
    )
    apart = Case(When(submission__temporary_until__isnull=False, then="submission"))
    sums = limits.annotate(apart=apart).values_list("code", "submission__region", "apart")
    tonnes: dict[tuple[str, str], float] = {}
    for code, region, pk, total in sums.annotate(total=Sum("t_year")):
        tonnes[code, region] = tonnes.get((code, region), 0) + temporary.get(pk, {}).get(
            code, total
        )
    return tonnes


def cells_of(
    facilities: QuerySet[Facility], a_degree: int
) -> dict[Cell, tuple[int, float, float, str]]:
    rows = (
        facilities.exclude(latitude=None)
        .values_list("covered", Floor(F("longitude") * a_degree), Floor(F("latitude") * a_degree))
        .annotate(count=Count("pk"), x=Sum("longitude"), y=Sum("latitude"), first=Max("name"))
        .order_by()
    )
    return {(covered, int(x), int(y)): tuple(sums) for covered, x, y, *sums in rows}
