"""The compiled search against an exhaustive one, and against the readable formulas."""

import copy
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calculations
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.plume import Plume
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.search import FIELD_TOLERANCE, PLACE_TOLERANCE, Search
from calculations.dispersion.site import Site
from calculations.records import parse
from tests.benchmarks import dispersion_reference as reference
from tests.benchmarks.dispersion_accuracy import shortfalls
from tests.benchmarks.dispersion_sites import (
    EXTENDED_KINDS,
    POINT_KINDS,
    risky_points,
    seeded_site,
    works,
)
from tests.calculations.dispersion.sites import STACK, emitting, make_site

quick = settings(derandomize=True, deadline=None, max_examples=25)
any_site = st.builds(
    seeded_site, st.sampled_from(POINT_KINDS + EXTENDED_KINDS), st.integers(0, 999)
)


def worst(data, points):
    search = Search(parse(Site, data))
    return search.worst(points, [search.cm], PLACE_TOLERANCE).concentration[:, 0]


@pytest.mark.parametrize("kind", POINT_KINDS)
def test_search_is_within_half_a_percent_of_the_true_worst_case(kind):
    field, place = np.concatenate(
        [shortfalls(kind, seed, 12) for seed in range(1000, 1008)], axis=1
    )
    assert -0.001 < field.min() <= field.max() < 0.005
    assert abs(place).max() < 0.001


@pytest.mark.parametrize("kind", EXTENDED_KINDS)
def test_lines_and_areas_are_within_half_a_percent_of_the_integral(kind):
    errors = np.concatenate([shortfalls(kind, seed, 6) for seed in range(1000, 1004)], axis=1)
    assert abs(errors).max() < 0.005


@pytest.mark.parametrize(("kind", "seed", "point"), [("few", 23, 11), ("twins", 57, 2)])
def test_peak_just_past_the_corner_of_p_is_found(kind, seed, point):
    assert shortfalls(kind, seed, 24)[1, point] < 0.0003


@pytest.mark.parametrize("count", [6, 8, 10, 12, 14, 16])
def test_worst_wind_may_blow_through_the_widest_gap_between_sources(count):
    ring = 12 * np.exp(2j * np.pi * np.arange(count) / (count + 0.3))
    vents = [{"x": place.real, "y": place.imag, "height_m": 2} for place in ring]
    rates = [1, *[0.01] * (count - 2), 1]
    site = make_site(*(emitting(vent, a=g_s) for vent, g_s in zip(vents, rates, strict=True)))
    data = site.model_dump(exclude_none=True)
    expected = reference.worst(reference.plumes_at(data, {"a": 1}, 0, 0), 7)
    assert worst(data, np.zeros((1, 2))) == pytest.approx([expected], rel=5e-4)


def test_step_of_p_at_a_quarter_of_um_can_bring_a_plume_back_over_the_drop():
    # At 24.002·Xm, t is above 8 for p = 3 and below it for p = 3.0005.
    site = make_site(emitting({**STACK, "height_m": 10, "speed_ms": 30, "temperature_c": 25}, a=1))
    outlet, search = Outlet.of(site.sources[0], site.climate), Search(site)
    points = 24.002 * outlet.xm(1) * np.array([[np.sin(a), np.cos(a)] for a in range(20)])
    found = search.worst(points, [search.cm], FIELD_TOLERANCE).concentration
    assert found / search.cm == pytest.approx(0.25094 * 1.13 / 9.32, rel=0.003)


def test_far_from_a_stack_the_worst_wind_is_a_quarter_of_um():
    # By hand at 30·Xm: r = 0.25094, p = 3, t = 10, s1 = 10/126.
    search = Search(make_site(emitting(a=12)))
    found = search.worst(np.array([[0, -30 * 430.4]]), [search.cm], PLACE_TOLERANCE)
    assert found.concentration[0, 0] == pytest.approx(0.18642 * 0.25094 * 10 / 126, rel=5e-4)
    assert found.wind_ms[0, 0] == pytest.approx(2.2202 / 4, rel=5e-3)
    assert np.cos(np.radians(found.wind_from_deg[0, 0])) > 0.9999


@quick
@given(st.integers(0, 999), st.floats(-20, 20), st.floats(0.5, 25))
def test_kernel_agrees_with_the_readable_formulas(seed, off_axis_deg, wind_ms):
    data = seeded_site("single", seed)
    site, points = parse(Site, data), risky_points(data, 12, seed)
    [source], search = site.sources, Search(site)
    outlet, settling = Outlet.of(source, site.climate), source.emissions[0].settling
    plume = Plume(search.cm[0], outlet.xm(settling), outlet.um, settling, outlet.height_m)
    east, north = (points - (source.x, source.y)).T
    from_deg = np.degrees(np.arctan2(east, north)) + 180 + off_axis_deg
    turned = np.hypot(east, north) * np.exp(1j * np.radians(off_axis_deg))
    expected = plume.concentration(turned.real, turned.imag, wind_ms)
    assert search.plumes(points, from_deg, wind_ms, search.cm)[:, 0] == pytest.approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize("kind", ["mixed", "dust", "far"])
def test_reported_wind_gives_the_reported_concentration_in_float64(kind):
    data = seeded_site(kind, 5)
    search, points = Search(parse(Site, data)), risky_points(data, 120, 5)
    found = search.worst(points, [search.cm], PLACE_TOLERANCE)
    again = [
        reference.sums(reference.plumes_at(data, {"a": 1}, *point), from_deg, wind_ms)
        for point, from_deg, wind_ms in zip(points, found.wind_from_deg, found.wind_ms, strict=True)
    ]
    assert found.concentration == pytest.approx(np.array(again), rel=2e-4)


