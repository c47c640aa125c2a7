"""Ground outside the boundary that is over a limit, whether or not a listed place lies on it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from calculations.dispersion.exposure import Exposure
from calculations.dispersion.findings import Findings
from calculations.dispersion.geometry import shape_of
from calculations.dispersion.places import Places
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import Pollutant
from calculations.dispersion.regions import Region
from calculations.dispersion.result import Excess, Ring
from calculations.dispersion.search import FIELD_TOLERANCE, Search
from calculations.dispersion.site import Site

# Each round halves the mesh's edges that cross the limit, or lie within this fraction of it.
_NEAR_THE_LIMIT = (0.05, 0.02, 0.005)
_SIDES = [[0, 1], [1, 2], [2, 0]]
_ROOM_M = 50


def find_excess(
    site: Site, search: Search, places: Places, exposure: Exposure, pollutants: Sequence[Pollutant]
) -> Iterator[Excess]:
    """A row for each pollutant that passes its limit. The site's grid plays no part."""
    reaches_m = {
        each.code: exposure.reach_m(each.factors, each.allowed_concentration or 1e-300)
        for each in pollutants
        if each.tlvc
    }
    suspects = [each for each in pollutants if reaches_m.get(each.code)]
    if not suspects:
        return
    sources = shapely.GeometryCollection([shape_of(source) for source in site.sources])
    reach_m = max(reaches_m[each.code] for each in suspects)
    around = sources.convex_hull.buffer(1.1 * reach_m + _ROOM_M, quad_segs=8)
    fenced = places.boundary if places.boundary.area else shapely.Polygon()
    if (ground := around.difference(fenced)).is_empty:
        return
    region, loads = Region([ground], places.spacing), [search.load_of(each) for each in suspects]
    for pollutant, load, found in zip(suspects, loads, region.sweep(search, loads), strict=True):
        worst = found.highest()
        if pollutant.admits(concentration := float(worst.concentration[0])):
            continue
        if allowed := pollutant.allowed_concentration:
            shape = _ground_above(allowed, search, load, found, region).difference(fenced)
        else:  # the background alone is over the limit, and that has no edge
            shape = places.zone.difference(fenced)
        corners = np.concatenate([shapely.get_coordinates(shape), worst.points])
        [plumes] = search.plumes(worst.points, worst.wind_from_deg, worst.wind_ms, load)
        yield Excess(
            code=pollutant.code,
            share=pollutant.share(concentration) or 0.0,
            x=worst.points[0, 0],
            y=worst.points[0, 1],
            area_m2=shape.area,
            reach_m=shapely.distance(places.boundary, shapely.points(corners)).max(),
            outline=_rings(shape),
            mode=search.mode_of(plumes),
        )


def _ground_above(
    allowed: float, search: Search, load: Floats, found: Findings, region: Region
) -> shapely.Geometry:
    # A frame of zeros closes every contour. Triangulation needs coordinates near zero.
    west, south, east, north = np.add(region.bounds, _ROOM_M * np.array([-1, -1, 1, 1]))
    frame = np.array([(west, south), (east, south), (east, north), (west, north)])
    origin = frame.mean(axis=0)
    points = np.concatenate([found.points, frame]) - origin
    values = np.concatenate([found.concentration / allowed, np.zeros(4)])
    for margin in _NEAR_THE_LIMIT:
        edges = np.unique(_sides(points).reshape(-1, 2), axis=0)
        low, high = values[edges].min(axis=1), values[edges].max(axis=1)
        edges = edges[(low <= 1 + margin) & (high >= 1 - margin)]
        lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
        longest = np.argsort(-lengths, kind="stable")[: int(region.most_points / 3)]
        middles = points[edges[longest]].mean(axis=1)
        more = search.worst(middles + origin, [load], FIELD_TOLERANCE).concentration[:, 0]
        points, values = np.concatenate([points, middles]), np.concatenate([values, more / allowed])
    return _inside_contour(points + origin, values, _sides(points))


def _sides(points: Floats) -> NDArray[np.int_]:
    """[triangle, side, end], with the lower number first, so that neighbours agree on a side."""
    return np.sort(Delaunay(points).simplices[:, _SIDES], axis=2)


def _inside_contour(points: Floats, values: Floats, sides: NDArray[np.int_]) -> shapely.Geometry:
    """Where the values, taken as linear across each triangle, are above 1."""
    is_above = values[sides] > 1
    start, end = sides[is_above[..., 0] != is_above[..., 1]].T  # two sides of a triangle, or none
    along = ((1 - values[start]) / (values[end] - values[start])).clip(1e-3, 1 - 1e-3)
    crossings = points[start] + along[:, None] * (points[end] - points[start])
    segments = shapely.multilinestrings(shapely.linestrings(crossings.reshape(-1, 2, 2)))
    return shapely.make_valid(shapely.build_area(shapely.node(segments)))


def _rings(shape: shapely.Geometry) -> tuple[Ring, ...]:
    drawn = shape.simplify(np.sqrt(shape.area) / 500)
    rings = shapely.get_rings(shapely.get_parts(drawn))
    return tuple(np.round(shapely.get_coordinates(ring), 2).tolist() for ring in rings)
