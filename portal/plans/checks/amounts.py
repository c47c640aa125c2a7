"""Figures that contradict each other, or that look like another unit."""

from collections.abc import Iterator

from calculations.dispersion import plausibility
from calculations.dispersion.doubt import Caution
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.cautions import scaling
from portal.plans.checks.finding import Doubtful, Severity, at, check, doubted
from portal.plans.derived import Derived
from portal.plans.inventory import FROM_STACK_TEST, T_PER_G_S_HOUR
from portal.plans.siting import outlet_area_m2, site_source

TOLERANCE = 0.05
EFFICIENCY_TOLERANCE = 0.2  # of the part that passes, which is what reaches the air
CITIES = ("Tbilisi", "Batumi", "Kutaisi", "Rustavi", "Poti")  # each is a municipality by itself
FEWEST_IN_A_CITY = 1500


def _near(value: float, expected: float, tolerance: float = TOLERANCE) -> bool:
    return abs(value - expected) <= tolerance * expected


@check("flow-mismatch", Severity.ERROR)
def flow_mismatch(draft: Derived) -> Iterator[Problem]:
    for row, source in enumerate(draft.content.layout.sources):
        area_m2 = outlet_area_m2(source)
        if source.kind != "point" or not area_m2 or None in (source.speed_ms, source.flow_m3s):
            continue
        flow, expected = source.flow_m3s or 0, area_m2 * (source.speed_ms or 0)
        if _near(flow, expected):
            continue
        text = _(
            "Source {id}: {speed:g} m/s through this outlet is {expected:.3g} m³/s, not {flow:g}."
        )
        if _near(flow, 3600 * expected):
            text = _(
                "Source {id}: {speed:g} m/s through this outlet is {expected:.3g} m³/s, "
                "but the flow says {flow:g}. Is that per hour?"
            )
        elif source.count > 1 and _near(flow, source.count * expected):
            text = _(
                "Source {id}: {flow:g} m³/s is the flow of all its stacks. "
                "Give that of one, which is {expected:.3g} m³/s."
            )
        yield at(
            f"layout.sources[{row}].flow_m3s",
            text,
            id=source.number,
            speed=source.speed_ms or 0,
            expected=expected,
            flow=flow,
        )


def _yearly_amounts(draft: Derived) -> Iterator[tuple[str, float, float, dict[str, str | float]]]:
    """Each stated t/year, with what its g/s would give in all its working hours."""
    calculated = {(r.release, r.code): i for i, r in enumerate(draft.content.workings.rates)}
    typed = {(r.release, r.code): i for i, r in enumerate(draft.content.releases.rates)}
    for stream in draft.inventory.streams:
        key, hours = (stream.release.number, stream.code), stream.release.hours_year
        if hours is None:
            continue
        place = (
            f"workings.rates[{calculated[key]}]"
            if stream.outcome
            else f"releases.rates[{typed[key]}].t_year"
        )
        most = stream.released_g_s * hours * T_PER_G_S_HOUR
        values: dict[str, str | float] = {
            "number": stream.release.number,
            "code": stream.code,
            "g_s": stream.released_g_s,
            "hours": hours,
            "expected": most,
            "t_year": stream.released_t,
        }
        yield place, stream.released_t, most, values


@check("yearly-amount-too-high", Severity.ERROR)
def yearly_amount_too_high(draft: Derived) -> Iterator[Problem]:
    text = _(
        "Release source {number}, {code}: {g_s:.4g} g/s for {hours:g} h gives at most "
        "{expected:.4g} t/year, but the plan says {t_year:.4g}."
    )
    for place, stated, most, values in _yearly_amounts(draft):
        if stated > most * (1 + TOLERANCE):
            yield at(place, text, **values)


@check("yearly-amount-low", Severity.WARNING)
def yearly_amount_low(draft: Derived) -> Iterator[Problem]:
    """g/s is the peak, so less in a year is usual, but not under a tenth."""
    text = _(
        "Release source {number}, {code}: {g_s:.4g} g/s for {hours:g} h would give "
        "{expected:.4g} t/year, but the plan says only {t_year:.4g}. Check the units."
    )
    for place, stated, most, values in _yearly_amounts(draft):
        if stated < most / 10:
            yield at(place, text, **values)