def test_substances_searched_together_each_get_their_own_worst_case():
    data = works(8, 3, substances=18)
    for number, source in enumerate(data["sources"]):
        del source["emissions"][number::3]
    site, points = parse(Site, data), risky_points(data, 12, 1)
    search, pollutants = Search(site), pollutants_of(site)
    found = search.worst(points, [search.load_of(each) for each in pollutants], FIELD_TOLERANCE)
    expected = [
        [reference.worst(reference.plumes_at(data, each.factors, *point), 7) for each in pollutants]
        for point in points
    ]
    assert found.concentration == pytest.approx(np.array(expected), rel=0.005)


@quick
@given(any_site, st.sampled_from([1e-20, 0.001, 3]))
def test_results_scale_with_the_rates(data, factor):
    points, scaled = risky_points(data, 6, 0), copy.deepcopy(data)
    for source in scaled["sources"]:
        source["emissions"][0]["g_s"] *= factor
    assert worst(scaled, points) / factor == pytest.approx(worst(data, points), rel=1e-4)


@quick
@given(any_site, st.floats(0, 6.28), st.sampled_from([0, 718_000 + 4_615_000j]))
def test_turning_a_site_and_moving_it_to_utm_changes_nothing(data, angle, shift):
    def moved(x, y):
        place = (x + 1j * y) * np.exp(1j * angle) + shift
        return place.real, place.imag

    points, other = risky_points(data, 6, 0), copy.deepcopy(data)
    for source in other["sources"]:
        for x, y in (("x", "y"), ("x2", "y2")):
            if x in source:
                source[x], source[y] = moved(source[x], source[y])
    assert worst(other, np.column_stack(moved(*points.T))) == pytest.approx(
        worst(data, points), rel=1e-3
    )


@quick
@given(any_site, st.floats(0.01, 0.99))
def test_splitting_a_source_in_two_changes_nothing(data, part):
    points, split = risky_points(data, 6, 0), copy.deepcopy(data)
    split["sources"].append(copy.deepcopy(split["sources"][0]) | {"id": "twin"})
    split["sources"][0]["emissions"][0]["g_s"] *= part
    split["sources"][-1]["emissions"][0]["g_s"] *= 1 - part
    assert worst(split, points) == pytest.approx(worst(data, points), rel=1e-3)


def test_point_on_a_source_gets_nothing_from_it_and_one_beside_it_gets_6_41():
    search = Search(make_site(emitting({"x": 5, "y": 5, "height_m": 2}, a=1)))
    found = search.worst(np.array([[5, 5], [5, 5.01]]), [search.cm], PLACE_TOLERANCE)
    assert found.concentration[:, 0] == pytest.approx([0, 35.717], rel=1e-4)


def test_middle_of_a_wide_area_is_near_its_integral_in_polar_form():
    # So many pieces also outgrow the kernel's first workspace.
    area = {"kind": "area", "x": -500, "y": 0, "x2": 500, "y2": 0, "width_m": 1000, "height_m": 5}
    search = Search(make_site(emitting(area, a=1)))
    angles = np.linspace(-1.2, 1.2, 481)[:, None]
    edge_m = 500 / np.maximum(np.cos(angles), abs(np.sin(angles)))
    radii = edge_m * (np.arange(1000) + 0.5) / 1000
    plume = Plume(180 / 5 ** (7 / 3), 28.5, 0.5, 1, 5)
    values = plume.concentration(radii * np.cos(angles), radii * np.sin(angles), 0.5)
    expected = (values * radii * edge_m / 1000).sum() * 0.005 / 1000**2
    assert search.plumes(np.zeros((1, 2)), 270, 0.5, search.cm)[0, 0] == pytest.approx(
        expected, rel=0.01
    )


@pytest.mark.parametrize(
    "change",
    [
        {"height_m": 0, "diameter_m": 200, "speed_ms": 500},
        {"height_m": 1000, "diameter_m": 1e-9, "speed_ms": 1e-9},
        {"speed_ms": 0, "temperature_c": 2500},
    ],
)
@pytest.mark.parametrize("top_speed", [0.5, 0.500001, 50])
def test_extreme_inputs_give_the_reference_value(change, top_speed):
    climate = {"air_temperature_c": 25, "wind_5pct_ms": top_speed}
    data = make_site(emitting(STACK | change, a=1), climate=climate).model_dump(exclude_none=True)
    points = np.array([[0.01, 0], [70, 70], [0, 99_000]])
    expected = [reference.worst(reference.plumes_at(data, {"a": 1}, *p), top_speed) for p in points]
    assert worst(data, points) == pytest.approx(expected, rel=0.002, abs=0)


def test_kernel_runs_and_is_cached_on_a_plain_processor_in_a_read_only_installation(tmp_path):
    package = tmp_path / "calculations"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(calculations.__file__).parent, package, ignore=ignored)
    # A file in a folder's place stops even root from writing there.
    (package / "dispersion" / "kernel" / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "site.json").write_text(make_site(emitting(a=12)).model_dump_json())
    script = (
        "from calculations.dispersion import search, site;"
        "s = search.Search(site.read_site(open('site.json').read()));"
        "print(s.worst([[430.4, 0]], [s.cm], 1e-5).concentration[0, 0],"
        "      search.find_worst.stats.cache_hits.total())"
    )
    unwritable = str(tmp_path / "home")
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": unwritable, "XDG_CACHE_HOME": unwritable, "TMPDIR": str(tmp_path)}
    environment |= {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": str(tmp_path)}
    for hits in (0, 1):
        output = subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment
        )
        assert [float(word) for word in output.split()] == pytest.approx([0.18642, hits], rel=1e-4)
    assert list(tmp_path.glob("tlve-kernel-*/**/*.nbc"))
