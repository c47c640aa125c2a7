"""Formulas 1 to 19 and Table 1. Each expected value is worked out in the comment beside it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.methods import run_release
from tests.calculations.working import notes, refusal_of, results

FUEL = {"fuel_g_s": 100, "fuel_t_year": 2000}
NITROGEN = {"heating_value_mj_kg": 41.868, "yield_kg_t": 3}


@pytest.mark.parametrize(
    ("name", "inputs", "g_s"),
    [
        # 2: 100·20/80·0.2·0.1
        (
            "fuel-ash",
            {
                "ash_pct": 20,
                "combustibles_pct": 20,
                "fly_ash_fraction": 0.2,
                "trapped_fraction": 0.9,
            },
            0.5,
        ),
        # 3: 0.01·100·(0.2·20 + 3·16340/32680)·0.5
        (
            "fuel-ash-heat-loss",
            {
                "ash_pct": 20,
                "fly_ash_fraction": 0.2,
                "unburnt_loss_pct": 3,
                "heating_value_mj_kg": 16.34,
                "trapped_fraction": 0.5,
            },
            2.75,
        ),
        # 4: 0.02·100·2·0.9·0.8
        ("fuel-sulphur", {"sulphur_pct": 2, "bound_fraction": 0.1, "trapped_fraction": 0.2}, 2.88),
        # 5: 0.001·13·100·0.98
        ("fuel-carbon-monoxide", {"yield_kg_t": 13, "unburnt_loss_pct": 2}, 1.274),
        # 5, short of air: 1.3·1.32/1.1
        (
            "fuel-carbon-monoxide",
            {"yield_kg_t": 13, "normal_excess_air": 1.32, "actual_excess_air": 1.1},
            1.56,
        ),
        # 5, plenty of air: γ stays 1
        (
            "fuel-carbon-monoxide",
            {"yield_kg_t": 13, "normal_excess_air": 1.1, "actual_excess_air": 1.5},
            1.3,
        ),
        # 6: 41.868 MJ is 10,000 kcal; 0.143e-6·3·100·10,000
        ("fuel-nitrogen-oxides", NITROGEN, 0.429),
        # 6: 0.429·0.98·0.8·(1 − 0.02·10)·0.85
        (
            "fuel-nitrogen-oxides",
            NITROGEN
            | {
                "unburnt_loss_pct": 2,
                "fuel_factor": 0.8,
                "recirculation_factor": 0.02,
                "recirculation_pct": 10,
                "burner": "straight",
            },
            0.22870848,
        ),
        # 11: 10·2000·0.09 = 1800 kg a year
        ("fuel-hydrocarbons", {}, 0.09),
        # 12: 1e-9·14·2,000,000 kg = 0.028 kg a year
        ("fuel-benzopyrene", {"gas_m3_kg": 14}, 1.4e-6),
        # 13: 100·0.0036
        ("fuel-factor", {"factor_kg_t": 3.6}, 0.36),
    ],
)
def test_fuel_formulas(name, inputs, g_s):
    assert results(name, **FUEL, **inputs) == pytest.approx({"g_s": g_s, "t_year": 20 * g_s})


def test_vanadium():
    # 7: 0.01·0.02·2000 = 0.4 t; 8: 0.4e6/(5000·4000); 9: 0.4·0.75; 10: 2.78·0.02·0.36·0.75
    inputs = {"vanadium_pct": 0.02, "hours_year": 5000, "gas_m3_h": 4000, "trapped_fraction": 0.25}
    assert results("fuel-vanadium", **FUEL, **inputs) == pytest.approx(
        {"g_s": 0.015012, "t_year": 0.3, "inlet_g_m3": 0.02}
    )


def test_more_fuel_in_a_year_than_the_highest_load_allows_is_noted():
    assert "3162.24 t" in notes("fuel-sulphur", fuel_g_s=100, fuel_t_year=3163, sulphur_pct=1)
    assert notes("fuel-sulphur", fuel_g_s=100, fuel_t_year=3162, sulphur_pct=1) == ""


@pytest.mark.parametrize(
    ("name", "inputs", "expected"),
    [
        ("fuel-sulphur", {"sulphur_pct": 1, "trapped_fraction": 85}, "For 85 per cent, enter 0.85"),
        (
            "fuel-nitrogen-oxides",
            NITROGEN | {"recirculation_factor": 0.5, "recirculation_pct": 2},
            "cannot remove all",
        ),
        ("fuel-nitrogen-oxides", NITROGEN | {"heating_value_mj_kg": 9800}, "at most 150"),
        ("fuel-carbon-monoxide", {"yield_kg_t": 1, "actual_excess_air": 1}, "normal_excess_air"),
        (
            "fuel-ash",
            {"ash_pct": 50, "combustibles_pct": 90, "fly_ash_fraction": 1},
            "more fly ash",
        ),
    ],
)
def test_impossible_fuel_inputs_are_explained(name, inputs, expected):
    assert expected in refusal_of(name, **FUEL, **inputs)


@pytest.mark.parametrize(
    ("mixer", "t_h", "mismatch"),
    [
        ("G-1", 0.3, ""),
        ("D-597", 0.4, ""),
        ("D-597-high-flow", 0.6, "give 1 t/h"),
        ("D-597A", 0.72, ""),
        ("D-508-2A", 0.72, ""),
        ("D-617-2", 1.5, ""),
        ("D-645-2", 0.72, "give 0.64 t/h"),
    ],
)
def test_table_1_offers_its_printed_upper_figure(mixer, t_h, mismatch):
    inputs = {"mixer": mixer, "hours_day": 1, "days_year": 1}
    assert results("asphalt-mixer", **inputs)["t_day"] == t_h
    found = notes("asphalt-mixer", **inputs)
    assert mismatch in found
    assert bool(found) == bool(mismatch)


def test_a_measured_figure_replaces_table_1():
    # 1: 0.18·2·8 = 2.88 t a day; 0.36 t/h is 100 g/s
    inputs = {"mixer": "G-1", "measured_t_h": 0.18, "count": 2, "hours_day": 8, "days_year": 200}
    assert results("asphalt-mixer", **inputs) == pytest.approx(
        {"g_s": 100, "t_day": 2.88, "t_year": 576}
    )


def test_both_sides_of_formula_14_agree():
    # 30·4·0.01 = 0.3·4 = 1.2 g/s; 1.2·1000·3600/1e6 = 4.32 t
    duct = {"flow_m3_s": 4, "hours_year": 1000}
    expected = pytest.approx({"g_s": 1.2, "t_year": 4.32})
    assert (
        results("measured-before-trapping", concentration_g_m3=30, efficiency_pct=99, **duct)
        == expected
    )
    assert results("measured-after-trapping", concentration_g_m3=0.3, **duct) == expected


def test_a_stack_test_is_worked_back_to_the_release():
    inputs = {"measured_g_s": 1.2, "efficiency_during_test_pct": 99, "hours_year": 1000}
    assert results("release-from-stack-test", load_pct=100, **inputs)["g_s"] == pytest.approx(120)
    assert "Art. 4.5" in notes("release-from-stack-test", load_pct=80, **inputs)


def test_devices_in_series():
    # 15: 100·(1 − 0.25·0.1)
    devices = [{"efficiency_pct": 75}, {"efficiency_pct": 90}]
    assert results("devices-in-series", devices=devices) == pytest.approx({"efficiency_pct": 97.5})


def layer(number, upwind, downwinds, wind):
    return [
        {"layer": number, "upwind_mg_m3": upwind, "downwind_mg_m3": downwind, "wind_ms": wind}
        for downwind in downwinds
    ]


def test_flux_through_a_plane():
    # 16: ((5 − 1)·2 + (2 − 1)·3)·3600·2·50e-6 = 3.96 kg/h
    readings = layer(1, 1, [4, 5, 6], 2) + layer(2, 1, [2, 2, 2], 3)
    assert results(
        "fugitive-plane", length_m=50, hours_year=1000, readings=readings
    ) == pytest.approx({"kg_h": 3.96, "g_s": 1.1, "t_year": 3.96})


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (layer(1, 1, [4, 5], 2), "Layer 1 has 2 readings"),
        (layer(2, 1, [4, 5, 6], 2), "Layer 1 has 0 readings"),
        (layer(1, 6, [4, 5, 6], 2), "cleaner downwind"),
    ],
)
def test_a_plane_needs_sound_readings_in_every_layer(readings, expected):
    assert expected in refusal_of("fugitive-plane", length_m=5, hours_year=1, readings=readings)


def test_storage_losses():
    # 17: 36,000·0.05/100 = 18 t; at 72 t/h, 36 kg/h or 10 g/s; the mean of 18 t/h gives 2.5
    store = {"material_t_year": 36_000, "loss_pct": 0.05, "hours_year": 2000}
    assert results("storage-losses", peak_t_h=72, **store) == pytest.approx(
        {"g_s": 10, "t_year": 18}
    )
    assert results("storage-losses", **store)["g_s"] == pytest.approx(2.5)
    assert "mean" in notes("storage-losses", **store)
    assert "18 t/h" in refusal_of("storage-losses", peak_t_h=17, **store)


def test_plant_totals():
    # 18: 100 + 20; 19: 120 − (90 + 5)
    dust = {"substance": "2908", "released_t_year": 100, "trapped_t_year": 90}
    gas = {"substance": "0330", "released_t_year": 20, "avoided_t_year": 5}
    totals = results("plant-totals", substances=[dust, gas])
    assert (totals["released_t_year"], totals["emitted_t_year"]) == (120, 25)
    assert "More is trapped" in refusal_of(
        "plant-totals", substances=[dust | {"avoided_t_year": 11}]
    )


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0, 5000), st.lists(st.floats(0, 100), min_size=1, max_size=4))
def test_released_is_trapped_plus_emitted(concentration, efficiencies):
    duct = {"concentration_g_m3": concentration, "flow_m3_s": 3, "hours_year": 2000}
    released = run_release("measured-before-trapping", duct).results["t_year"]
    trapped = 0
    for efficiency in efficiencies:  # device by device, without formula 15
        trapped += (released - trapped) * efficiency / 100
    overall = results("devices-in-series", devices=[{"efficiency_pct": e} for e in efficiencies])
    emitted = results("measured-before-trapping", **duct, **overall)["t_year"]
    assert trapped + emitted == pytest.approx(released)
    row = {
        "substance": "dust",
        "released_t_year": released,
        "trapped_t_year": min(trapped, released),
    }
    assert results("plant-totals", substances=[row])["emitted_t_year"] == pytest.approx(
        emitted, abs=1e-6
    )
