"""The hours, materials, fuels and output that the plans expected of a year."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from approvals.reports.content import YEARLY_UNITS, Burnt, Entries, Produced, Worked
from approvals.reports.deadlines import days_in
from approvals.reports.numbering import Numbering
from approvals.reports.permitted import Period, Permitted
from portal.plans.content.enterprise import Amount, Fuel
from portal.plans.inventory import Stream

HOURS, MATERIAL, FUEL = "hours", "material", "fuel"
_ALL_YEAR = 8760


class Driver(NamedTuple):
    """The figure to which a release is proportional."""

    kind: str
    of: int | str | None  # a release source's number in the report, or a fuel's key


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


class Planned:
    """Each plan's figures count by its days. The latest plan describes what several name."""

    def __init__(self, permitted: Permitted) -> None:
        self.permitted, self.year_hours = permitted, 24 * days_in(permitted.year)
        self.numbering = Numbering(permitted.filed_periods)
        self.releases = self.numbering.releases
        # A paper permit names no hours, fuel or output, so its days count at the filed plans' rate.
        self._with_paper_days = permitted.days / (permitted.days - permitted.paper_days or 1)
        self.figures: dict[Driver, float] = defaultdict(float)  # of the filed days; fuel in tonnes
        # For each fuel, the tonnes that each release source was to burn.
        self.burners: dict[Driver, dict[int | None, float]] = defaultdict(dict)
        self.fuels: dict[str, Fuel] = {}
        self._products: dict[str, Amount] = {}
        self._output: dict[tuple[str, str], float] = defaultdict(float)
        for period in permitted.filed_periods:
            self._add(period)
        self.entries = self._as_entries()

    def driven_streams(self, period: Period) -> Iterator[tuple[Stream, Driver]]:
        snapshot = period.plan.filing.snapshot
        fuels = {(each.release, each.code): each.fuel for each in snapshot.plan.workings.rates}
        for stream in snapshot.streams:
            inputs = stream.outcome.inputs if stream.outcome else {}
            if "fuel_t_year" in inputs:
                yield stream, Driver(FUEL, fuels[stream.release.number, stream.code].casefold())
            else:
                kind = MATERIAL if "material_t_year" in inputs else HOURS
                yield stream, Driver(kind, self.numbering.of(period, stream.release))

    def _add(self, period: Period) -> None:
        plan = period.plan.filing.snapshot.plan
        for release in plan.releases.sources:
            driver = Driver(HOURS, self.numbering.of(period, release))
            self.figures[driver] += (release.hours_year or _ALL_YEAR) * period.share
        # The methods of one release source name the same material or fuel, once for each substance.
        used: dict[tuple[Driver, int | None], float] = defaultdict(float)
        for stream, driver in self.driven_streams(period):
            if stream.outcome and driver.kind != HOURS:
                key = driver, self.numbering.of(period, stream.release)
                used[key] = max(used[key], stream.outcome.inputs[f"{driver.kind}_t_year"])
        for (driver, number), tonnes in used.items():
            if driver.kind == MATERIAL:
                self.figures[driver] += tonnes * period.share
            else:
                burners = self.burners[driver]
                burners[number] = burners.get(number, 0) + tonnes * period.share
        for fuel in plan.enterprise.fuels:
            self.fuels[fuel.name.casefold()] = fuel
            self.figures[Driver(FUEL, fuel.name.casefold())] += fuel.t_year * period.share
        for product in plan.enterprise.products:
            if product.unit in YEARLY_UNITS:
                self._products[product.name.casefold()] = product
                share = period.share * self._with_paper_days
                self._output[product.name.casefold(), product.unit] += product.amount * share

    def _as_entries(self) -> Entries:
        hours = []
        for number, release in sorted(self.releases.items()):
            material = self.figures.get(Driver(MATERIAL, number))
            worked = self.figures[Driver(HOURS, number)] * self._with_paper_days
            hours.append(
                Worked(
                    release=number,
                    name=release.name,
                    hours=_rounded(min(worked, self.year_hours)),
                    material_t=material and _rounded(material * self._with_paper_days),
                )
            )
        fuels = (
            Burnt(name=fuel.name, amount=_rounded(self.fuel_in(key, fuel.unit)), unit=fuel.unit)
            for key, fuel in self.fuels.items()
        )
        output = (
            Produced.model_validate(dict(each) | {"amount": _rounded(self._output[key, each.unit])})
            for key, each in self._products.items()
        )
        return Entries(hours=tuple(hours), fuels=tuple(fuels), output=tuple(output))

    def fuel_in(self, key: str, unit: str) -> float:
        tonnes = self.figures[Driver(FUEL, key)] * self._with_paper_days
        return tonnes / (self.tonnes_in_one(key, unit) or 1)

    def tonnes_in_one(self, key: str, unit: str) -> float | None:
        return 1 if unit == "t_year" else self.fuels[key].density_kg_m3

    def knows(self, row: Worked) -> bool:
        """Whether the row is about the release source that has its number."""
        release = self.releases.get(row.release)
        return release is not None and row.name.casefold() in ("", release.name.casefold())

    def figures_in(self, entries: Entries) -> dict[Driver, float]:
        """What the entries say of each driver. One that they leave open is absent."""
        found = {}
        for row in filter(self.knows, entries.hours):
            found[Driver(HOURS, row.release)] = row.hours
            if row.material_t is not None:
                found[Driver(MATERIAL, row.release)] = row.material_t
        for fuel in entries.fuels:
            if fuel.key in self.fuels and (factor := self.tonnes_in_one(fuel.key, fuel.unit)):
                found[Driver(FUEL, fuel.key)] = fuel.amount * factor
        return found
