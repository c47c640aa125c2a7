import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.calculations.working import notes, refusal_of, results

# Solvent: 100·1.2·0.5 + 50·1·0.2 = 70 kg. Solids applied: 100·0.4·0.5 + 50·0.4·0.75 = 35 L.
# Less water: 100 + 50·0.8 = 140 L. Processed: 500 kg, of which 10 kg of solvent stay in it.
ENAMEL = {"volume": 100, "density": 1.2, "voc_fraction": 0.5, "solids_fraction": 0.4} | {
    "transfer_fraction": 0.5,
    "processed_mass": 400,
    "retained_mass": 10,
}
PRIMER = {"volume": 50, "density": 1, "voc_fraction": 0.2, "solids_fraction": 0.4} | {
    "transfer_fraction": 0.75,
    "processed_mass": 100,
    "water_fraction": 0.2,
}
THINNER = {"role": "thinner", "volume": 10, "density": 0.7}
RECOVERED = {"role": "recovered", "volume": 52.5, "density": 0.8}  # 42 kg, so R = 0.6
# F = 8e6/(8e6 + 2e6) = 0.8; E = (8e6 − 0.4e6)/8e6 = 0.95; R = 0.76.
STREAMS = [
    {"position": "inlet", "carbon_ppm": 1000, "flow_nm3_h": 5000},
    {"position": "inlet", "carbon_ppm": 1500, "flow_nm3_h": 2000},
    {"position": "outlet", "carbon_ppm": 50, "flow_nm3_h": 8000},
    {"position": "uncaptured", "carbon_ppm": 100, "flow_nm3_h": 20_000},
]


@pytest.mark.parametrize(("basis", "content"), [("solids", 2), ("less_water", 0.5), ("mass", 0.12)])
@pytest.mark.parametrize(
    ("device", "passing"),
    [
        ({}, 1),
        ({"device": "destroying", "streams": STREAMS}, 0.24),
        ({"device": "recovering", "entries": [ENAMEL, PRIMER, RECOVERED]}, 0.4),
    ],
)
def test_each_basis_with_each_device(basis, content, device, passing):
    found = results("solvent-balance", **{"basis": basis, "entries": [ENAMEL, PRIMER]} | device)
    assert found["emission"] == pytest.approx(content * passing)
    assert found["passes"] is None


@pytest.mark.parametrize(("limit", "passes"), [(2.2, True), (2.19, False)])
def test_thinner_counts_and_a_result_at_the_limit_passes(limit, passes):
    # (70 + 7)/35 = 2.2
    found = results(
        "solvent-balance", basis="solids", entries=[ENAMEL, PRIMER, THINNER], limit=limit
    )
    assert (found["emitted_kg"], found["passes"]) == (pytest.approx(77), passes)


def test_us_units_need_no_factor_of_their_own():
    # 10 gal at 10 lb/gal, 0.35 of it solvent: 35 lb in 10 gal, and 35 lb is 15.876 kg.
    paint = {"volume": 10, "density": 10, "voc_fraction": 0.35}
    found = results(
        "solvent-balance", basis="less_water", unit_system="us", entries=[paint], limit=3.5
    )
    assert (found["emission"], found["unit"], found["passes"]) == (
        pytest.approx(3.5),
        "lb/gal",
        True,
    )
    assert found["emitted_kg"] == pytest.approx(15.876, abs=1e-3)


def test_analysis_governs_over_the_makers_data():
    inputs = {"basis": "less_water", "entries": [ENAMEL | {"analysed_voc_fraction": 0.25}]}
    assert results("solvent-balance", **inputs)["emission"] == pytest.approx(0.3)
    assert "analysis is used" in notes("solvent-balance", **inputs)


def test_each_day_is_a_test_unless_the_period_is_longer():
    # Enamel alone: 60/20 = 3. Primer alone: 10/15. Together: 2.
    entries = [PRIMER | {"day": "2026-03-03"}, ENAMEL | {"day": "2026-03-02"}]
    inputs = {"basis": "solids", "entries": entries, "limit": 2.5}
    daily = results("solvent-balance", **inputs)
    assert [(each["first_day"], each["passes"]) for each in daily["periods"]] == [
        ("2026-03-02", False),
        ("2026-03-03", True),
    ]
    assert (daily["emission"], daily["passes"]) == (pytest.approx(3), False)
    assert results("solvent-balance", period_days=2, **inputs)["passes"] is True


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"entries": [PRIMER, RECOVERED], "device": "recovering"}, "(42 kg) than used (10 kg)"),
        ({"entries": [ENAMEL, RECOVERED]}, "needs a recovering device"),
        (
            {"entries": [ENAMEL | {"voc_fraction": 50}]},
            "entries[0].voc_fraction: This is a fraction",
        ),
        ({"entries": [ENAMEL | {"density": 1200}]}, "between 0.4 and 4"),
        ({"entries": [ENAMEL], "unit_system": "us"}, "between 3.34 and 33.4"),
        (
            {"entries": [ENAMEL | {"transfer_fraction": None}]},
            "transfer_fraction: This is required",
        ),
        ({"entries": [ENAMEL | {"water_fraction": 0.7}]}, "more than the whole"),
        ({"entries": [ENAMEL | {"day": "2026-03-02"}, PRIMER]}, "entries[1].day"),
        ({"entries": [THINNER]}, "No material"),
        ({"entries": [ENAMEL], "device": "destroying"}, "Give the streams"),
        ({"entries": [ENAMEL], "streams": STREAMS}, "Only a destroying device"),
        (
            {
                "entries": [ENAMEL],
                "device": "destroying",
                "streams": [STREAMS[0], STREAMS[2] | {"carbon_ppm": 900}],
            },
            "More solvent leaves",
        ),
    ],
)
def test_an_impossible_balance_is_explained(inputs, expected):
    assert expected in refusal_of("solvent-balance", basis="solids", **inputs)


