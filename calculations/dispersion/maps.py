"""What a map needs: a grid that suits the site, and a field as shares and as isolines."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import contourpy
import numpy as np

from calculations.dispersion.geometry import boundary_of, zone_around
from calculations.dispersion.outlet import Outlet, strength
from calculations.dispersion.plume import Floats, envelope_factor
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.result import ConcentrationField, Result, Ring
from calculations.dispersion.site import Grid, Site
from calculations.dispersion.workload import work_by_pollutant
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record

USUAL_LEVELS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.0, 1.5, 2.0, 5.0, 10.0)

_STEPS_M = (10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 2500, 5000, 10_000)
_MARGIN = 0.1
_MOST_NODES = 130**2
_MOST_VALUES = 1_000_000
_MOST_WORK = 10**9
_FARTHEST_MAXIMUM_M = 5000
_REACHES_M = np.geomspace(500, 10_000, 41)


class Isoline(Record):
    share: float
    paths: tuple[Ring, ...]
    area: tuple[Ring, ...]  # all that lies above the share, by the even-odd rule


def choose_grid(site: Site) -> Grid:
    """A grid with a round step over the 500 m line, the receptors and each source's maximum.

    It also takes in the ground that may be over a limit, so that the limit's isoline closes.
    """
    west, south, east, north = zone_around(boundary_of(site)).bounds
    covered = [(west, south), (east, north), *((each.x, each.y) for each in site.receptors)]
    covered += [corner for zone in site.zones for corner in zone.outline or ()]
    for source in site.sources:
        outlet = Outlet.of(source, site.climate)
        for settling in {emission.settling for emission in source.emissions}:
            xm = min(outlet.xm(settling), _FARTHEST_MAXIMUM_M)
            covered += [(source.x - xm, source.y - xm), (source.x + xm, source.y + xm)]
    corners = np.array([corner for source in site.sources for corner in source.corners])
    reach_m = _reach_of_the_limits_m(site)
    covered += [tuple(corners.min(axis=0) - reach_m), tuple(corners.max(axis=0) + reach_m)]
    low, high = np.min(covered, axis=0), np.max(covered, axis=0)
    margin = _MARGIN * (high - low).max()
    low, high = low - margin, high + margin

    work = work_by_pollutant(site, np.linspace(low, high, 16)) or [1]
    nodes = min(_MOST_NODES, _MOST_VALUES / len(work), _MOST_WORK / sum(work))
    finest_m = math.sqrt((high - low).prod() / nodes)
    step_m = next((step for step in _STEPS_M if step >= finest_m), _STEPS_M[-1])
    low, high = np.floor(low / step_m) * step_m, np.ceil(high / step_m) * step_m
    return Grid(x_min=low[0], x_max=high[0], y_min=low[1], y_max=high[1], step_m=step_m)


def _reach_of_the_limits_m(site: Site) -> float:
    """How far all plumes in one line would be over a limit, by the hand estimate (6.46-6.53)."""
    in_line: dict[str, Floats] = defaultdict(lambda: np.zeros_like(_REACHES_M))
    for source in site.sources:
        outlet = Outlet.of(source, site.climate)
        shapes = {
            settling: envelope_factor(_REACHES_M / outlet.xm(settling), settling)
            for settling in {each.settling for each in source.emissions}
        }
        per_strength = outlet.cm(1)
        for each in source.emissions:
            cm = per_strength * strength(site.climate, each.g_s, each.settling)
            in_line[each.code] += cm * shapes[each.settling]
    reach_m = 0.0
    for pollutant in pollutants_of(site):
        total = np.sum([f * in_line[code] for code, f in pollutant.factors.items()], axis=0)
        if allowed := pollutant.allowed_concentration:
            reach_m = max(reach_m, _REACHES_M[total > allowed].max(initial=0))
    return reach_m


def field_shares(site: Site, result: Result, code: str) -> Floats | None:
    """(C + C'f)/TLVC at each node, laid out like `values`; None for a substance with no TLVC."""
    values = _field(result, code).values
    return next(each for each in pollutants_of(site) if each.code == code).shares(values)


def isolines(
    site: Site, result: Result, code: str, levels: Sequence[float] | None = None
) -> list[Isoline]:
    """Lines of equal share of TLVC, background included, lowest first."""
    return isolines_on(_field(result, code).grid, field_shares(site, result, code), levels)


def isolines_on(
    grid: Grid, shares: Floats | None, levels: Sequence[float] | None = None
) -> list[Isoline]:
    if shares is None or min(shares.shape) < 2:
        return []
    tracer = contourpy.contour_generator(
        grid.x_min + grid.step_m * np.arange(grid.columns),
        grid.y_min + grid.step_m * np.arange(grid.rows),
        shares,
        line_type="Separate",
        fill_type="OuterOffset",
    )
    lines = []
    for level in sorted(_levels(shares) if levels is None else levels):
        polygons = zip(*tracer.filled(level, np.inf), strict=True)
        rings = [ring for points, ends in polygons for ring in np.split(points, ends[1:-1])]
        lines.append(
            Isoline(share=level, paths=_rounded(tracer.lines(level)), area=_rounded(rings))
        )
    return [line for line in lines if line.paths]


def _rounded(paths: Iterable[Any]) -> list[Ring]:
    return [np.round(path, 2).tolist() for path in paths]


def _levels(shares: Floats) -> set[float]:
    """The usual levels, and round ones between them where the field crosses too few."""
    low, high = float(shares.min()), float(shares.max())
    levels = {level for level in USUAL_LEVELS if low < level < high}
    if len(levels) >= 3 or high - low < 1e-12:
        return levels
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= (high - low) / 6)
    steps = range(math.floor(low / step) + 1, math.ceil(high / step))
    return levels | {float(f"{n * step:.12g}") for n in steps}


def _field(result: Result, code: str) -> ConcentrationField:
    for field in result.fields:
        if field.code == code:
            return field
    raise refusal("code", _("The result has no field for {code}."), code=code)
