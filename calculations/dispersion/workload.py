"""How much work a run is, estimated without running it.

The unit is one point source searched at one place for one substance or group.
"""

from collections import Counter

import numpy as np
import shapely
from numpy.typing import NDArray

from calculations.dispersion.geometry import LINE_DISTANCE_M, boundary_of, shape_of
from calculations.dispersion.modes import mode_names
from calculations.dispersion.site_data import SiteData
from calculations.dispersion.source import Source

_OVERHEAD = 25  # of a search, whatever its number of sources
_LINE_STEP_M = 5
_SAMPLES = (np.arange(8) + 0.5) / 8


def work_by_pollutant(site: SiteData, points: NDArray[np.float64]) -> list[float]:
    """The mean work at some points, for each substance and each group that may apply."""
    places = shapely.points(points)
    pieces: Counter[str] = Counter()
    for source in site.sources:
        pieces.update(dict.fromkeys((e.code for e in source.emissions), _pieces(source, places)))
    groups = [[pieces[code] for code in each.members if code in pieces] for each in site.groups]
    totals = [*pieces.values(), *(sum(members) for members in groups if len(members) > 1)]
    searches = len(mode_names(site.sources)) or 1  # at most: a mode may lack a substance
    return [searches * (total + _OVERHEAD) for total in totals]


def work_at_a_node(site: SiteData) -> list[float]:
    if (grid := site.grid) is None:
        return []
    xs = grid.x_min + _SAMPLES * (grid.x_max - grid.x_min)
    ys = grid.y_min + _SAMPLES * (grid.y_max - grid.y_min)
    return work_by_pollutant(site, np.array([(x, y) for x in xs for y in ys]))


def work_at_places(site: SiteData) -> float:
    """The work at the receptors, in the zones and on the 500 m line."""
    line = boundary_of(site).convex_hull.buffer(LINE_DISTANCE_M).exterior
    on_line = shapely.get_coordinates(line.interpolate(_SAMPLES, normalized=True))
    work = sum(work_by_pollutant(site, on_line)) * line.length / _LINE_STEP_M
    work *= 1 + len(site.zones)  # a zone takes about as many points as the line
    if sample := [(each.x, each.y) for each in site.receptors[:: len(site.receptors) // 32 + 1]]:
        work += sum(work_by_pollutant(site, np.array(sample))) * len(site.receptors)
    return work


def _pieces(source: Source, places: NDArray[np.object_]) -> int:
    """About how many points the kernel makes of a source: one for each 3° that it fills."""
    if source.kind == "point":
        return 1
    distance_m = np.maximum(shapely.distance(shape_of(source), places), 20)
    length_m, width_m = source.length_m, source.width_m or 0
    edges = 38 * (np.arcsinh(length_m / 2 / distance_m) + np.arcsinh(width_m / 2 / distance_m))
    inside = 1100 * np.log1p(
        length_m * width_m / (np.pi * distance_m * (distance_m + length_m / 4))
    )
    return round(1 + float(np.mean(edges + inside)))
