"""The readable formulas against published values and hand calculations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.dispersion import plume
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.pollutants import Pollutant, background_by_population
from tests.benchmarks import dispersion_reference as reference
from tests.calculations.dispersion.sites import STACK, emitting, make_site

quick = settings(derandomize=True, deadline=None, max_examples=150)


def outlet_of(source, **more):
    site = make_site(emitting(source, a=1), **more)
    return Outlet.of(site.sources[0], site.climate)


@pytest.mark.parametrize(
    ("outlet", "g_s", "expected"),
    [
        ((35, 1.4, 7, 100), 12, (0.18642, 430.40, 2.2202)),
        ((20, 0.5, 6, 60), 1, (0.17507, 122.96, 0.9901)),
        ((30, 0.3, 2, 15), 1, (0.26775, 79.428, 0.5)),
        ((8, 0.8, 18, 10), 1, (0.13816, 195.80, 5.148)),
        ((15, 0.6, 12, 0), 1, (0.23997, 106.70, 0.624)),
        ((12, 0.3, 5, 0), 1, (0.54599, 68.400, 0.5)),
        ((2, 0, 0, 0), 1, (35.717, 11.400, 0.5)),
    ],
)
def test_each_regime_gives_its_check_values(outlet, g_s, expected):
    outlet = Outlet(*outlet)
    assert (outlet.cm(200 * g_s), outlet.xm(1), outlet.um) == pytest.approx(expected, rel=6e-5)


def test_example_1_of_ond_86():
    outlet = outlet_of(STACK)
    assert (round(outlet.flow_m3s, 1), round(outlet.f, 2), round(outlet.vm, 2)) == (
        10.8,
        0.56,
        2.04,
    )


def test_cold_dust_teaching_case():
    outlet = Outlet(6, 0.5, 6.5, 0)
    assert round(outlet.cm(180 * 0.1 * 3), 2) == 0.46
    assert outlet.xm(3) == pytest.approx(23.94 * 0.70417 / 0.7, rel=1e-4)  # printed from v' = 0.7


def test_hot_regime_is_chosen_by_vm_and_not_by_v_prime():
    outlet = outlet_of(STACK)
    assert outlet.v_prime == pytest.approx(0.364)
    assert outlet.um > 2


def test_equivalent_outlets():
    plain = {"x": 0, "y": 0, "height_m": 1, "speed_ms": 2}
    rectangle = outlet_of(plain | {"outlet_length_m": 3, "outlet_width_m": 1})
    assert (rectangle.height_m, rectangle.diameter_m) == (2, 1.5)
    assert rectangle.flow_m3s == pytest.approx(3.5343, rel=1e-4)
    lantern = outlet_of(plain | {"kind": "line", "x2": 60, "y2": 80, "flow_m3s": 400})
    assert lantern.diameter_m == pytest.approx(80_000 / 20_400)


def test_like_stacks_follow_8_2():
    outlet = outlet_of(STACK | {"count": 4})
    total_flow = 4 * 10.7757
    assert outlet.cm(200 * 12) == pytest.approx(
        200 * 12 * 0.97553 / 35**2 * (4 / (total_flow * 100)) ** (1 / 3), rel=1e-4
    )


def test_half_a_degree_is_warm_whatever_the_rounding():
    climate = {"air_temperature_c": 15.9, "wind_5pct_ms": 7}
    assert outlet_of(STACK | {"temperature_c": 16.4}, climate=climate).is_warm


@quick
@given(st.floats(2, 300), st.floats(0.05, 10), st.floats(0.1, 40), st.integers(-20, 400))
def test_any_outlet_agrees_with_the_reference(height_m, diameter_m, speed_ms, excess_c):
    source = {"height_m": height_m, "diameter_m": diameter_m, "speed_ms": speed_ms}
    expected = reference.maximum(
        source | {"temperature_c": excess_c}, {"g_s": 1, "settling": 2}, {"air_temperature_c": 0}
    )
    outlet = Outlet(height_m, diameter_m, speed_ms, excess_c)
    assert (outlet.cm(400), outlet.xm(2), outlet.um) == pytest.approx(expected)


def test_plume_factors_by_hand():
    assert plume.speed_factor([0.5, 1, 2]) == pytest.approx([0.585, 1, 0.75])
    assert plume.distance_factor([0.2, 0.5, 2]) == pytest.approx([3, 1.2634375, 1.32])
    assert plume.axis_factor([0.5, 2, 10], 1, 30) == pytest.approx([0.6875, 1.13 / 1.52, 10 / 126])
    assert plume.axis_factor(10, 3, 30) == pytest.approx(1 / 16.9)
    assert plume.axis_factor(0.5, 1, 6) == pytest.approx(0.5 + 0.5 * 0.6875)  # 6.41 keeps its s1
    assert plume.crosswind_factor(100, 20, 2.5) == pytest.approx(1.64951**-2)
    assert plume.crosswind_factor(100, 20, 9) == pytest.approx(2.72016**-2)
    assert plume.along_line_factors(200, 100) == pytest.approx((1.9 / 2.3, 1 / 2.2))
    assert plume.envelope_speed_factor([0.5, 3, 30, 90]) == pytest.approx(
        [1, 1.49992, 0.25, 1], rel=1e-5
    )


@quick
@given(st.floats(0.9, 80), st.sampled_from([1, 3]))
def test_hand_envelope_is_near_the_true_one(t, settling):
    k = np.append(np.geomspace(0.25, 8, 500), 1)
    true = plume.speed_factor(k) * plume.axis_factor(t / plume.distance_factor(k), settling, 30)
    assert plume.envelope_factor(t, settling) == pytest.approx(true.max(), rel=0.1)


@pytest.mark.parametrize(
    ("population", "expected"),
    [(9_999, 0), (10_000, 0.008), (50_000, 0.015), (125_000, 0.03), (1_200_000, 0.03)],
)
def test_population_on_a_boundary_takes_the_higher_row(population, expected):
    assert background_by_population("0301", population) == expected


@quick
@given(
    st.floats(0, 3),
    st.sampled_from(["less_own_share", "fifth", "whole"]),
    st.sampled_from([0.8, 1]),
)
def test_allowed_concentration_uses_up_the_limit_exactly(background, rule, limit):
    pollutant = Pollutant("a", {"a": 1}, 0.5, background, "given", rule, limit)
    if allowed := pollutant.allowed_concentration:
        assert pollutant.share(allowed) == pytest.approx(limit)
    else:
        assert pollutant.share(0) >= limit - 1e-12
