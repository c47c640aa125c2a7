"""The hours, materials, fuels and output that the plans expected of a year."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from approvals.reports.content import YEARLY_UNITS, Burnt, Entries, Produced, Worked
from approvals.reports.deadlines import days_in
from approvals.reports.permitted import Period, Permitted
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from portal.plans.content.enterprise import Amount, Fuel
from portal.plans.content.releases import ReleaseSource
from portal.plans.inventory import Stream

HOURS, MATERIAL, FUEL = "hours", "material", "fuel"
_ALL_YEAR = 8760


class Driver(NamedTuple):
    """The figure to which a release is proportional."""

    kind: str
    of: int | str  # a release source's number, or a fuel's key


def driven_streams(period: Period) -> Iterator[tuple[Stream, Driver]]:
    snapshot = period.plan.filing.snapshot
    fuels = {(each.release, each.code): each.fuel for each in snapshot.plan.workings.rates}
    for stream in snapshot.streams:
        inputs, number = stream.outcome.inputs if stream.outcome else {}, stream.release.number
        if "fuel_t_year" in inputs:
            yield stream, Driver(FUEL, fuels[number, stream.code].casefold())
        else:
            yield stream, Driver(MATERIAL if "material_t_year" in inputs else HOURS, number)


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


class Planned:
    """Each plan's figures count by its days. The latest plan describes what several name."""

    def __init__(self, permitted: Permitted) -> None:
        self.year_hours = 24 * days_in(permitted.year)
        self.figures: dict[Driver, float] = defaultdict(float)  # fuel in tonnes
        self.releases: dict[int, ReleaseSource] = {}
        self.fuels: dict[str, Fuel] = {}
        self._products: dict[str, Amount] = {}
        self._output: dict[tuple[str, str], float] = defaultdict(float)
        for period in permitted.filed_periods:
            self._add(period)
        self.entries = self._as_entries()

    def _add(self, period: Period) -> None:
        plan = period.plan.filing.snapshot.plan
        for release in plan.releases.sources:
            self.releases[release.number] = release
            hours = release.hours_year or _ALL_YEAR
            self.figures[Driver(HOURS, release.number)] += hours * period.share
        materials: dict[Driver, float] = defaultdict(float)
        for stream, driver in driven_streams(period):
            if stream.outcome and driver.kind == MATERIAL:
                # The methods of one release source name the same material, once for each substance.
                materials[driver] = max(materials[driver], stream.outcome.inputs["material_t_year"])
        for driver, tonnes in materials.items():
            self.figures[driver] += tonnes * period.share
        for fuel in plan.enterprise.fuels:
            self.fuels[fuel.name.casefold()] = fuel
            self.figures[Driver(FUEL, fuel.name.casefold())] += fuel.t_year * period.share
        for product in plan.enterprise.products:
            if product.unit in YEARLY_UNITS:
                self._products[product.name.casefold()] = product
                self._output[product.name.casefold(), product.unit] += product.amount * period.share

    def _as_entries(self) -> Entries:
        hours = []
        for number, release in sorted(self.releases.items()):
            material = self.figures.get(Driver(MATERIAL, number))
            hours.append(
                Worked(
                    release=number,
                    name=release.name,
                    hours=_rounded(min(self.figures[Driver(HOURS, number)], self.year_hours)),
                    material_t=material and _rounded(material),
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
        return self.figures[Driver(FUEL, key)] / (self._tonnes_in_one(key, unit) or 1)

    def _tonnes_in_one(self, key: str, unit: str) -> float | None:
        return 1 if unit == "t_year" else self.fuels[key].density_kg_m3

    def figures_in(self, entries: Entries) -> dict[Driver, float]:
        """What the entries say of each driver. One that they leave open is absent."""
        found = {Driver(HOURS, row.release): row.hours for row in entries.hours}
        for row in entries.hours:
            if row.material_t is not None:
                found[Driver(MATERIAL, row.release)] = row.material_t
        for fuel in entries.fuels:
            if fuel.key in self.fuels and (factor := self._tonnes_in_one(fuel.key, fuel.unit)):
                found[Driver(FUEL, fuel.key)] = fuel.amount * factor
        return found

    def refuse_impossible(self, entries: Entries, permitted: Permitted) -> None:
        if problems := list(self._problems(entries, permitted)):
            raise InputError(problems)

    def _problems(self, entries: Entries, permitted: Permitted) -> Iterator[Problem]:
        for row, worked in enumerate(entries.hours):
            if worked.hours > self.year_hours:
                cause = _("The year {year} has only {most} hours.")
                values = {"year": permitted.year, "most": self.year_hours}
                yield Problem(f"hours[{row}].hours", message(cause, **values))
            if worked.release not in self.releases:
                cause = _("No plan of that year has this release source. Type its tonnes instead.")
                yield Problem(f"hours[{row}].release", message(cause))
        for row, fuel in enumerate(entries.fuels):
            if fuel.key in self.fuels and not self._tonnes_in_one(fuel.key, fuel.unit):
                cause = _("The plan gives no density for this fuel. Give it in tonnes.")
                yield Problem(f"fuels[{row}].unit", message(cause))
        by_source = {code for _source, code in permitted.by_source} - permitted.pooled
        for row, typed in enumerate(entries.amounts):
            if not typed.source and typed.code in by_source:
                cause = _("{code} is limited source by source. Name the emission source.")
                yield Problem(f"amounts[{row}].source", message(cause, code=typed.code))
