"""One table for a simple plant: each stack with its substances and devices.

It is a view of the plan's sources, releases, rates and devices, and stores nothing of its own.
A stack appears in it only if the table can hold all that the plan says about it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from calculations import units
from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from calculations.records import Record, about, parse
from portal.plans.content import PlanContent
from portal.plans.content.enterprise import WorldSystem
from portal.plans.content.fields import MAX_RATES, Code, Coordinate, Line, Name
from portal.plans.content.layout import Corner, EmissionSource, Layout, Receptor
from portal.plans.content.releases import Device, Rate, Releases, ReleaseSource
from portal.plans.matching import match_rows
from portal.plans.renaming import free_release_number, referred_releases
from portal.plans.working_time import working_time

OUTLET = ("name", "height_m", "diameter_m", "speed_ms", "temperature_c", "x", "y")
OF_A_STACK = (*OUTLET, "hours_year")
_OF_A_SUBSTANCE = ("code", "g_s", "device", "actual_pct")
_SHOWN_TABLES = ("sources", "rates", "devices", "receptors", "boundary")
_EMPTY = message(_("This is required."))


class StackRow(Record):
    """A further substance of a stack repeats its number, and may leave its figures empty."""

    number: Annotated[Name, about(_("Number"), max_length=20)]
    name: Annotated[Line, about(_("Name"))] = ""
    height_m: Annotated[float | None, about(_("Height"), units.M, ge=0, le=1000)] = None
    diameter_m: Annotated[float | None, about(_("Diameter"), units.M, ge=0, le=200)] = None
    speed_ms: Annotated[float | None, about(_("Exit speed"), units.M_S, ge=0, le=500)] = None
    temperature_c: Annotated[
        float | None, about(_("Gas temperature"), units.CELSIUS, ge=-100, le=2500)
    ] = None
    x: Annotated[Coordinate | None, about("x")] = None
    y: Annotated[Coordinate | None, about("y")] = None
    hours_year: Annotated[float | None, about(_("Working time"), units.H_YEAR, gt=0, le=8784)] = (
        None
    )
    code: Annotated[Code | None, about(_("Substance"))] = None
    g_s: Annotated[float | None, about(_("Before any device"), units.G_S, ge=0, le=1e7)] = None
    device: Annotated[Line, about(_("Device"), max_length=200)] = ""
    actual_pct: Annotated[float | None, about(_("It traps"), units.PERCENT, ge=0, lt=100)] = None
    basis: Annotated[Line, about(_("Basis of the figure"))] = ""

    def given(self, name: str) -> bool:
        return getattr(self, name) not in (None, "")


class StackTable(Record):
    system: Annotated[Literal["local", WorldSystem], Layout.model_fields["system"]]
    sources: Annotated[
        tuple[StackRow, ...],
        about(
            _("Stacks"),
            hint=_(
                "One row for each substance. For a stack's further substances, leave the stack's "
                "cells empty. The portal gives the numbers, takes an empty working time from the "
                "enterprise, and an empty basis from the row above."
            ),
            max_length=MAX_RATES,
        ),
    ] = ()
    receptors: Annotated[tuple[Receptor, ...], Layout.model_fields["receptors"]]
    boundary: Annotated[tuple[Corner, ...], Layout.model_fields["boundary"]]

    @model_validator(mode="after")
    def _stacks_are_whole(self) -> Self:
        if problems := list(_problems_in(self.sources)):
            raise InputError(problems)
        return self


def _problems_in(rows: Sequence[StackRow]) -> Iterator[Problem]:
    first_rows: dict[Any, int] = {}
    emitting = {row.number for row in rows if row.code}
    for index, row in enumerate(rows):
        first = first_rows.setdefault(row.number, index)
        needed = ["height_m", "x", "y"] if first == index else []
        # The plan keeps a working time and a basis only with a substance.
        needs_substance = any(map(row.given, _OF_A_SUBSTANCE)) or (
            row.number not in emitting and (row.given("hours_year") or row.given("basis"))
        )
        needed += ["code", "g_s"] if needs_substance else []
        needed += ["device", "actual_pct"] if row.device or row.given("actual_pct") else []
        for name in needed:
            if not row.given(name):
                yield Problem(f"sources[{index}].{name}", _EMPTY)
        for name in filter(row.given, OF_A_STACK):
            if getattr(row, name) != getattr(rows[first], name):
                cause = _("Row {row} has the same number, and another figure here.")
                yield Problem(f"sources[{index}].{name}", message(cause, row=first + 1))
        if row.code and (same := first_rows.setdefault((row.number, row.code), index)) != index:
            yield Problem(
                f"sources[{index}].code", message(_("This repeats row {row}."), row=same + 1)
            )


class Stacks:
    """A plan's stacks as rows, and the plan that edited rows make."""

    def __init__(self, plan: PlanContent) -> None:
        self._plan = plan
        self._releases, self._rates = defaultdict(list), defaultdict(list)
        self._devices = defaultdict(list)
        for release in plan.releases.sources:
            self._releases[release.source].append(release)
        for rate in plan.releases.rates:
            self._rates[rate.release].append(rate)
        for device in plan.releases.devices:
            self._devices[device.release].append(device)
        self._calculated = {rate.release for rate in plan.workings.rates}
        self.simple = {each.number: each for each in plan.layout.sources if self._is_simple(each)}
        self.detailed = [each for each in plan.layout.sources if each.number not in self.simple]

    def _is_simple(self, source: EmissionSource) -> bool:
        releases = self._releases[source.number]
        if source.model_dump(exclude_defaults=True).keys() - {"number", *OUTLET} or releases[1:]:
            return False
        if not releases:
            return True
        rates, devices = self._rates[releases[0].number], self._devices[releases[0].number]
        plain = {"release", "code", "name", "actual_pct"}
        return (
            bool(rates)
            and releases[0].number not in self._calculated
            and releases[0].name == _release_name(source)
            and (releases[0].workshop, releases[0].count, releases[0].modes) == ("", 1, "")
            and all(rate.t_year is None and not rate.fine for rate in rates)
            and all(each.model_dump(exclude_defaults=True).keys() == plain for each in devices)
            and len({each.code for each in devices} & {rate.code for rate in rates}) == len(devices)
        )

    def rows(self) -> Iterator[dict[str, Any]]:
        for number, source in self.simple.items():
            stack = source.model_dump(include=set(OUTLET))
            for release in self._releases[number]:
                stack["hours_year"] = release.hours_year
                devices = {each.code: each for each in self._devices[release.number]}
                for rate in self._rates[release.number]:
                    row = {"number": number, **rate.model_dump(include={"code", "g_s", "basis"})}
                    if device := devices.get(rate.code):
                        row |= {"device": device.name, "actual_pct": device.actual_pct}
                    yield row | stack
                    stack = {}
            if stack:
                yield {"number": number} | stack

    def edited(self, table: StackTable) -> dict[str, Record]:
        """The plan's layout and releases, with the table's stacks in place of the simple ones."""
        heads: dict[str, StackRow] = {}
        detailed = {each.number for each in self.detailed}
        for index, row in enumerate(table.sources):
            if row.number in detailed:
                cause = message(_("A source in the detailed tables has this number."))
                raise InputError([Problem(f"sources[{index}].number", cause)])
            heads.setdefault(row.number, row)
        sources = [
            EmissionSource(**row.model_dump(include={"number", *OUTLET})) for row in heads.values()
        ]
        former = self._former_releases(sources)
        by_number = defaultdict(list)
        for row in self._with_bases(table.sources, former):
            by_number[row.number].append(row)
        places = {each.number: i for i, each in enumerate(self._plan.layout.sources)}
        everything = [*sources, *self.detailed]
        if self.detailed:
            everything.sort(key=lambda each: places.get(each.number, len(places)))
        layout = dict(self._plan.layout) | dict(table) | {"sources": everything}
        releases = self._with(sources, by_number, former)
        return {"layout": parse(Layout, layout), "releases": releases}

    def _former_releases(self, sources: Sequence[EmissionSource]) -> dict[str, ReleaseSource]:
        """By a stack's number now, the release source that it had, while its kind stays."""
        before = list(self.simple.values())
        old, new = ([dict(each) for each in table] for table in (before, sources))
        return {
            sources[now].number: release
            for was, now in match_rows(old, new, "number", ("x", "y")).pairs.items()
            if before[was].is_fugitive == sources[now].is_fugitive
            for release in self._releases[before[was].number]
        }

    def _with_bases(
        self, rows: Sequence[StackRow], former: dict[str, ReleaseSource]
    ) -> Iterator[StackRow]:
        """An empty basis is that of the row above, if either row has only now been typed.

        So a rate whose basis was cleared, because its figure was changed, gets none by itself.
        """
        basis, is_new = "", False
        for row in rows:
            rates = self._rates[former[row.number].number] if row.number in former else []
            stored = next((rate.basis for rate in rates if rate.code == row.code), None)
            if row.basis:
                basis, is_new = row.basis, row.basis != stored
            yield row if stored == "" and not is_new else row.model_copy(update={"basis": basis})

    def _with(
        self,
        sources: Sequence[EmissionSource],
        rows: dict[str, list[StackRow]],
        former: dict[str, ReleaseSource],
    ) -> Releases:
        stored = self._plan.releases
        replaced = {each.number for each in stored.sources if each.source in self.simple}
        releases = [each for each in stored.sources if each.number not in replaced]
        rates = [each for each in stored.rates if each.release not in replaced]
        devices = [each for each in stored.devices if each.release not in replaced]
        taken = referred_releases(self._plan)
        for source in sources:
            if not (emitting := [row for row in rows[source.number] if row.code]):
                continue
            hours_year = rows[source.number][0].hours_year
            release = self._release_of(source, former.get(source.number), hours_year, taken)
            releases.append(release)
            for row in emitting:
                of = {"release": release.number, "code": row.code}
                rates.append(parse(Rate, of | {"g_s": row.g_s, "basis": row.basis}))
                if row.device:
                    trapping = {"name": row.device, "actual_pct": row.actual_pct}
                    devices.append(parse(Device, of | trapping))
        return parse(Releases, {"sources": releases, "rates": rates, "devices": devices})

    def _release_of(
        self,
        source: EmissionSource,
        former: ReleaseSource | None,
        hours_year: float | None,
        taken: set[int],
    ) -> ReleaseSource:
        """It keeps its number, and its hours a day while those a year stay."""
        values = dict(former or {"number": free_release_number(taken, source.is_fugitive)})
        if not (hours_year and hours_year == values.get("hours_year") and values["hours_day"]):
            values |= working_time(self._plan.enterprise, hours_year)
        return parse(
            ReleaseSource, values | {"name": _release_name(source), "source": source.number}
        )

    def place_of(self, place: str) -> str | None:
        """Where this table has a place of the plan, such as `releases.rates[2].g_s`."""
        found = re.fullmatch(r"(layout|releases)\.(\w+)(?:\[(\d+)\](?:\.(\w+))?)?", place)
        if not found or self.detailed or found[2] not in _SHOWN_TABLES:
            return None
        section, table, index, column = found.groups()
        if table in ("receptors", "boundary"):
            return place.removeprefix("layout.")
        if index is None:
            return "sources"
        record = getattr(getattr(self._plan, section), table)[int(index)]
        sources = {each.number: each.source for each in self._plan.releases.sources}
        if table == "sources":
            number, code = getattr(record, "source", record.number), None
        else:
            number, code = sources.get(record.release), record.code
        for row, cells in enumerate(self.rows()):
            if cells["number"] == number and code in (None, cells.get("code")):
                cell = f".{column}" if column in StackRow.model_fields else ""
                return f"sources[{row}]{cell}"
        return None


def _release_name(source: EmissionSource) -> str:
    return source.name[:200] or source.number
