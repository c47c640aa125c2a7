import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.methods import run_method
from calculations.odour.buildings import equivalent_diameter_m
from calculations.odour.plume import Plume
from calculations.odour.standards import ODORANTS
from tests.calculations.working import notes, refusal_of, results

STACK = {"height_m": 20, "flow_m3_s": 5, "speed_ms": 12, "temperature_k": 373, "boundary_ppm": 1}
LOW = {"height_m": 8, "diameter_m": 1, "building_m": 0, "boundary_index": 10}
TALL = {"height_m": 30, "diameter_m": 1, "speed_ms": 10, "flow_nm3_s": 5} | {
    "boundary_distance_m": 20,
    "building_m": 0,
    "boundary_index": 12.255,
}  # so qt = 600/Fmax


def test_index():
    assert results("odour-index", dilution=1000) == {"index": 30}


def test_article_3_covers_13_of_the_22_substances():
    assert (len(ODORANTS), sum(each.has_flow_limit for each in ODORANTS.values())) == (22, 13)


def test_permitted_flow():
    # Hm = 6.158/1.215 = 5.068; J = 184.09; Ht = 0.85425·4.215 = 3.601; He = 20 + 0.65·8.669
    found = results("odour-flow-limit", **STACK)
    assert (found["effective_height_m"], found["limit_m3_h"]) == pytest.approx(
        (25.635, 70.97), abs=0.005
    )


@pytest.mark.parametrize("temperature_k", [250, 288, 288.001, 290.4])  # J = 1 at 290.43 K
def test_a_cool_gas_does_not_rise_by_heat(temperature_k):
    found = results("odour-flow-limit", **STACK | {"temperature_k": temperature_k})
    assert found["effective_height_m"] == pytest.approx(20 + 0.65 * 5.0683, abs=1e-3)


@pytest.mark.parametrize(
    ("height_m", "limit"), [(1.7, None), (1.71, pytest.approx(2.705, abs=1e-3))]
)
def test_article_3_starts_at_a_corrected_height_of_5_m(height_m, limit):
    inputs = STACK | {"temperature_k": 288, "height_m": height_m}  # the rise is 3.294 m
    assert results("odour-flow-limit", **inputs)["limit_m3_h"] == limit
    assert ("does not apply" in notes("odour-flow-limit", **inputs)) == (limit is None)


def test_the_height_or_the_cut_that_meets_a_flow_limit():
    # 8000 ppm of 17,062.5 Nm³/h is 136.5; He = √(136.5/0.108) = 35.551, less 5.635 of rise.
    found = results("odour-flow-limit", measured_ppm=8000, **STACK)
    assert (found["measured_m3_h"], found["passes"]) == (pytest.approx(136.5), False)
    assert (found["cut_pct"], found["height_needed_m"]) == (pytest.approx(48.0, abs=0.02), 30.0)
    assert "No height" in notes("odour-flow-limit", measured_ppm=1e6, **STACK)


@pytest.mark.parametrize(
    ("substance", "ppm", "limits"),
    [
        ("methyl-mercaptan", 0.01, (0.16, 0.034, 0.0071)),
        ("methyl-mercaptan", 0.002, (0.032, 0.0068, 0.002)),  # 0.00142 is raised to the floor
        ("hydrogen-sulphide", 0.1, (0.56, 0.12, 0.026)),
        ("dimethyl-sulphide", 0.1, (3.2, 0.69, 0.14)),
        ("dimethyl-disulphide", 0.1, (6.3, 1.4, 0.29)),
    ],
)
@pytest.mark.parametrize(("outflow", "band"), [(0.001, 0), (0.0011, 1), (0.1, 1), (0.101, 2)])
def test_waste_water(substance, ppm, limits, outflow, band):
    found = results(
        "odour-water-limit", substance=substance, boundary_ppm=ppm, outflow_m3_s=outflow
    )
    assert found["limit_mg_l"] == pytest.approx(limits[band])


