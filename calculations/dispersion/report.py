"""The working for one emission of one source, as a reviewer would check it by hand (Arts. 6, 7)."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from calculations import units
from calculations.dispersion import plume as formulas
from calculations.dispersion.exposure import EXPOSURE_SHARE
from calculations.dispersion.outlet import (
    FAST_ABOVE,
    LOWEST_WIND_MS,
    SLOW_BELOW,
    Outlet,
    strength,
)
from calculations.dispersion.plume import Floats, Plume
from calculations.dispersion.search import Search
from calculations.dispersion.site import Emission, Site, Source
from calculations.messages import Message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record

_PROFILE_T = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 10, 15, 24, 40, 80)
_REGIMES = {
    True: (_("Hot, vm below 0.5"), _("Hot, vm from 0.5 to 2"), _("Hot, vm above 2")),
    False: (_("Cold, v'm below 0.5"), _("Cold, v'm from 0.5 to 2"), _("Cold, v'm above 2")),
}


class Row(Record):
    symbol: str
    formula: str  # its number in the regulations, or empty for an input
    label: Message
    value: float
    unit: Message


class ProfilePoint(Record):
    """The plume's axis at one distance. For a line or an area, that of the equivalent point."""

    x_m: float
    s1: float
    concentration: float  # at um (6.36)
    s1_envelope: float  # the hand estimate over all speeds (6.46-6.58)
    envelope_concentration: float
    envelope_wind_ms: float
    worst_concentration: float  # searched, from 0.5 m/s to the 5% speed
    worst_wind_ms: float


class LineCase(Record):
    """A line in a wind of um, from the integral. Distances run downwind from its centre."""

    wind: Literal["along", "across"]
    max_concentration: float
    distance_m: float
    profile: tuple[tuple[float, float], ...]


class SourceReport(Record):
    id: str
    code: str
    regime: Message
    rows: tuple[Row, ...]
    profile: tuple[ProfilePoint, ...]
    line_cases: tuple[LineCase, ...]
    exposure_radius_m: float  # from the nearest part of the source
    settling: float = 1


def source_report(
    site: Site, source_id: str, code: str, settling: float | None = None
) -> SourceReport:
    """`settling` chooses among the fractions of the substance; by default the first is taken."""
    source, emission = _find(site, source_id, code, settling)
    outlet = Outlet.of(source, site.climate)
    cm = outlet.cm(strength(site.climate, emission.g_s, emission.settling))
    plume = Plume(cm, outlet.xm(emission.settling), outlet.um, emission.settling, outlet.height_m)
    top_ms = site.climate.wind_5pct_ms
    tlvc = next(each.tlvc for each in site.substances if each.code == code)
    exposure = list(_exposure_rows(plume, top_ms, tlvc))
    rows = [
        *_input_rows(site, source, emission, outlet),
        *_coefficient_rows(source, outlet),
        *_maximum_rows(source, outlet, plume),
        *exposure,
    ]
    return SourceReport(
        id=source.id,
        code=code,
        regime=Message(_REGIMES[outlet.is_hot][_pace(outlet)]),
        rows=tuple(rows),
        profile=tuple(_profile_point(plume, t, top_ms) for t in _PROFILE_T),
        line_cases=_line_cases(site, source, emission, plume) if source.kind == "line" else (),
        exposure_radius_m=max(row.value for row in exposure),
        settling=emission.settling,
    )


def _find(site: Site, source_id: str, code: str, settling: float | None) -> tuple[Source, Emission]:
    source = next((each for each in site.sources if each.id == source_id), None)
    if source is None:
        raise refusal("id", _("The site has no source {id}."), id=source_id)
    fractions = (each for each in source.emissions if each.code == code)
    found = [each for each in fractions if settling in (None, each.settling)]
    if not found:
        raise refusal("code", _("Source {id} does not emit {code}."), id=source_id, code=code)
    in_each_mode = (each for each in found if each.settling == found[0].settling)
    return source, max(in_each_mode, key=lambda each: each.g_s)


