"""The dashboard's figures, kept up to date from the count of each slice of the facilities."""

import statistics
import time
from dataclasses import dataclass, field

from django.core.cache import cache
from django.db.models import F, Max

from approvals.dashboard.counting import SLICE, Tally, cells_of, tally_of
from approvals.dashboard.counting import overseen_facilities as overseen_facilities
from approvals.dashboard.counting import uncovered as uncovered
from approvals.workflow.filters import EXPIRING, IN_FORCE, ON_PAPER
from approvals.workflow.models import Event
from calculations.records import Record
from portal.accounts.access import require_regulator, territories_of
from portal.accounts.models import User
from portal.core.clock import today
from portal.core.digests import digest_of
from portal.filings.models import ChainHead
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


@dataclass
class _Slices:
    """The tallies as of an event of the chain and a newest facility."""

    sequence: int = 0
    newest: int = 0
    begun: float = field(default_factory=time.time)
    tallies: dict[int, Tally] = field(default_factory=dict)


def overview_for(user: User, kept_seconds: float = KEPT_SECONDS) -> Overview:
    require_regulator(user)
    scope = digest_of([sorted(territories_of(user)), today().isoformat()])
    sequence, head = ChainHead.objects.values_list("sequence", "hash").first() or (0, "")
    newest = Facility.objects.aggregate(newest=Max("pk"))["newest"] or 0
    key = f"overview:{digest_of([scope, head, newest])}"
    begun, kept = cache.get(key, (0, ""))
    if time.time() - begun < kept_seconds:
        return Overview.model_validate_json(kept)
    slices = cache.get(f"slices:{scope}") or _Slices()
    # After a restore from a backup, the chain may be shorter than it was.
    if time.time() - slices.begun >= kept_seconds or slices.sequence > sequence:
        slices = _Slices()
    for number in _changed_since(slices, newest):
        slices.tallies[number] = tally_of(user, number)
    slices.sequence, slices.newest = sequence, newest
    overview = _overview(user, slices)
    entries = {key: (slices.begun, overview.model_dump_json()), f"slices:{scope}": slices}
    cache.set_many(entries, KEPT_SECONDS)
    return overview


def _changed_since(slices: _Slices, newest: int) -> set[int]:
    added = set(range(slices.newest // SLICE, newest // SLICE + 1))
    if not slices.tallies:
        return added
    events = Event.objects.filter(sequence__gt=slices.sequence).order_by()
    decided = set(events.values_list(F("submission__facility_id") / SLICE, flat=True).distinct())
    return decided | added if newest != slices.newest else decided


def _overview(user: User, slices: _Slices) -> Overview:
    whole = Tally()
    for _number, tally in sorted(slices.tallies.items()):
        whole.add(tally)
    states: dict[str, dict[str, int]] = {}
    for (region, state), count in sorted(whole.states.items(), key=lambda item: item[0][0]):
        states.setdefault(region, {})[state] = count
    tonnes: dict[str, dict[str, float]] = {}
    for (code, region), total in whole.tonnes.items():
        tonnes.setdefault(code, {})[region] = total
    days = whole.days_to_decide
    return Overview(
        in_force=whole.totals[IN_FORCE],
        on_paper=whole.totals[ON_PAPER],
        expiring=whole.totals[EXPIRING],
        uncovered=whole.totals["uncovered"],
        decided=len(days),
        median_days_to_decide=statistics.median(days) if days else None,
        states=states,
        tonnes=dict(sorted(tonnes.items(), key=lambda item: -sum(item[1].values()))),
        marks=_marks(user, whole),
    )


def _marks(user: User, whole: Tally) -> list[Mark]:
    """One mark a facility, or where they are too many, one for each fifth of a degree."""
    cells = whole.cells
    if sum(cell[0] for cell in cells.values()) <= MOST_SINGLE_MARKS:
        cells = cells_of(overseen_facilities(user), 10_000)
    in_order = sorted(cells.items(), key=lambda item: (not item[0][0], item[0]))
    return [
        Mark(
            longitude=x / count,
            latitude=y / count,
            count=count,
            covered=covered,
            name=name if count == 1 else "",
        )
        for (covered, _column, _row), (count, x, y, name) in in_order
    ]
