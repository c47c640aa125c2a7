"""From a site to its result: in one call, or in tiles that several workers share.

Nothing here starts a thread unless `threads` asks for it, so it is safe in a forked worker.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calculations.dispersion import notices
from calculations.dispersion.excess import find_excess
from calculations.dispersion.exposure import Exposure
from calculations.dispersion.findings import Findings
from calculations.dispersion.geometry import node_points, outline
from calculations.dispersion.lattice import field_at
from calculations.dispersion.modes import modes_of
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.places import Places, decides
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import Pollutant, advisory_pollutants_of, pollutants_of
from calculations.dispersion.result import (
    ConcentrationField,
    ModeShare,
    Place,
    ReceptorResult,
    Result,
    SourceMaximum,
    SourcePart,
    Verdict,
    WorstCase,
)
from calculations.dispersion.search import PLACE_TOLERANCE, Search
from calculations.dispersion.site import Grid, Receptor, Site
from calculations.dispersion.tiles import Tile, block_side, split_into_tiles
from calculations.dispersion.trials import try_doubts
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import parse

MAIN_SOURCES = 5
_LEAST_MAIN_PART = 0.001
_FIELD_DIGITS = 7  # all that float32 holds; more would only double the size of the JSON


def calculate(
    site: Site, progress: Callable[[float], None] | None = None, *, threads: int = 1
) -> Result:
    """The whole result. `progress` is told the fraction done, and may raise to cancel the run."""
    search, tiles = Search(site, threads), split_into_tiles(site, side := block_side(site))
    tile_values = []
    for tile in tiles:
        tile_values.append(_tile_values(site, search, tile))
        if progress:
            progress(len(tile_values) / (len(tiles) + 1))
    result = _result(site, search, tile_values, side)
    if progress:
        progress(1.0)
    return result


def calculate_tile(site: Site, tile: Tile, *, threads: int = 1) -> Floats:
    """The plant's worst case as [substance or group, node of the tile]."""
    return _tile_values(site, Search(site, threads), tile)


def assemble(
    site: Site, tile_values: Sequence[ArrayLike], *, threads: int = 1, side: int = 1
) -> Result:
    """Join the tiles, given in order, and judge the site. Any split gives the very same result."""
    return _result(site, Search(site, threads), tile_values, side)


def explain_point(site: Site, code: str, x: float, y: float) -> WorstCase:
    """The worst wind at any point, with the part of every source that reaches it."""
    pollutant = next((each for each in pollutants_of(site) if each.code == code), None)
    if pollutant is None:
        raise refusal("code", _("The site emits no substance or group {code}."), code=code)
    place = parse(Receptor, {"id": "point", "x": x, "y": y})
    search, points = Search(site), np.array([[place.x, place.y]])
    winds = search.worst(points, [search.load_of(pollutant)], PLACE_TOLERANCE)
    [case] = _cases(search, pollutant, Findings.of(points, winds, 0), most=None, least_part=0)
    return WorstCase(**case)


def _tile_values(site: Site, search: Search, tile: Tile) -> Floats:
    if site.grid is None:
        raise ValueError("A site with no grid has no tiles.")
    loads = [search.load_of(pollutant) for pollutant in pollutants_of(site)]
    values = field_at(search, site.grid, tile.nodes_of(site.grid), loads)
    unit = 10.0 ** (_FIELD_DIGITS - np.ceil(np.log10(np.maximum(values, 1e-290))))
    return np.round(values * unit) / unit


def _result(site: Site, search: Search, tile_values: Sequence[ArrayLike], side: int) -> Result:
    pollutants, places, exposure = pollutants_of(site), Places(site), Exposure(site)
    by_receptor, limit_line, verdicts = _judge(site, search, places, pollutants)
    advisories = _judge(site, search, places, advisory_pollutants_of(site))[2]
    receptors = [row for rows in zip(*by_receptor, strict=True) for row in rows]
    excess = list(find_excess(site, search, places, exposure, pollutants))
    doubts = try_doubts(site, search.threads)
    warnings = [
        *notices.about_sources(site, places.boundary),
        *notices.about_modes(search.modes),
        *notices.about_pollutants(site, pollutants),
        *notices.about_verdicts(site.limit, verdicts, receptors),
        *notices.about_advisories(site, verdicts, advisories),
        *map(notices.about_doubt, doubts),
    ]
    fields = []
    if site.grid and pollutants:
        joined = _join(site.grid, len(pollutants), tile_values, side)
        for pollutant, values in zip(pollutants, joined, strict=True):
            fields.append(_field(site.grid, pollutant, values))
            warnings += notices.about_field(site.grid, places.zone, pollutant, values)
    return Result(
        complies=all(verdict.complies is not False for verdict in verdicts),
        complies_with_full_background=all(
            pollutant.with_full_background().admits(verdict.concentration)
            for pollutant, verdict in zip(pollutants, verdicts, strict=True)
        ),
        limit=site.limit,
        warnings=tuple(map(str, warnings)),
        notices=tuple(warnings),
        boundary=outline(places.boundary),
        line=outline(places.zone),
        verdicts=tuple(verdicts),
        sources=tuple(_source_rows(site, search, exposure)),
        receptors=tuple(receptors),
        limit_line=tuple(limit_line),
        fields=tuple(fields),
        excess=tuple(excess),
        advisories=tuple(advisories),
        doubts=tuple(doubts),
        by_mode=tuple(_mode_shares(search, places, pollutants)),
    )