@pytest.mark.parametrize(
    ("name", "inputs", "expected"),
    [
        ("odour-flow-limit", STACK | {"substance": "styrene"}, "Art. 3 does not apply"),
        ("odour-flow-limit", STACK | {"substance": "toluene"}, "from 10 to 60 ppm"),
        ("odour-flow-limit", STACK | {"boundary_ppm": 61}, "from 0.0009 to 60 ppm"),
        ("odour-flow-limit", STACK | {"temperature_k": 100}, "temperature_k"),
        (
            "odour-water-limit",
            {"substance": "ammonia", "boundary_ppm": 1, "outflow_m3_s": 1},
            "Art. 4 does not apply",
        ),
        ("odour-low-outlet", LOW | {"boundary_index": 9.9}, "from 10 to 20"),
        ("odour-low-outlet", LOW | {"boundary_index": 20.1}, "from 10 to 20"),
        ("odour-low-outlet", LOW | {"height_m": 15}, "does not apply"),
        ("odour-tall-outlet", TALL | {"height_m": 14.99}, "does not apply"),
    ],
)
def test_what_the_ordinance_does_not_cover_gets_no_number(name, inputs, expected):
    assert expected in refusal_of(name, **inputs)


@pytest.mark.parametrize(
    ("diameter_m", "index", "indicative"),
    [(0.59, 28.388, True), (0.6, 23.010, False), (0.89, 23.010, False), (0.9, 20, False)],
)
def test_a_low_outlets_size(diameter_m, index, indicative):
    # Hb = 10, so C = 690, 200 or 100.
    outcome = run_method("odour-low-outlet", LOW | {"diameter_m": diameter_m})
    assert (outcome.results["index_limit"], outcome.indicative) == (
        pytest.approx(index, abs=1e-3),
        indicative,
    )


@pytest.mark.parametrize(
    ("height_m", "building_m", "adjusted_m"),
    [
        (6.69, 9.9, 10.035),
        (6.7, 9.9, 10),
        (4, 2, 6),
        (6, 10, 9),
        (8, 10, 10),
        (8, 11, 11),
        (8, 30, 12),
        (14.99, 30, 22.485),
    ],
)
def test_a_low_outlets_building(height_m, building_m, adjusted_m):
    # K = 0.1 and L = 10 leave C = Hb².
    found = results("odour-low-outlet", **LOW | {"height_m": height_m, "building_m": building_m})
    assert found["index_limit"] == pytest.approx(20 * math.log10(adjusted_m))


@pytest.mark.parametrize("height_m", [0, 2])
def test_a_low_outlets_limit_is_never_below_the_boundary_standard(height_m):
    assert results("odour-low-outlet", **LOW | {"height_m": height_m})["index_limit"] == 10


def test_the_height_or_the_cut_that_meets_an_index_limit():
    # Index 25 is C = 316.2 against 144; Hb = 17.78 needs an outlet of 11.86 m.
    inputs = LOW | {"building_m": 30, "measured_index": 25}
    found = results("odour-low-outlet", **inputs)
    assert (found["cut_pct"], found["height_needed_m"]) == (pytest.approx(54.46, abs=0.01), 11.9)
    assert "No height below 15 m" in notes("odour-low-outlet", **inputs | {"building_m": 12})


def test_the_highest_building_within_ten_of_its_heights_governs():
    buildings = [{"height_m": h, "distance_m": d} for h, d in ((8, 0), (12, 120), (20, 201))]
    assert results("odour-building", buildings=buildings)["building_m"] == 12
    assert results("odour-building", buildings=buildings[2:])["building_m"] == 0


def test_a_rectangular_outlet_counts_by_its_area():
    assert equivalent_diameter_m(math.pi) == pytest.approx(2)


@pytest.mark.parametrize(
    ("speed_ms", "building_m", "initial", "downwash", "axis"),
    [
        (10, 0, 30, 0, 32),
        (0.5, 0, 28, 0, 30),
        (10, 12, 30, 0, 32),  # Hi = 2.5·Hb
        (10, 16, 30, -10, 22),
        (10, 20, 30, -20, 12),  # Hi + ΔHd = 0.5·Hb, just out of the wake
        (10, 20.1, 30, -20.25, 0),
        (10, 40, 30, -60, 0),
    ],
)
def test_heights_of_the_plume(speed_ms, building_m, initial, downwash, axis):
    plume = Plume(outlet_m=30, diameter_m=1, speed_ms=speed_ms, building_m=building_m, rise_m=2)
    found = (plume.initial_height_m, plume.downwash_m, plume.axis_height_m)
    assert found == pytest.approx((initial, downwash, axis))


def test_widths_of_the_plume():
    free, wake = Plume(30, 1, 10, 0, 0), Plume(15, 1, 10, 20, 0)
    assert free.widths_m(100) == pytest.approx((5.409, 10.777), rel=1e-3)
    assert free.widths_m(2000) == pytest.approx((80.90, 232.9), rel=1e-3)
    assert wake.widths_m(60) == pytest.approx((7, 14))
    assert wake.widths_m(200) == pytest.approx((16.38, 23.38))
    assert wake.widths_m(200.001) == pytest.approx((16.38, 23.38), rel=1e-4)