def _row(symbol: str, formula: str, label: str, value: float, unit: str = "") -> Row:
    # An empty text must not reach gettext, which would answer with the catalogue's header.
    shown = Message(unit) if unit else Message("{none}", {"none": ""})
    return Row(symbol=symbol, formula=formula, label=Message(label), value=value, unit=shown)


def _pace(outlet: Outlet) -> int:
    """Which of the law's three ranges of vm or v'm applies."""
    return (outlet.v >= SLOW_BELOW) + (outlet.v > FAST_ABOVE)


def _input_rows(site: Site, source: Source, emission: Emission, outlet: Outlet) -> Iterator[Row]:
    yield _row("A", "", _("Stratification coefficient"), site.climate.stratification)
    yield _row("η", "", _("Relief coefficient"), site.climate.relief)
    yield _row("M", "", _("Emission rate"), emission.g_s, units.G_S)
    yield _row("F", "", _("Settling coefficient"), emission.settling)
    yield _row("H", "", _("Height, taken as at least 2 m"), outlet.height_m, units.M)
    if source.kind != "point":
        yield _row("L", "", _("Length"), source.length_m, units.M)
    if source.width_m:
        yield _row("S", "", _("Area"), source.length_m * source.width_m, units.M2)
    equivalent = "6.60" if source.outlet_length_m else "7.3" if source.flow_m3s else ""
    label = _("Effective diameter") if equivalent else _("Diameter")
    yield _row("D", equivalent, label, outlet.diameter_m, units.M)
    yield _row("w₀", "", _("Exit speed"), outlet.speed_ms, units.M_S)
    yield _row("ΔT", "", _("Gas temperature above the air's"), outlet.excess_c, units.CELSIUS)
    yield _row("V₁", "6.61" if equivalent else "6.2", _("Flow"), outlet.flow_m3s, units.M3_S)
    if source.count > 1:
        yield _row("N", "", _("Number of like stacks"), source.count)
        yield _row("V", "8.3", _("Total flow"), source.count * outlet.flow_m3s, units.M3_S)


def _coefficient_rows(source: Source, outlet: Outlet) -> Iterator[Row]:
    if outlet.is_warm:
        yield _row("f", "6.8", _("Momentum against buoyancy"), outlet.f)
        formula = "8.4" if source.count > 1 else "6.9"
        yield _row("vm", formula, _("Buoyancy parameter"), outlet.vm, units.M_S)
    yield _row("v'm", "6.10", _("Momentum parameter"), outlet.v_prime, units.M_S)
    if outlet.is_hot:
        yield _row("fe", "6.11", _("Upper bound on f in m"), outlet.fe)
        yield _row("m", "6.3", _("Exit coefficient by f"), outlet.m)
    if outlet.v < SLOW_BELOW:
        formula = "6.14" if outlet.is_hot else "6.15"
        yield _row("m'", formula, _("Exit coefficient of a slow outlet"), outlet.m_prime)
    else:
        formula = "6.5" if outlet.v >= FAST_ABOVE else "6.6"
        yield _row("n", formula, _("Exit coefficient by vm or v'm"), outlet.n)
    formula = f"6.{(17 if outlet.is_hot else 20) + _pace(outlet)}"
    yield _row("d", formula, _("Distance coefficient"), outlet.d)


def _maximum_rows(source: Source, outlet: Outlet, plume: Plume) -> Iterator[Row]:
    hot = "8.2" if source.count > 1 else "6.1"
    formula = "6.13" if outlet.v < SLOW_BELOW else hot if outlet.is_hot else "6.12"
    mark = "" if source.kind == "point" else "'"
    yield _row(f"Cm{mark}", formula, _("Highest concentration"), plume.cm, units.MG_M3)
    yield _row(f"Xm{mark}", "6.16", _("Distance of the highest concentration"), plume.xm, units.M)
    formula = f"6.{(23 if outlet.is_hot else 26) + _pace(outlet)}"
    yield _row(f"um{mark}", formula, _("Dangerous wind speed"), plume.um, units.M_S)
    if source.kind == "line":
        s3, s4 = formulas.along_line_factors(source.length_m, plume.xm)
        yield _row("s₃", "7.4", _("Concentration coefficient, wind along the line"), s3)
        yield _row("s₄", "7.5", _("Distance coefficient, wind along the line"), s4)
        yield _row(
            "Cm", "7.1", _("Highest concentration, wind along the line"), s3 * plume.cm, units.MG_M3
        )
        distance_m = source.length_m / 2 + s4 * plume.xm
        yield _row("Xm", "7.2", _("Its distance from the line's centre"), distance_m, units.M)
        yield _row("um", "7.6", _("Dangerous wind speed"), plume.um, units.M_S)


