"""A plan's content with what follows from it directly, each worked out once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from portal.catalogue.extract import Extract, extract_for
from portal.ground.borders import Whereabouts, whereabouts
from portal.plans.content import PlanContent
from portal.plans.content.layout import EmissionSource, Layout
from portal.plans.content.releases import CalculatedRate, Rate
from portal.plans.coordinates import Frame
from portal.plans.ground import Surroundings, surroundings_of
from portal.plans.inventory import Inventory, Stream, inventory_of
from portal.plans.models import Facility
from portal.plans.naming import PlanNames
from portal.plans.siting import in_local_metres
from portal.plans.unfinished import Unfinished


@dataclass(frozen=True)
class Derived:
    """All that a check may read. `Draft` adds the checks' findings, and the site."""

    facility: Facility
    content: PlanContent
    unfinished: Unfinished = field(default_factory=dict)

    @cached_property
    def catalogue(self) -> Extract:
        codes = {rate.code for rate in self.content.releases.rates}
        codes |= {rate.code for rate in self.content.workings.rates}
        return extract_for(codes, self.facility.municipality)

    @cached_property
    def inventory(self) -> Inventory:
        return inventory_of(self.content, self.catalogue)

    @cached_property
    def frame(self) -> Frame | None:
        return Frame.of(self.content)

    @cached_property
    def local_layout(self) -> Layout:
        return in_local_metres(self.content)

    @cached_property
    def surroundings(self) -> Surroundings:
        return surroundings_of(self.frame, self.local_layout)

    @cached_property
    def whereabouts(self) -> Whereabouts | None:
        return whereabouts(*self.frame.to_world(0, 0)) if self.frame else None

    @cached_property
    def sources(self) -> dict[str, EmissionSource]:
        return {source.number: source for source in self.content.layout.sources}

    @cached_property
    def names(self) -> PlanNames:
        return PlanNames(self.catalogue, self.content)

    @cached_property
    def streams_at(self) -> dict[str, list[Stream]]:
        """By the number of the emission source."""
        found = defaultdict(list)
        for stream in self.inventory.streams:
            found[stream.release.source].append(stream)
        return dict(found)

    def rate_place(self, stream: Stream) -> str:
        return self._rate_places[stream.release.number, stream.code]

    def device_places(self, stream: Stream) -> list[str]:
        """In the order of the stream's devices."""
        return self._device_places.get((stream.release.number, stream.code), [])

    @cached_property
    def _rate_places(self) -> dict[tuple[int, str], str]:
        sections: dict[str, Sequence[Rate | CalculatedRate]] = {
            "workings": self.content.workings.rates,
            "releases": self.content.releases.rates,
        }
        return {
            (rate.release, rate.code): f"{name}.rates[{row}]"
            for name, rates in sections.items()
            for row, rate in enumerate(rates)
        }

    @cached_property
    def _device_places(self) -> dict[tuple[int, str], list[str]]:
        found = defaultdict(list)
        for row, device in enumerate(self.content.releases.devices):
            found[device.release, device.code].append(f"releases.devices[{row}]")
        return dict(found)