@check("part-load", Severity.WARNING)
def part_load(draft: Derived) -> Iterator[Problem]:
    text = _("The test ran at {load:g} per cent load, and Art. 4.5 asks for the highest load.")
    streams = {(each.release.number, each.code): each for each in draft.inventory.streams}
    for row, rate in enumerate(draft.content.workings.rates):
        load = rate.inputs.get("load_pct")
        if rate.method == FROM_STACK_TEST and isinstance(load, int | float) and 0 < load < 100:
            stream = streams.get((rate.release, rate.code))
            caution = scaling(100 / load, stream) if stream else None
            yield doubted(f"workings.rates[{row}]", text, caution, load=load)


@check("working-time", Severity.ERROR)
def working_time(draft: Derived) -> Iterator[Problem]:
    for row, release in enumerate(draft.content.releases.sources):
        if release.hours_day and (release.hours_year or 0) > 366 * release.hours_day:
            yield at(
                f"releases.sources[{row}].hours_year",
                _("Release source {number}: {hours:g} h a day is at most {expected:g} h a year."),
                number=release.number,
                hours=release.hours_day,
                expected=366 * release.hours_day,
            )


@check("efficiency-mismatch", Severity.ERROR)
def efficiency_mismatch(draft: Derived) -> Iterator[Problem]:
    for row, device in enumerate(draft.content.releases.devices):
        if device.inlet_g_m3 is None or device.outlet_g_m3 is None:
            continue
        passing_pct = 100 * device.outlet_g_m3 / device.inlet_g_m3
        stated_pct = 100 - device.actual_pct
        if abs(stated_pct - passing_pct) > min(2, EFFICIENCY_TOLERANCE * passing_pct):
            yield at(
                f"releases.devices[{row}].actual_pct",
                _(
                    "{device}: from {inlet:g} to {outlet:g} g/m³ is an efficiency of "
                    "{expected:.5g} per cent, not {stated:g}."
                ),
                device=device.name,
                inlet=device.inlet_g_m3,
                outlet=device.outlet_g_m3,
                expected=100 - passing_pct,
                stated=device.actual_pct,
            )


@check("fuel-overdrawn", Severity.ERROR)
def fuel_overdrawn(draft: Derived) -> Iterator[Problem]:
    burnt: dict[tuple[str, str], float] = {}
    for row, rate in enumerate(draft.content.workings.rates):
        total = burnt[rate.fuel, rate.code] = (
            burnt.get((rate.fuel, rate.code), 0) + rate.fuel_share_pct
        )
        if rate.fuel and total > 100.01:
            yield at(
                f"workings.rates[{row}]",
                _("For {code}, the parts of {fuel} add up to {total:g} per cent, not 100."),
                code=rate.code,
                fuel=rate.fuel,
                total=total,
            )


@check("likely-wrong-unit", Severity.WARNING)
def likely_wrong_unit(draft: Derived) -> Iterator[Problem]:
    for row, source in enumerate(draft.content.layout.sources):
        for each in plausibility.about_outlet(site_source(source, ())):
            caution = Caution(sources={source.number: {each.field: each.cautious or 0}})
            yield Doubtful(f"layout.sources[{row}].{each.field}", each.cause, caution)
    for row, device in enumerate(draft.content.releases.devices):
        if 0 < device.actual_pct < 1:
            yield at(
                f"releases.devices[{row}].actual_pct",
                _("{device}: is {value:g} a fraction? In per cent that is {meant:g}."),
                device=device.name,
                value=device.actual_pct,
                meant=100 * device.actual_pct,
            )
    is_city = draft.facility.municipality.name in CITIES
    fewest = FEWEST_IN_A_CITY if is_city else plausibility.FEWEST_PEOPLE
    for each in plausibility.about_population(draft.content.background.population, fewest):
        caution = Caution(site={"population": each.cautious})
        yield Doubtful("background.population", each.cause, caution)
