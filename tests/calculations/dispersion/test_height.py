"""Minimum height (Art. 9)."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.dispersion.height import find_heights, iterate_height, lowest_height
from calculations.dispersion.outlet import Outlet
from tests.benchmarks.dispersion_reference import maximum
from tests.calculations.dispersion.sites import STACK, emitting, make_site


def test_check_stack_needs_39_6_m_and_the_iteration_agrees():
    [stack] = find_heights(make_site(emitting(a=40, b=1))).sources
    assert (round(stack.min_height_m, 1), stack.governed_by) == (39.6, "a")
    working = stack.demands[0].working
    assert [step.formula for step in working[:3]] == ["9.1", "9.3", "9.4"]
    assert working[0].height_m == pytest.approx(
        (8000 * 1.4 / (8 * 10.7757 * 0.5)) ** 0.75, rel=1e-5
    )
    assert working[-1].height_m == pytest.approx(39.6, abs=1)


def test_fast_cold_jet_needs_only_9_1():
    [step] = iterate_height(Outlet(30, 2, 30, 0), k=2000, c=0.2)
    assert step.height_m == pytest.approx(11.688, rel=1e-3)


def test_group_and_background_raise_the_stack():
    # The group's Cf is 0.8, so 0.6·C + 0.8 ≤ 1 leaves C = 1/3: that of 40 g/s at c = 0.5.
    groups = [{"code": "g", "members": ["a", "b"]}]
    site = make_site(emitting(a=20 / 3, b=20 / 3), groups=groups, background=0.2)
    [stack] = find_heights(site).sources
    assert (round(stack.min_height_m, 1), stack.governed_by) == (39.6, "g")


def test_no_height_helps_when_the_background_alone_exceeds():
    line = STACK | {"kind": "line", "x2": 50, "y2": 0}
    heights = find_heights(
        make_site(emitting(a=1), emitting(line, a=1), emitting(), background=0.6)
    )
    assert [(each.min_height_m, each.governed_by) for each in heights.sources] == [
        (None, "a"),
        (2, None),
    ]
    assert "background of a alone" in heights.warnings[1]


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.floats(0.1, 5),
    st.floats(0.5, 30),
    st.sampled_from([0, 1, 5, 30, 150]),
    st.floats(2.5, 120),
    st.floats(0.9, 1.1),
)
def test_cm_stays_within_c_from_the_answer_up_and_not_from_just_below(d, w, excess, near_m, factor):
    def cm(height_m):
        source = {"height_m": height_m, "diameter_m": d, "speed_ms": w, "temperature_c": excess}
        return maximum(source, {"g_s": 1}, {"air_temperature_c": 0})[0]

    c = cm(near_m) * factor
    answer = lowest_height(Outlet(10, d, w, excess), 200, c)
    assert max(map(cm, answer * np.geomspace(1, 4, 400))) <= c * (1 + 1e-9)
    assert answer == 2 or max(map(cm, answer - np.linspace(0, 0.0101, 30))) > c
