"""Zones, the excess and the zone of exposure, against the plain formulas on dense samples."""

import math

import numpy as np
import pytest
import shapely

from calculations.dispersion.engine import calculate
from calculations.dispersion.height import find_heights
from calculations.dispersion.limits import find_limits
from calculations.dispersion.plume import Plume
from calculations.dispersion.search import Search
from calculations.messages import InputError
from tests.calculations.dispersion.sites import CM_PER_G_S, STACK, emitting, make_site, square_grid

XM, UM = 430.40, 2.2202


def on_axis(g_s, distances_m):
    """The worked stack's worst case, from the readable formulas."""
    speeds = np.append(
        np.geomspace(0.5, make_site(emitting(a=1)).climate.wind_5pct_ms, 300), UM / 4
    )
    plume = Plume(CM_PER_G_S * g_s, XM, UM, 1, 35)
    return plume.concentration(distances_m[:, None], 0, speeds).max(axis=1)


@pytest.mark.parametrize("g_s", [33, 100, 5000])
def test_one_stacks_excess_is_a_ring(g_s):
    distances_m = np.geomspace(1, 1e5, 6000)
    over = distances_m[on_axis(g_s, distances_m) > 0.5]
    [excess] = calculate(make_site(emitting(a=g_s))).excess
    assert excess.share == pytest.approx(CM_PER_G_S * g_s / 0.5, rel=0.002)
    assert excess.area_m2 == pytest.approx(math.pi * (over[-1] ** 2 - over[0] ** 2), rel=0.03)
    assert excess.reach_m == pytest.approx(over[-1], rel=0.01)


def test_the_excess_is_only_what_passes_the_limit_outside_the_fence():
    assert calculate(make_site(emitting(a=32))).excess == ()  # 0.994 at Xm
    fence = [[-1500, -1500], [1500, -1500], [1500, 1500], [-1500, 1500]]
    assert calculate(make_site(emitting(a=40), boundary=fence)).excess == ()
    assert len(calculate(make_site(emitting(a=30), protected_area=True)).excess) == 1


def test_the_grid_plays_no_part_in_the_excess():
    with_grid = calculate(make_site(emitting(a=40), grid=square_grid(50, 50)))
    assert with_grid.excess == calculate(make_site(emitting(a=40))).excess != ()


def test_a_background_over_the_limit_is_an_excess_out_to_the_line():
    [excess] = calculate(make_site(emitting(a=1), background=0.6)).excess
    assert excess.area_m2 == pytest.approx(math.pi * 500**2, rel=0.001)


@pytest.mark.parametrize("seed", range(6))
def test_no_point_of_a_dense_sample_beats_the_search(seed):
    dice = np.random.default_rng(seed)
    sources = [
        emitting(
            {"x": x, "y": y, "height_m": float(dice.choice([2, 4, 8, 15])), "diameter_m": 0.5}
            | {"speed_ms": dice.uniform(1, 20), "temperature_c": dice.uniform(25, 150)},
            a=dice.uniform(1, 3),
        )
        for x, y in dice.uniform(-100, 100, (dice.integers(2, 9), 2)).tolist()
    ]
    fence = shapely.box(-105, -105, 105, 105)
    village = shapely.Polygon([(200, -50), (500, -80), (450, 200), (380, 40), (260, 120)])
    zones = [{"id": "village", "outline": list(village.exterior.coords)}]
    site = make_site(*sources, boundary=list(fence.exterior.coords), zones=zones)
    result, search = calculate(site), Search(site)
    [excess], [row] = result.excess, result.receptors

    def shares(points):
        return search.worst(points, [search.cm], 1e-3).concentration[:, 0] / 0.5

    axis, step_m = np.linspace(-1, 1, 120, retstep=True)
    half_m = 1.2 * excess.reach_m + 105
    nodes = half_m * np.array(np.meshgrid(axis, axis)).reshape(2, -1).T
    outside = shares(nodes[~shapely.contains_xy(fence, nodes)])
    along_fence = shares(shapely.get_coordinates(fence.segmentize(1)))
    assert excess.share >= 0.998 * max(outside.max(), along_fence.max())
    assert excess.share == pytest.approx(shares([(excess.x, excess.y)])[0], rel=0.002)
    assert excess.area_m2 == pytest.approx((outside > 1).sum() * (half_m * step_m) ** 2, rel=0.05)
    in_village = [
        *nodes[shapely.contains_xy(village, nodes)],
        *village.segmentize(2).exterior.coords,
    ]
    assert row.share >= 0.998 * shares(np.array(in_village)).max()
    assert village.distance(shapely.Point(row.x, row.y)) < 1e-6


def test_a_zones_worst_point_may_lie_inside_it():
    around = [[100, -900], [900, -900], [900, 900], [100, 900]]
    site = make_site(emitting(a=40), zones=[{"id": "town", "outline": around}])
    [row] = calculate(site).receptors
    assert (row.share, row.distance_m) == (pytest.approx(CM_PER_G_S * 80, rel=0.002), 100)
    [limit] = find_limits(site).limits
    assert limit.allowed_g_s == pytest.approx(0.5 / CM_PER_G_S, rel=0.006)


def test_the_zone_of_exposure_ends_at_a_twentieth_of_the_tlvc():
    distances_m = np.geomspace(1, 1e5, 6000)
    for g_s, expected in ((1, 10 * XM), (200, distances_m[on_axis(200, distances_m) > 0.025][-1])):
        [row] = calculate(make_site(emitting(a=g_s))).sources
        assert row.exposure_m == pytest.approx(expected, rel=0.015)


def test_fractions_add_like_two_stacks_on_one_spot():
    fine, coarse = ({"code": "a", "g_s": 20, "settling": settling} for settling in (1, 3))
    together = make_site(STACK | {"emissions": [fine, coarse]})
    apart = make_site(STACK | {"emissions": [fine]}, STACK | {"emissions": [coarse]})
    assert calculate(together).verdicts[0].share == pytest.approx(
        calculate(apart).verdicts[0].share
    )
    as_one = make_site(emitting(a=80))  # the same M·F
    assert find_heights(together).sources == find_heights(as_one).sources


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ({"zones": [{"id": "v"}]}, "one of the outline, the parts"),
        ({"zones": [{"id": "v", "outline": [[0, 0], [9, 9], [9, 0], [0, 9]]}]}, "crosses itself"),
        ({"zones": [{"id": "v", "distance_m": 9}] * 2}, "listed twice"),
        ({"receptors": [{"id": "house", "x": 45.0262, "y": 41.5381}]}, "degrees"),
        ({"boundary": [[41.53, 45.02], [41.54, 45.02], [41.54, 45.03]]}, "degrees"),
    ],
)
def test_a_faulty_place_is_refused(more, says):
    with pytest.raises(InputError, match=says):
        make_site(emitting(a=1), **more)


def test_degrees_are_not_taken_for_metres_but_round_metres_are():
    with pytest.raises(InputError, match=r"sources\[0\].x: 44.8, 41.7 looks like degrees"):
        make_site(*(emitting(STACK | {"x": x, "y": 41.7}, a=1) for x in (44.8, 44.803)))
    assert make_site(emitting(STACK | {"x": 44.5, "y": 42}, a=1)).sources[0].x == 44.5
