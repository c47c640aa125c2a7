"""The limits that an approval grants, and the devices that they count on, laid out by name."""

from dataclasses import dataclass
from typing import Any

from portal.plans.content.releases import Device
from portal.plans.snapshot import Snapshot

_MOST_UNFOLDED = 12


@dataclass(frozen=True)
class Granted:
    totals: list[tuple[str, Any]]  # these two as `register/limits.html` takes them
    by_source: list[tuple[str, Any]]
    devices: list[tuple[str, str, Device]]  # with the source and the substance

    @property
    def is_short(self) -> bool:
        return len(self.by_source) <= _MOST_UNFOLDED

    @property
    def has_few_devices(self) -> bool:
        return len(self.devices) <= _MOST_UNFOLDED


def granted_by(snapshot: Snapshot) -> Granted:
    catalogue, limits = snapshot.catalogue, snapshot.granted
    names = snapshot.names
    order = {source.number: place for place, source in enumerate(snapshot.plan.layout.sources)}
    return Granted(
        totals=[(catalogue.name_of(each.code), each) for each in limits.totals],
        by_source=[
            (catalogue.name_of(each.code), dict(each, source=names.source(each.source)))
            for each in sorted(limits.by_source, key=lambda each: order[each.source])
        ],
        devices=[
            (names.source(stream.release.source), names.substance(stream.code), device)
            for stream in snapshot.streams
            for device in stream.devices
        ],
    )