def _exposure_rows(plume: Plume, top_ms: float, tlvc: float | None) -> Iterator[Row]:
    yield _row("x₁", "", _("Zone of exposure: 10·Xm"), 10 * plume.xm, units.M)
    if tlvc is None:
        return

    def excess(x_m: float) -> float:
        return _worst_on_axis(plume, x_m, top_ms)[0] - EXPOSURE_SHARE * tlvc

    distances = plume.xm * np.geomspace(1, 1e7, 141)
    above = [i for i, x_m in enumerate(distances) if excess(x_m) > 0]
    reach_m = 0.0
    if above:
        ends = distances[above[-1] :][:2]
        reach_m = brentq(excess, *ends) if len(ends) == 2 else ends[0]
    yield _row("x₂", "", _("Zone of exposure: the last point above 0.05 TLVC"), reach_m, units.M)


def _worst_on_axis(plume: Plume, x_m: float, top_ms: float) -> tuple[float, float]:
    speeds = np.append(np.geomspace(LOWEST_WIND_MS, top_ms, 2000), [plume.um / 4, plume.um])
    speeds = speeds.clip(LOWEST_WIND_MS, top_ms)
    values = plume.concentration(x_m, 0, speeds)
    return values.max(), speeds[values.argmax()]


def _profile_point(plume: Plume, t: float, top_ms: float) -> ProfilePoint:
    s1 = float(formulas.axis_factor(t, plume.settling, plume.height_m))
    envelope = float(formulas.envelope_factor(t, plume.settling))
    worst, worst_ms = _worst_on_axis(plume, t * plume.xm, top_ms)
    return ProfilePoint(
        x_m=t * plume.xm,
        s1=s1,
        concentration=s1 * plume.cm,
        s1_envelope=envelope,
        envelope_concentration=envelope * plume.cm,
        envelope_wind_ms=float(formulas.envelope_speed_factor(t)) * plume.um,
        worst_concentration=worst,
        worst_wind_ms=worst_ms,
    )


def _line_cases(
    site: Site, source: Source, emission: Emission, plume: Plume
) -> tuple[LineCase, ...]:
    """In place of the hand formulas 7.7-7.23. The line is laid on the x axis, centred on 0."""
    half_m = source.length_m / 2
    laid = source.model_copy(
        update={"x": -half_m, "y": 0.0, "x2": half_m, "y2": 0.0, "emissions": (emission,)}
    )
    # The kernel splits a line for the site's highest speed, which um may exceed.
    climate = site.climate.model_copy(update={"wind_5pct_ms": formulas.WIDTH_FIXED_FROM_MS})
    search = Search(site.model_copy(update={"sources": (laid,), "climate": climate}))

    def case(wind: Literal["along", "across"], start_m: float) -> LineCase:
        axis, from_deg = ((1, 0), 270) if wind == "along" else ((0, 1), 180)

        def at(distances_m: Floats) -> Floats:
            return search.plumes(np.outer(distances_m, axis), from_deg, plume.um, search.cm)[:, 0]

        # The maximum lies within Xm' of the line's downwind edge.
        near = start_m + plume.xm * np.linspace(0.002, 1.1, 550)
        shown = start_m + plume.xm * np.array(_PROFILE_T)
        values = at(near)
        return LineCase(
            wind=wind,
            max_concentration=values.max(),
            distance_m=near[values.argmax()],
            profile=tuple(zip(shown, at(shown), strict=True)),
        )

    return case("along", half_m), case("across", 0.0)
