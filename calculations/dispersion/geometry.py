"""The site's boundary, the line 500 m outside it (Art. 10), and the grid's nodes."""

import numpy as np
import shapely
from numpy.typing import NDArray

from calculations.dispersion.site_data import Grid, SiteData, Zone
from calculations.dispersion.source import Source

LINE_DISTANCE_M = 500.0
_AT_THE_FENCE_M = 0.1
_CHORDS_IN_A_QUARTER = 128  # each then runs at most 1 cm inside its arc


def shape_of(source: Source) -> shapely.Geometry:
    return shapely.MultiPoint(source.corners).convex_hull


def boundary_of(site: SiteData) -> shapely.Geometry:
    """The given boundary, or else the sources' convex hull, which may be a point or a segment."""
    if site.boundary:
        return shapely.Polygon(site.boundary)
    return shapely.MultiPoint([xy for source in site.sources for xy in source.corners]).convex_hull


def zone_around(boundary: shapely.Geometry) -> shapely.Polygon:
    """All that lies within 500 m. A boundary shaped like a wide C leaves a hole in it."""
    return boundary.buffer(LINE_DISTANCE_M, quad_segs=_CHORDS_IN_A_QUARTER)


def zone_shape(zone: Zone, site: SiteData) -> shapely.Polygon:
    """Its outline, or for one known only by its distance, the line at that distance."""
    if zone.distance_m is None:
        return shapely.Polygon(zone.outline)
    return boundary_of(site).buffer(max(zone.distance_m, _AT_THE_FENCE_M), quad_segs=64)


def outline(shape: shapely.Geometry) -> tuple[tuple[float, float], ...]:
    ring = shape.exterior if isinstance(shape, shapely.Polygon) else shape
    return tuple((x, y) for x, y in ring.coords)


def node_points(grid: Grid, numbers: NDArray[np.int_]) -> NDArray[np.float64]:
    """x and y of nodes that are numbered row by row from the south-west corner."""
    rows, columns = np.divmod(numbers, grid.columns)
    return np.column_stack([grid.x_min + columns * grid.step_m, grid.y_min + rows * grid.step_m])