def test_fmax_of_a_free_plume_is_the_one_that_calculus_gives():
    # dF/dx = 0 where σz = He·√(0.964/1.878) = 21.494, so x = 204.66 and σy = 10.408.
    # F = exp(−1.878/1.928)/(3.14·10.408·21.494) = 5.375e-4.
    outcome = run_method("odour-tall-outlet", TALL)
    found = [outcome.results[name] for name in ("distance_m", "fmax_s_m3", "limit_m3_min")]
    assert found == pytest.approx([204.66, 5.375e-4, 600 / 5.375e-4], rel=1e-3)
    assert outcome.indicative


def test_the_search_starts_at_the_boundary_or_at_the_buildings_distance_from_it():
    far = TALL | {"boundary_distance_m": 400, "building_boundary_m": 300}
    assert results("odour-tall-outlet", **far | {"building_m": 12})["distance_m"] == 400
    assert results("odour-tall-outlet", **far | {"building_m": 12.1})["distance_m"] == 300


def test_fmax_in_a_wake_and_its_cap():
    # 1/(3.14·7·14) = 3.2497e-3, unless 1/Q is less.
    wake = TALL | {"height_m": 15, "building_m": 20}
    assert results("odour-tall-outlet", **wake)["fmax_s_m3"] == pytest.approx(3.2497e-3, rel=1e-4)
    assert results("odour-tall-outlet", **wake | {"flow_nm3_s": 500})["fmax_s_m3"] == 0.002


def test_an_fmax_from_elsewhere_is_not_indicative():
    # qt = 600/0.001; the gas gives 60·10,000·5.
    outcome = run_method("odour-tall-outlet", TALL | {"fmax_s_m3": 0.001, "measured_index": 40})
    found = [outcome.results[name] for name in ("limit_m3_min", "measured_m3_min", "cut_pct")]
    assert (found, outcome.indicative) == (pytest.approx([6e5, 3e6, 80]), False)


def test_the_height_that_meets_an_intensity_limit():
    # Fmax falls as He^(−1.878/0.964), and must fall to 2e-4: 30·2.6875^0.5133 = 49.83 m.
    assert results("odour-tall-outlet", measured_index=40, **TALL)["height_needed_m"] == 49.9


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(15, 200), st.floats(0, 100), st.floats(0, 2000))
def test_the_search_finds_no_less_than_a_dense_scan(height_m, building_m, from_m):
    plume = Plume(height_m, 1, 10, building_m, 0)
    scanned = max(plume.ground_level(from_m + 0.1 + 5 * step) for step in range(600))
    assert plume.ground_level(plume.worst_distance_m(from_m)) >= scanned * (1 - 1e-4)


@pytest.mark.parametrize(("index", "passes", "cut_pct"), [(12, True, None), (22, False, 90)])
def test_an_index_at_the_boundary_is_cut_as_a_concentration(index, passes, cut_pct):
    found = results("odour-boundary-index", boundary_index=12, measured_index=index)
    assert found == pytest.approx({"passes": passes, "cut_pct": cut_pct})


@pytest.mark.parametrize(("ppm", "passes", "cut_pct"), [(2, True, None), (8, False, 75)])
def test_a_substance_at_the_boundary(ppm, passes, cut_pct):
    given = {"substance": "ammonia", "boundary_ppm": 2, "measured_ppm": ppm}
    found = results("odour-boundary-substance", **given)
    assert found == pytest.approx({"passes": passes, "cut_pct": cut_pct})


def test_masses_become_the_ordinances_volumes():
    # At 25 °C a mole takes 24.47 L, and 17.03 g of ammonia a second is 22.414 L a second.
    found = results(
        "odour-by-volume", substance="ammonia", mg_m3=0.696, temperature_c=25, g_s=17.03
    )
    assert found == pytest.approx({"ppm": 1, "flow_nm3_h": 80.69}, rel=1e-3)


def test_a_panel_is_averaged_without_its_keenest_and_dullest():
    # The middle four have thresholds of 10^2.5, 10^2.5, 10^3.5 and 10^3.5.
    lasts = (1, 100, 100, 1000, 1000, 10_000)
    panel = [{"last_right": each, "first_wrong": 10 * each} for each in lasts]
    assert results("odour-panel", panel=panel) == pytest.approx({"index": 30})
