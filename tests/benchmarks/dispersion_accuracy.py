"""The fraction by which the product falls short of the exhaustive reference."""

from unittest import mock

import numpy as np
import shapely

from calculations.dispersion import lattice
from calculations.dispersion.engine import calculate
from calculations.dispersion.geometry import node_points
from calculations.dispersion.search import FIELD_TOLERANCE, PLACE_TOLERANCE, Search
from calculations.dispersion.site import Grid, Site
from calculations.records import parse
from tests.benchmarks import dispersion_reference as reference
from tests.benchmarks.dispersion_sites import risky_points, seeded_site

OUTSIDE_M = 30  # nearer to a line or an area, the even split of the reference grows too large


def true_worst(data, points):
    top_speed = data["climate"]["wind_5pct_ms"]
    return np.array(
        [reference.worst(reference.plumes_at(data, {"a": 1}, *xy), top_speed) for xy in points]
    )


def shortfalls(kind, seed, count):
    """Two rows: the search as a grid's nodes get it, and as the deciding places get it."""
    data = seeded_site(kind, seed)
    points = risky_points(data, count, seed)
    for source in data["sources"]:
        if source["kind"] != "point":
            points = points[
                [reference.distance_to(source, complex(*xy)) > OUTSIDE_M for xy in points]
            ]
    search = Search(parse(Site, data))
    found = [
        search.worst(points, [search.cm], tolerance).concentration[:, 0]
        for tolerance in (FIELD_TOLERANCE, PLACE_TOLERANCE)
    ]
    return 1 - np.array(found) / true_worst(data, points)


def lattice_shortfall(kind, seed):
    """A grid's nodes against a close search at each, and the part of them that were searched."""
    rng, search = np.random.default_rng(seed), Search(parse(Site, seeded_site(kind, seed)))
    step = float(rng.choice([2, 5, 10, 25, 50]))
    x, y = rng.normal(0, 70 * step, 2)
    grid = Grid(x_min=x, x_max=x + 64 * step, y_min=y, y_max=y + 64 * step, step_m=step)
    nodes = np.arange(grid.nodes)
    expected = search.worst(node_points(grid, nodes), [search.cm], 1e-4).concentration[:, 0]
    surveyed, search.tally[0] = search.tally[0], 0
    with mock.patch.object(lattice, "FEWEST_SOURCES", 1):  # one source alone is the hardest case
        [found] = lattice.field_at(search, grid, nodes, [search.cm])
    return 1 - found / expected, search.tally[0] / surveyed


def line_shortfall(kind, seed):
    """The 500 m line round a jagged boundary, against the reference at the best of every 0.5 m."""
    data, rng = seeded_site(kind, seed), np.random.default_rng(seed)
    reach_m = 1.5 * max(abs(complex(source["x"], source["y"])) for source in data["sources"])
    corners = reach_m * rng.uniform(1, 3, 9) * np.exp(2j * np.pi * np.arange(9) / 9)
    data["boundary"] = [[corner.real, corner.imag] for corner in corners]
    line = shapely.Polygon(data["boundary"]).buffer(500, quad_segs=512).exterior
    points = shapely.get_coordinates(line.segmentize(0.5))
    site = parse(Site, data)
    search = Search(site)
    dense = search.worst(points, [search.cm], FIELD_TOLERANCE / 10).concentration[:, 0]
    expected = true_worst(data, points[np.argsort(dense)[-10:]]).max()
    return 1 - calculate(site).limit_line[0].concentration / expected
