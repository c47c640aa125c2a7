"""The chain from release source through devices to emission source, and all that it yields."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calculations.messages import InputError, Message, Problem, refusal
from calculations.messages import gettext_noop as _
from calculations.methods import Method, Outcome, get_method, run_release
from calculations.records import Record
from portal.catalogue.extract import Extract
from portal.plans.content import PlanContent
from portal.plans.content.enterprise import Fuel
from portal.plans.content.releases import (
    FIRST_FUGITIVE_NUMBER,
    CalculatedRate,
    Device,
    Rate,
    ReleaseSource,
)

T_PER_G_S_HOUR = 3600 / 1e6
FROM_STACK_TEST = "release-from-stack-test"
_FUEL_PROPERTIES = {"heating_value_mj_kg", "sulphur_pct", "ash_pct"}
FUEL_LIST_INPUTS = {"fuel_t_year", *_FUEL_PROPERTIES}


class Stream(Record):
    """One substance from one release source, on its way to the air."""

    release: ReleaseSource
    code: str
    released_g_s: float
    released_t: float
    devices: tuple[Device, ...]
    emitted_g_s: float
    emitted_t: float
    trapped_t: float
    utilised_t: float
    efficiency_pct: float
    settling: float
    basis: str
    outcome: Outcome | None  # the working, where a method gave the rate
    # Organised, though numbered from 500, since the plan has more than 499 such releases.
    overflows: bool = False

    @property
    def is_organised(self) -> bool:
        return self.release.is_organised or self.overflows

    @property
    def tested_load_pct(self) -> float | None:
        """The load during the stack test that gave the rate, if one did."""
        if self.outcome is None or self.outcome.method != FROM_STACK_TEST:
            return None
        return self.outcome.inputs["load_pct"]


class Fraction(Record):
    settling: float
    g_s: float
    t_year: float
    modes: tuple[str, ...] = ()


class Emitted(Record):
    """One substance at one emission source: a row of Annex 5."""

    source: str
    code: str
    g_s: float  # in its highest mode
    t_year: float
    settling: float  # the highest of its fractions'
    fractions: tuple[Fraction, ...] = ()  # each is its own plume


class Balance(Record):
    """One substance over the whole enterprise, in t/year: a row of Annexes 7 and 10."""

    code: str
    released: float
    untreated: float
    untreated_organised: float
    treated: float
    trapped: float
    utilised: float
    emitted: float
    emitted_g_s: float  # in its highest mode

    @property
    def trapped_pct(self) -> float:
        return 100 * self.trapped / self.released if self.released else 0.0


@dataclass(frozen=True)
class Inventory:
    streams: tuple[Stream, ...]
    problems: tuple[Problem, ...]  # of the calculated rates that could not be worked out


def settling_coefficient(efficiency_pct: float, *, coarse: bool) -> float:
    """F (Art. 6.1)."""
    if not coarse:
        return 1
    if efficiency_pct > 90:
        return 2
    return 2.5 if efficiency_pct >= 75 else 3


def inventory_of(plan: PlanContent, catalogue: Extract) -> Inventory:
    """Every stream whose release source exists. The checks report the rest."""
    releases = {release.number: release for release in plan.releases.sources}
    devices = defaultdict(list)
    for device in plan.releases.devices:
        devices[device.release, device.code].append(device)

    rates: list[tuple[Rate, Outcome | None]] = [(rate, None) for rate in plan.releases.rates]
    problems = []
    for row, calculated in enumerate(plan.workings.rates):
        try:
            rates.append(work_out(calculated, plan.enterprise.fuels))
        except InputError as error:
            problems += [Problem(f"workings.rates[{row}]", p.cause) for p in error.problems]

    streams = (
        _stream(releases[rate.release], rate, devices[rate.release, rate.code], outcome, catalogue)
        for rate, outcome in rates
        if rate.release in releases
    )
    in_order = sorted(streams, key=lambda stream: (stream.release.number, stream.code))
    beyond = overflowing_releases(plan)
    marked = (
        each.model_copy(update={"overflows": True}) if each.release.number in beyond else each
        for each in in_order
    )
    return Inventory(tuple(marked), tuple(problems))


def overflowing_releases(plan: PlanContent) -> set[int]:
    """Annex 4 has 499 numbers for organised releases. With more, the outlet decides the kind."""
    outlets = {source.number for source in plan.layout.sources if not source.is_fugitive}
    organised = [each for each in plan.releases.sources if each.source in outlets]
    if len(organised) < FIRST_FUGITIVE_NUMBER:
        return set()
    return {each.number for each in organised if not each.is_organised}


def modes_in(streams: Iterable[Stream]) -> list[str]:
    return sorted({name for each in streams for name in each.release.mode_names})


def running_in(mode: str, streams: Iterable[Stream]) -> list[Stream]:
    return [each for each in streams if mode in (each.release.mode_names or (mode,))]


def peak_g_s(streams: Sequence[Stream]) -> float:
    """The most that they emit at one time."""
    modes = modes_in(streams) or [""]
    return max(sum(each.emitted_g_s for each in running_in(mode, streams)) for mode in modes)


def burns_fuel(method: Method) -> bool:
    return "fuel_t_year" in method.release_inputs.model_fields


def _fuel_inputs(
    calculated: CalculatedRate, method: Method, fuels: Sequence[Fuel]
) -> dict[str, float]:
    """What the plan's own fuel list answers, so that Art. 4.11 sees a change of fuel."""
    fuel = next((fuel for fuel in fuels if fuel.name == calculated.fuel), None)
    if fuel is None:
        raise refusal("fuel", _("Choose one of the fuels in the enterprise's list."))
    inputs = {"fuel_t_year": fuel.t_year * calculated.fuel_share_pct / 100}
    for name in method.release_inputs.model_fields.keys() & _FUEL_PROPERTIES:
        if getattr(fuel, name) is None:
            raise refusal(
                "fuel",
                _("In the enterprise's list, {fuel} lacks this figure: {field}."),
                fuel=fuel.name,
                field=Message(Fuel.model_fields[name].title or name),
            )
        inputs[name] = getattr(fuel, name)
    return inputs


