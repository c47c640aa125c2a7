"""The site's boundary, the line 500 m outside it (Art. 10), and the grid's nodes."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from calculations.dispersion.site_data import Grid, SiteData, Zone
from calculations.dispersion.source import Source

LINE_DISTANCE_M = 500.0
_AT_THE_FENCE_M = 0.1
_CHORDS_IN_A_QUARTER = 128  # each then runs at most 1 cm inside its arc


def shape_of(source: Source) -> shapely.Geometry:
    return _hull(tuple(source.corners))


@lru_cache(maxsize=4096)
def _hull(corners: tuple[tuple[float, float], ...]) -> shapely.Geometry:
    """A run asks for each source's shape a dozen times, and geometries never change."""
    return shapely.convex_hull(shapely.multipoints(corners))


def boundary_of(site: SiteData) -> shapely.Geometry:
    """The given boundary, or else the sources' convex hull, which may be a point or a segment."""
    if site.boundary:
        return shapely.Polygon(site.boundary)
    return shapely.convex_hull(
        shapely.multipoints([xy for each in site.sources for xy in each.corners])
    )


def zone_around(boundary: shapely.Geometry) -> shapely.Polygon:
    """All that lies within 500 m. A boundary shaped like a wide C leaves a hole in it."""
    return boundary.buffer(LINE_DISTANCE_M, quad_segs=_CHORDS_IN_A_QUARTER)


def zone_parts(zone: Zone, site: SiteData) -> NDArray[np.object_]:
    """Its polygons, or for one known only by its distance, all that lies within that distance."""
    if zone.distance_m is not None:
        around = boundary_of(site).buffer(max(zone.distance_m, _AT_THE_FENCE_M), quad_segs=64)
        return np.array([around], object)
    owners = np.repeat(np.arange(len(zone.outlines)), list(map(len, zone.outlines)))
    corners = [corner for ring in zone.outlines for corner in ring]
    return np.asarray(shapely.polygons(shapely.linearrings(corners, indices=owners)))


def outline(shape: shapely.Geometry) -> tuple[tuple[float, float], ...]:
    ring = shape.exterior if isinstance(shape, shapely.Polygon) else shape
    return tuple((x, y) for x, y in ring.coords)


def node_points(grid: Grid, numbers: NDArray[np.int_]) -> NDArray[np.float64]:
    """x and y of nodes that are numbered row by row from the south-west corner."""
    rows, columns = np.divmod(numbers, grid.columns)
    return np.column_stack([grid.x_min + columns * grid.step_m, grid.y_min + rows * grid.step_m])
