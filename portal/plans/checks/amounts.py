"""Figures that contradict each other, or that look like another unit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, at, check
from portal.plans.inventory import FROM_STACK_TEST, T_PER_G_S_HOUR
from portal.plans.siting import outlet_area_m2

if TYPE_CHECKING:
    from portal.plans.draft import Draft

TOLERANCE = 0.05
EFFICIENCY_TOLERANCE = 0.2  # of the part that passes, which is what reaches the air


def _near(value: float, expected: float, tolerance: float = TOLERANCE) -> bool:
    return abs(value - expected) <= tolerance * expected


@check("flow-mismatch", Severity.ERROR)
def flow_mismatch(draft: Draft) -> Iterator[Problem]:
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
        yield at(
            f"layout.sources[{row}].flow_m3s",
            text,
            id=source.number,
            speed=source.speed_ms or 0,
            expected=expected,
            flow=flow,
        )


def _yearly_amounts(draft: Draft) -> Iterator[tuple[str, float, float, dict[str, str | float]]]:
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
def yearly_amount_too_high(draft: Draft) -> Iterator[Problem]:
    text = _(
        "Release source {number}, {code}: {g_s:.4g} g/s for {hours:g} h gives at most "
        "{expected:.4g} t/year, but the plan says {t_year:.4g}."
    )
    for place, stated, most, values in _yearly_amounts(draft):
        if stated > most * (1 + TOLERANCE):
            yield at(place, text, **values)


@check("yearly-amount-low", Severity.WARNING)
def yearly_amount_low(draft: Draft) -> Iterator[Problem]:
    """g/s is the peak, so less in a year is usual, but not under a tenth."""
    text = _(
        "Release source {number}, {code}: {g_s:.4g} g/s for {hours:g} h would give "
        "{expected:.4g} t/year, but the plan says only {t_year:.4g}. Check the units."
    )
    for place, stated, most, values in _yearly_amounts(draft):
        if stated < most / 10:
            yield at(place, text, **values)


@check("part-load", Severity.WARNING)
def part_load(draft: Draft) -> Iterator[Problem]:
    text = _("The test ran at {load:g} per cent load, and Art. 4.5 asks for the highest load.")
    for row, rate in enumerate(draft.content.workings.rates):
        load = rate.inputs.get("load_pct")
        if rate.method == FROM_STACK_TEST and isinstance(load, int | float) and load < 100:
            yield at(f"workings.rates[{row}]", text, load=load)


@check("working-time", Severity.ERROR)
def working_time(draft: Draft) -> Iterator[Problem]:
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
def efficiency_mismatch(draft: Draft) -> Iterator[Problem]:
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
def fuel_overdrawn(draft: Draft) -> Iterator[Problem]:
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


# (field, is it suspect, what it would be in our unit, the question)
_SUSPECT_UNITS = (
    (
        "diameter_m",
        lambda value: value > 15,
        lambda value: value / 1000,
        _("Source {id}: a diameter of {value:g} m is unusual. {value:g} mm would be {meant:g} m."),
    ),
    (
        "height_m",
        lambda value: value > 330,
        lambda value: value / 100,
        _("Source {id}: a height of {value:g} m is unusual. {value:g} cm would be {meant:g} m."),
    ),
    (
        "speed_ms",
        lambda value: value > 80,
        lambda value: value / 60,
        _("Source {id}: {value:g} m/s is unusual. {value:g} m a minute would be {meant:.3g} m/s."),
    ),
    (
        "temperature_c",
        lambda value: 283 <= value <= 303 and value % 5 != 0,
        lambda value: value - 273,
        _("Source {id}: is {value:g} in kelvins? That would be {meant:.3g} °C."),
    ),
)


@check("likely-wrong-unit", Severity.WARNING)
def likely_wrong_unit(draft: Draft) -> Iterator[Problem]:
    for row, source in enumerate(draft.content.layout.sources):
        for field, is_suspect, converted, question in _SUSPECT_UNITS:
            if (value := getattr(source, field)) is not None and is_suspect(value):
                place = f"layout.sources[{row}].{field}"
                yield at(place, question, id=source.number, value=value, meant=converted(value))
    for row, device in enumerate(draft.content.releases.devices):
        if 0 < device.actual_pct < 1:
            yield at(
                f"releases.devices[{row}].actual_pct",
                _("{device}: is {value:g} a fraction? In per cent that is {meant:g}."),
                device=device.name,
                value=device.actual_pct,
                meant=100 * device.actual_pct,
            )
    if 0 < (population := draft.content.background.population or 0) < 250:
        yield at(
            "background.population",
            _("Is {value} in thousands? That would be {meant} people."),
            value=population,
            meant=1000 * population,
        )