def _judge(
    site: Site, search: Search, places: Places, pollutants: Sequence[Pollutant]
) -> tuple[list[list[ReceptorResult]], list[WorstCase], list[Verdict]]:
    """For each pollutant: its rows at the receptors and zones, on the line, and its verdict."""
    loads = [search.load_of(pollutant) for pollutant in pollutants]
    in_zones = places.in_zones(search, loads)
    by_receptor = []
    for index, found in enumerate(places.at_receptors(search, loads)):
        everywhere = Findings.joined([found, *(zone[index].highest() for zone in in_zones)])
        cases = _cases(search, pollutants[index], everywhere)
        by_receptor.append(_receptor_rows(site, places, cases))
    limit_line = [
        WorstCase(**next(_cases(search, pollutant, findings.highest())))
        for pollutant, findings in zip(pollutants, places.on_line(search, loads), strict=True)
    ]
    verdicts = [_verdict(*each) for each in zip(pollutants, limit_line, by_receptor, strict=True)]
    return by_receptor, limit_line, verdicts


def _mode_shares(
    search: Search, places: Places, pollutants: Sequence[Pollutant]
) -> Iterator[ModeShare]:
    for mode, running in zip(search.modes, search.running, strict=False):
        loads = [search.load_of(each) * running for each in pollutants]
        for each, found in zip(pollutants, places.wherever_decides(search, loads), strict=True):
            yield ModeShare(mode=mode, code=each.code, share=each.share(found.concentration.max()))


def _source_rows(site: Site, search: Search, exposure: Exposure) -> Iterator[SourceMaximum]:
    tlvcs = {substance.code: substance.tlvc for substance in site.substances}
    for (source, emission), cm in zip(search.emissions, search.cm, strict=True):
        outlet, code = Outlet.of(source, site.climate), emission.code
        finest = min(each.settling for each in source.emissions if each.code == code)
        yield SourceMaximum(
            id=source.id,
            code=code,
            cm=cm,
            xm=outlet.xm(emission.settling),
            um=outlet.um,
            settling=emission.settling,
            exposure_m=exposure.radius_m(source.id, code, outlet.xm(finest), tlvcs[code]),
            modes=modes_of(source, emission),
        )


def _cases(
    search: Search,
    pollutant: Pollutant,
    findings: Findings,
    most: int | None = MAIN_SOURCES,
    least_part: float = _LEAST_MAIN_PART,
) -> Iterator[dict[str, Any]]:
    """The fields of a WorstCase for each finding."""
    load, strict = search.load_of(pollutant), pollutant.with_full_background()
    for i, concentration in enumerate(findings.concentration):
        case = findings.take([i])
        [plumes] = search.plumes(case.points, case.wind_from_deg, case.wind_ms, load)
        parts = np.bincount(search.source_numbers, plumes) / (plumes.sum() or math.inf)
        largest = np.argsort(-parts, kind="stable")[:most]
        yield {
            "code": pollutant.code,
            "x": findings.points[i, 0],
            "y": findings.points[i, 1],
            "concentration": concentration,
            "background": float(pollutant.background_beside(concentration)),
            "share": pollutant.share(concentration),
            "share_with_full_background": strict.share(concentration),
            "wind_from_deg": findings.wind_from_deg[i],
            "wind_ms": findings.wind_ms[i],
            "mode": search.mode_of(plumes),
            "main_sources": [
                SourcePart(id=search.source_ids[number], part=parts[number])
                for number in largest
                if parts[number] > least_part
            ],
        }


def _receptor_rows(
    site: Site, places: Places, cases: Iterator[dict[str, Any]]
) -> list[ReceptorResult]:
    names = [each.id for each in site.receptors] + [each.id for each in site.zones]
    rows = zip(names, [*places.distances_m, *places.zone_distances_m], cases, strict=True)
    return [
        ReceptorResult(id=name, distance_m=distance_m, decides=bool(decides(distance_m)), **case)
        for name, distance_m, case in rows
    ]


def _verdict(pollutant: Pollutant, line: WorstCase, receptors: list[ReceptorResult]) -> Verdict:
    # The share grows with C under every rule for the background, so the highest C decides.
    deciding: list[WorstCase] = [row for row in receptors if row.decides]
    worst = max([*deciding, line], key=lambda case: case.concentration)
    receptor = worst.id if isinstance(worst, ReceptorResult) else None
    judged = pollutant.tlvc is not None
    return Verdict(
        code=pollutant.code,
        is_group=pollutant.is_group,
        members=tuple(pollutant.factors) if pollutant.is_group else (),
        tlvc=pollutant.tlvc,
        background=pollutant.background,
        background_from=pollutant.background_from,
        judged=judged,
        concentration=worst.concentration,
        share=worst.share,
        share_with_full_background=worst.share_with_full_background,
        place=Place(kind="receptor" if receptor else "line", id=receptor, x=worst.x, y=worst.y),
        complies=pollutant.admits(worst.concentration) if judged else None,
        mode=worst.mode,
    )


def _join(grid: Grid, pollutants: int, tile_values: Sequence[ArrayLike], side: int) -> Floats:
    if not tile_values:
        raise ValueError("The site has a grid, but no tiles were given.")
    joined = np.empty((pollutants, grid.nodes))
    for index, values in enumerate(tile_values):
        nodes = Tile(index=index, count=len(tile_values), side=side).nodes_of(grid)
        if np.shape(values) != (shape := (pollutants, len(nodes))):
            raise ValueError(f"Tile {index} has the shape {np.shape(values)}, not {shape}.")
        joined[:, nodes] = values
    return joined


def _field(grid: Grid, pollutant: Pollutant, values: Floats) -> ConcentrationField:
    [[x, y]] = node_points(grid, np.array([values.argmax()]))
    return ConcentrationField(
        code=pollutant.code,
        grid=grid,
        max_concentration=values.max(),
        max_share=pollutant.share(values.max()),
        x=x,
        y=y,
        values=values.reshape(grid.rows, grid.columns).tolist(),
    )
