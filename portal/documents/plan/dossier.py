"""A snapshot and its result, with what several parts of the document derive from them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from calculations.dispersion.result import ReceptorResult, Result, Verdict
from portal.catalogue.extract import Extract
from portal.plans.content.layout import Layout
from portal.plans.inventory import (
    Balance,
    Emitted,
    Stream,
    balances,
    emitted_by_source,
    modes_in,
    running_in,
)
from portal.plans.siting import STATED, in_local_metres, listed_settlement_m, zone_names
from portal.plans.snapshot import Snapshot
from portal.runs.statements import temporary_statements

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key_of: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key_of(item)].append(item)
    return dict(groups)


@dataclass(frozen=True)
class Dossier:
    snapshot: Snapshot
    result: Result | None  # None in the preview of a plan that has not been calculated

    def name_of(self, code: str) -> str:
        return self.snapshot.catalogue.name_of(code)

    def label_of(self, code: str) -> str:
        group = next((each for each in self.judged_groups if each.code == code), None)
        return self.group_label(group) if group else f"{code} {self.name_of(code)}"

    def group_label(self, group: Verdict) -> str:
        """With the members that were judged, and no others."""
        return f"{group.code} {' + '.join(map(self.name_of, group.members))}"

    @cached_property
    def layout(self) -> Layout:
        return in_local_metres(self.snapshot.plan)

    @cached_property
    def balances(self) -> list[Balance]:
        return balances(self.snapshot.streams)

    @cached_property
    def emitted(self) -> dict[str, list[Emitted]]:
        """By emission source, in the order of the plan's own table."""
        places = {source.number: place for place, source in enumerate(self.layout.sources)}
        found = emitted_by_source(self.snapshot.streams)
        return dict(sorted(found.items(), key=lambda item: places.get(item[0], len(places))))

    @cached_property
    def by_mode(self) -> dict[str, list[Stream]]:
        """What runs in each operating mode. Empty if the plan names none."""
        streams = self.snapshot.streams
        return {mode: running_in(mode, streams) for mode in modes_in(streams)}

    @cached_property
    def streams_by_release(self) -> list[list[Stream]]:
        return list(grouped(self.snapshot.streams, lambda stream: stream.release.number).values())

    @property
    def emitted_t(self) -> float:
        return sum(balance.emitted for balance in self.balances)

    @property
    def released_t(self) -> float:
        return sum(balance.released for balance in self.balances)

    @property
    def trapped_t(self) -> float:
        return sum(balance.trapped for balance in self.balances)

    @property
    def fugitive_count(self) -> int:
        return sum(source.is_fugitive for source in self.layout.sources)

    @cached_property
    def place_kinds(self) -> dict[str, str]:
        """Each sensitive place that is calculated, in the order in which the maps number them."""
        listed = {each.name: each.kind for each in (*self.layout.receptors, *self.layout.zones)}
        zones = self.snapshot.site.zones if self.snapshot.site else ()
        kinds = {
            name: kind for kind, name in zone_names(self.snapshot.plan).items() if kind != STATED
        }
        return listed | {
            zone.id: kinds.get(zone.id, "settlement") for zone in zones if not zone.outline
        }

    @property
    def stated_zone(self) -> str | None:
        zones = self.snapshot.site.zones if self.snapshot.site else ()
        return next((zone.id for zone in zones if zone.distance_m is not None), None)

    @cached_property
    def at_nearest_settlement(self) -> dict[str, ReceptorResult]:
        """By code. Empty where no sensitive place is a populated area."""
        rows = self.result.receptors if self.result else ()
        settled = [row for row in rows if self.place_kinds.get(row.id) == "settlement"]
        nearest = min(reversed(settled), key=lambda row: row.distance_m, default=None)
        return {row.code: row for row in rows if nearest and row.id == nearest.id}

    @cached_property
    def at_worst_place(self) -> dict[str, ReceptorResult]:
        """By code, the worst of the sensitive places that decide."""
        rows = (row for row in self.result.receptors if row.decides) if self.result else ()
        return {row.code: row for row in sorted(rows, key=lambda row: row.concentration)}

    @property
    def settlement_distance_m(self) -> float | None:
        """The nearer of what is stated and what is listed, for Annexes 1 and 8 alike."""
        known = (
            self.snapshot.plan.enterprise.settlement_distance_m,
            listed_settlement_m(self.layout),
            self.snapshot.ground.nearest_dwelling_m if self.snapshot.ground else None,
        )
        return min((round(metres) for metres in known if metres is not None), default=None)

    @property
    def part_load_streams(self) -> list[Stream]:
        return [each for each in self.snapshot.streams if (each.tested_load_pct or 100) < 100]

    @cached_property
    def catalogue(self) -> Extract:
        """With only those groups that were judged."""
        whole, judged = self.snapshot.catalogue, {each.code for each in self.judged_groups}
        groups = (whole.groups | whole.background_groups).items()
        return whole.model_copy(update={"groups": {c: each for c, each in groups if c in judged}})

    @cached_property
    def temporary_statements(self) -> list[str]:
        rates = self.snapshot.names.in_rates(self.snapshot.granted.temporary)
        return temporary_statements(rates, self.result, self.snapshot.catalogue)

    @cached_property
    def judged_groups(self) -> list[Verdict]:
        return [each for each in self.result.verdicts if each.is_group] if self.result else []

    @property
    def nearest_settlement(self) -> ReceptorResult | None:
        return next(iter(self.at_nearest_settlement.values()), None)

    @property
    def worst(self) -> Verdict | None:
        judged = [each for each in self.result.verdicts if each.judged] if self.result else []
        return max(judged, key=lambda verdict: verdict.share or 0, default=None)