RUN = {"minutes": 60, "sample_m3": 0.003}


@pytest.mark.parametrize(
    ("inputs", "passes"),
    [
        ({"material_sample_l": 1}, True),
        ({"material_sample_l": 0.9}, False),
        ({"runs": [RUN] * 2}, False),
        ({"runs": [RUN, RUN, RUN | {"minutes": 59}]}, False),
        ({"runs": [RUN, RUN, RUN | {"sample_m3": 0.0029}]}, False),
        ({"temperature_c": 800, "thermometer_error_c": 6}, True),
        ({"temperature_c": 800, "thermometer_error_c": 6.1}, False),
        ({"temperature_c": 200, "thermometer_error_c": 2.5}, True),
        ({"temperature_c": 200, "thermometer_error_c": 2.6}, False),
    ],
)
def test_conditions_of_a_test(inputs, passes):
    assert results("solvent-test-conditions", **{"runs": [RUN] * 3} | inputs)["passes"] is passes


# Xylene: 36·0.5·0.6 + 9·0.8 = 18 kg/h, which is 5 g/s; 40·0.3 + 10·0.8 = 20 t a year.
SHOP = {
    "material_kg_h": 36,
    "material_t_year": 40,
    "voc_fraction": 0.5,
    "substance_fraction": 0.6,
} | {"thinner_kg_h": 9, "thinner_t_year": 10, "thinner_substance_fraction": 0.8}


def test_the_captured_part_goes_by_the_stack_and_the_rest_is_fugitive():
    inputs = SHOP | {"capture_fraction": 0.8, "trapped_fraction": 0.9, "retained_fraction": 0.5}
    assert results("solvent-rate", route="stack", **inputs) == pytest.approx(
        {"g_s": 0.2, "t_year": 0.8}
    )
    assert results("solvent-rate", route="fugitive", **inputs) == pytest.approx(
        {"g_s": 0.5, "t_year": 2}
    )


def test_a_years_use_with_no_hourly_use_cannot_give_a_rate_of_nothing():
    inputs = SHOP | {"thinner_kg_h": 0, "capture_fraction": 1, "route": "stack"}
    assert "thinner_kg_h" in refusal_of("solvent-rate", **inputs)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.floats(0, 1))
def test_the_two_routes_share_out_all_the_solvent(capture):
    parts = (
        results("solvent-rate", route=route, capture_fraction=capture, **SHOP)["t_year"]
        for route in ("stack", "fugitive")
    )
    assert sum(parts) == pytest.approx(20)


# Monday: 60 + 10 + 7 − 10 = 67 kg. Tuesday: 10 kg. The mean is 38.5 kg.
RECORDS = {
    "entries": [
        *(entry | {"day": "2026-03-02"} for entry in (ENAMEL, PRIMER, THINNER, RECOVERED)),
        PRIMER | {"day": "2026-03-03"},
    ],
    "hours_day": 10,
    "days_year": 200,
    "substance_fraction": 0.5,
    "capture_fraction": 0.72,
}


@pytest.mark.parametrize(
    ("route", "g_s", "t_year"), [("stack", 0.67, 2.772), ("fugitive", 0.260556, 1.078)]
)
def test_the_heaviest_day_gives_the_rate_and_the_mean_day_the_year(route, g_s, t_year):
    found = results("solvent-records", route=route, **RECORDS)
    assert found == pytest.approx({"g_s": g_s, "t_year": t_year}, rel=1e-5)
    assert "Recovered solvent is not deducted" in notes("solvent-records", route=route, **RECORDS)


def test_records_in_gallons_and_pounds():
    """10 gal at 10 lb/gal, half of it solvent, is 50 lb or 22.6796 kg."""
    entry = {"day": "2026-03-02", "volume": 10, "density": 10, "voc_fraction": 0.5}
    given = RECORDS | {"entries": [entry], "unit_system": "us", "route": "stack"}
    assert results("solvent-records", **given)["g_s"] == pytest.approx(0.226796, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"density": 1200}, "entries[0].density: In these units a density lies between 0.4 and 4"),
        ({"day": None}, "entries[0].day: This is required"),
        ({"retained_mass": 61}, "More is retained than was used"),
        ({"role": "recovered"}, "no material or thinner"),
    ],
)
def test_impossible_records_are_explained(change, expected):
    given = RECORDS | {"entries": [RECORDS["entries"][0] | change], "route": "stack"}
    assert expected in refusal_of("solvent-records", **given)