def work_out(calculated: CalculatedRate, fuels: Sequence[Fuel]) -> tuple[Rate, Outcome]:
    method, inputs = get_method(calculated.method), dict(calculated.inputs)
    if burns_fuel(method):
        inputs |= _fuel_inputs(calculated, method, fuels)
    outcome = run_release(calculated.method, inputs)
    rate = Rate.model_construct(
        release=calculated.release,
        code=calculated.code,
        g_s=outcome.results["g_s"],
        t_year=outcome.results["t_year"],
        basis=calculated.basis,
        fine=calculated.fine,
    )
    return rate, outcome


def _stream(
    release: ReleaseSource,
    rate: Rate,
    devices: Sequence[Device],
    outcome: Outcome | None,
    catalogue: Extract,
) -> Stream:
    released_t = rate.t_year
    if released_t is None:
        released_t = rate.g_s * (release.hours_year or 0) * T_PER_G_S_HOUR
    substance = catalogue.substances.get(rate.code)
    coarse = substance is not None and substance.particulate and not rate.fine
    return Stream(
        release=release,
        code=rate.code,
        released_g_s=rate.g_s,
        released_t=released_t,
        basis=rate.basis,
        outcome=outcome,
        **_trapping(rate.g_s, released_t, devices, coarse),
    )


def through(stream: Stream, devices: Sequence[Device]) -> Stream:
    """The same release behind other devices."""
    trapping = _trapping(stream.released_g_s, stream.released_t, devices, stream.settling > 1)
    return stream.model_copy(update=trapping)


def _trapping(g_s: float, t_year: float, devices: Sequence[Device], coarse: bool) -> dict[str, Any]:
    passing, utilised = 1.0, 0.0
    for device in devices:
        caught = passing * device.actual_pct / 100
        utilised += caught * device.utilised_pct / 100
        passing -= caught
    # Rounded, so that exactly 90 or 75 per cent falls on the right side of F's steps.
    efficiency_pct = round(100 * (1 - passing), 9)
    return {
        "devices": tuple(devices),
        "emitted_g_s": g_s * passing,
        "emitted_t": t_year * passing,
        "trapped_t": t_year * (1 - passing),
        "utilised_t": t_year * utilised,
        "efficiency_pct": efficiency_pct,
        "settling": settling_coefficient(efficiency_pct, coarse=coarse),
    }


def emitted_by_source(streams: Iterable[Stream]) -> dict[str, list[Emitted]]:
    grouped = defaultdict(list)
    for stream in streams:
        grouped[stream.release.source, stream.code].append(stream)
    by_source = defaultdict(list)
    for (source, code), parts in sorted(grouped.items()):
        by_source[source].append(
            Emitted(
                source=source,
                code=code,
                g_s=peak_g_s(parts),
                t_year=sum(part.emitted_t for part in parts),
                settling=max(part.settling for part in parts),
                fractions=tuple(_fractions(parts)),
            )
        )
    return dict(by_source)


def _fractions(streams: Sequence[Stream]) -> Iterator[Fraction]:
    grouped = defaultdict(list)
    for stream in streams:
        grouped[stream.settling, stream.release.mode_names].append(stream)
    for (settling, modes), alike in sorted(grouped.items()):
        yield Fraction(
            settling=settling,
            modes=modes,
            g_s=sum(stream.emitted_g_s for stream in alike),
            t_year=sum(stream.emitted_t for stream in alike),
        )


def balances(streams: Iterable[Stream]) -> list[Balance]:
    grouped = defaultdict(list)
    for stream in streams:
        grouped[stream.code].append(stream)
    return [
        Balance(
            code=code,
            released=sum(s.released_t for s in parts),
            untreated=sum(s.released_t for s in parts if not s.devices),
            untreated_organised=sum(
                s.released_t for s in parts if not s.devices and s.is_organised
            ),
            treated=sum(s.released_t for s in parts if s.devices),
            trapped=sum(s.trapped_t for s in parts),
            utilised=sum(s.utilised_t for s in parts),
            emitted=sum(s.emitted_t for s in parts),
            emitted_g_s=peak_g_s(parts),
        )
        for code, parts in sorted(grouped.items())
    ]
