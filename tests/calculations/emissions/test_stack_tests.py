import pytest

from calculations.emissions.stack_tests.checks import check_protocol
from calculations.emissions.stack_tests.codes import resolve_code
from calculations.emissions.stack_tests.measurement import MeasurementProtocol
from calculations.emissions.stack_tests.results import COLUMNS, derive_results
from calculations.messages import InputError
from calculations.records import parse
from tests.calculations.working import refusal_of, results

# 1 m² at 10 m/s is 36,000 m³/h. At 546 K, 1013 hPa and 20% water that is 14,400 Nm³/h.
GAS = {"barometric_hpa": 1018, "duct_hpa": -5, "temperature_c": 273, "moisture_pct": 20} | {
    "length_mm": 2000,
    "width_mm": 500,
    "speed_ms": 10,
    "oxygen_pct": 9,
}
ANALYSER = {"name": "Analyser", "kind": "gas_analyser", "calibrated_on": "2025-06-16"}
PITOT = {"name": "Pitot tube", "kind": "flow", "calibrated_on": "2023-06-16"}


def readings(*values, **fields):
    return [
        {"code": "0330", "concentration_mg_m3": abs(value), "below_quantification": value < 0}
        | fields
        for value in values
    ]


def protocol(**changes):
    fields = {
        "measured_on": "2026-06-15",
        "accredited_until": "2026-06-15",
        "load_pct": 100,
        "reference_oxygen_pct": 3,
        "instruments": [ANALYSER, PITOT],
        "gas_readings": [GAS | {"speed_ms": speed} for speed in (9, 10, 11)],
        "substance_readings": readings(90, 100, 110),
    }
    return parse(MeasurementProtocol, fields | changes)


def test_duct_flow():
    # 10,000·273·995/(1013·423)·0.92
    duct = {"barometric_hpa": 1000, "duct_hpa": -5, "temperature_c": 150, "moisture_pct": 8}
    found = results("duct-flow", actual_m3_h=10_000, **duct)
    assert found == pytest.approx({"normal_m3_h": 5832.08}, abs=0.005)


@pytest.mark.parametrize(("given", "already"), [(100, False), (150, True)])
def test_oxygen_correction_gives_one_mass_flow_either_way(given, already):
    # k = (21 − 3)/(21 − 9) = 1.5
    inputs = {"oxygen_pct": 9, "reference_oxygen_pct": 3, "normal_m3_h": 10_000}
    found = results(
        "oxygen-correction", concentration_mg_nm3=given, already_corrected=already, **inputs
    )
    assert found == pytest.approx({"measured_mg_nm3": 100, "corrected_mg_nm3": 150, "kg_h": 1})


@pytest.mark.parametrize("oxygen", [21, 25])
def test_plain_air_cannot_be_corrected(oxygen):
    inputs = {"concentration_mg_nm3": 1, "oxygen_pct": oxygen, "reference_oxygen_pct": 3}
    assert "oxygen_pct: Oxygen at 21 per cent or above" in refusal_of("oxygen-correction", **inputs)


def test_thermal_power():
    assert results("thermal-power", fuel_t_h=2, heating_value_mj_kg=40) == pytest.approx(
        {"power_mw": 22.24}
    )


def test_the_seventeen_columns():
    analysis = {"code": "bg:232", "sample_code": "S-4", "substance_class": "III", "method": "M"}
    analysis |= {"limit_mg_nm3": 400, "uncertainty_pct": 10}
    [row] = derive_results(protocol(analyses=[analysis])).rows
    assert [getattr(row, name) for name in COLUMNS] == pytest.approx(
        [
            1,
            "S-4",
            "1",
            "SO2",
            "0330",
            "III",
            273,
            -5,
            36_000,
            14_400,
            3,
            9,
            1.44,
            100,
            150,
            400,
            "M",
        ]
    )
    assert (row.uncertainty_mg_nm3, row.oxygen_factor, row.starred) == (
        pytest.approx(15),
        1.5,
        False,
    )


@pytest.mark.parametrize(
    ("basis", "value", "column_14"), [("corrected", 150, None), ("actual", 40, pytest.approx(100))]
)
def test_the_basis_of_a_reading_does_not_change_the_mass_flow(basis, value, column_14):
    analyses = [{"code": "0330", "basis": basis}]
    [row] = derive_results(protocol(analyses=analyses, substance_readings=readings(value))).rows
    assert (row.kg_h, row.measured_mg_nm3, row.corrected_mg_nm3) == (
        pytest.approx(1.44),
        column_14,
        pytest.approx(150),
    )


def test_a_round_duct_without_oxygen_is_not_corrected():
    gas = GAS | {"length_mm": None, "width_mm": None, "diameter_mm": 1000, "oxygen_pct": None}
    [row] = derive_results(protocol(gas_readings=[gas])).rows
    assert (row.actual_m3_h, row.corrected_mg_nm3, row.oxygen_factor) == (
        pytest.approx(28_274.33),
        100,
        None,
    )


def test_several_ducts_are_weighted_by_their_flows():
    # (14,400·150 + 43,200·50)/57,600 = 75; 1.44 + 2.16 = 3.6 kg/h
    second = GAS | {"duct": "2", "speed_ms": 30, "oxygen_pct": 3}
    both = readings(100) + readings(50, duct="2")
    [total] = derive_results(protocol(gas_readings=[GAS, second], substance_readings=both)).totals
    assert (total.concentration_mg_nm3, total.g_s) == pytest.approx((75, 1))


@pytest.mark.parametrize(
    ("values", "uncertainty", "limit_g_s", "exceeds", "uncertain"),
    [
        ((100,), 10, 0.35, True, False),  # 0.4 g/s, give or take 0.04
        ((100,), 10, 0.37, True, True),
        ((100,), 10, 0.43, False, True),
        ((100,), 10, 0.45, False, False),
        ((100,), None, 0.4, False, False),
        ((-100,), None, 0.1, False, True),  # starred: anything from 0 to 0.4
        ((-100, 100), None, 0.1, True, False),  # from 0.2 to 0.4
    ],
)
def test_a_result_against_its_limit(values, uncertainty, limit_g_s, exceeds, uncertain):
    analysis = {"code": "0330", "uncertainty_pct": uncertainty, "limit_mg_nm3": limit_g_s * 375}
    [total] = derive_results(
        protocol(analyses=[analysis], substance_readings=readings(*values))
    ).totals
    for found in (total.against(limit_g_s), total.against_concentration_limit):
        assert (found.exceeds, found.uncertain) == (exceeds, uncertain)
    assert total.starred == (min(values) < 0)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"gas_readings": [GAS] * 2}, ["too_few_readings"]),
        ({"substance_readings": readings(1, 2)}, ["too_few_readings"]),
        ({"gas_readings": [GAS, GAS | {"duct": "2"}] * 3}, ["too_few_readings"]),
        ({"duct_count": 2}, ["ducts_not_measured"]),
        ({"instruments": [ANALYSER]}, ["no_flow_instrument"]),
        ({"instruments": [ANALYSER | {"calibrated_on": "2025-06-15"}, PITOT]}, ["not_calibrated"]),
        ({"instruments": [ANALYSER, PITOT | {"calibrated_on": "2023-06-15"}]}, ["not_calibrated"]),
        ({"instruments": [ANALYSER, PITOT | {"calibrated_on": "2026-06-16"}]}, ["not_calibrated"]),
        ({"accredited_until": "2026-06-14"}, ["not_accredited"]),
        ({"accredited_until": None}, ["not_accredited"]),
        ({"accredited_from": "2026-06-16", "accredited_until": "2030-01-01"}, ["not_accredited"]),
        ({"gas_readings": [GAS | {"oxygen_pct": None}] * 3}, ["no_oxygen"]),
        ({"load_pct": 99}, ["part_load"]),
    ],
)
def test_checks_on_a_protocol(changes, expected):
    findings = check_protocol(protocol(**changes))
    assert [finding.check for finding in findings] == expected
    assert all("{" not in str(finding.cause) for finding in findings)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"substance_readings": readings(1, duct="9")}, "Duct 9 has no readings"),
        ({"analyses": [{"code": "0301"}]}, "0301 has no readings"),
        ({"analyses": [{"code": "0330"}, {"code": "bg:232"}]}, "listed twice"),
        (
            {"analyses": [{"code": "0330", "basis": "corrected"}], "reference_oxygen_pct": None},
            "reference oxygen",
        ),
        ({"gas_readings": [GAS | {"diameter_mm": 500}]}, "diameter or its two sides"),
        ({"substance_readings": readings(1, code="bg:999")}, "not in the Bulgarian list"),
    ],
)
def test_a_protocol_that_contradicts_itself_is_refused(changes, expected):
    with pytest.raises(InputError, match=expected):
        protocol(**changes)


def test_a_bulgarian_code_counts_only_under_its_scheme():
    assert [resolve_code(code) for code in ("bg:312", "0312", "BG: 63")] == [
        "0317",
        "0312",
        "bg:63",
    ]


def test_a_class_is_judged_by_the_sum_of_its_members():
    # Each is 150 mg/Nm³ at the reference oxygen.
    found = derive_results(
        protocol(
            substance_readings=[*readings(90, 100, 110), *readings(90, 100, 110, code="0316")],
            analyses=[{"code": code, "substance_class": "II"} for code in ("0330", "0316")],
            class_limits=[{"substance_class": "ii", "limit_mg_nm3": 200}],
        )
    )
    assert [(each.codes, each.value) for each in found.broken] == [
        (("0330", "0316"), pytest.approx(300))
    ]
    with pytest.raises(InputError, match="No substance is of this class"):
        protocol(class_limits=[{"substance_class": "I", "limit_mg_nm3": 1}])


@pytest.mark.parametrize(("least_pct", "is_broken"), [(92, False), (93, True)])
def test_desulphurisation(least_pct, is_broken):
    # 1.44 kg/h of SO₂ holds 0.7207 kg/h of sulphur, out of 10.
    found = derive_results(protocol(fuel_sulphur_kg_h=10, least_desulphurisation_pct=least_pct))
    assert found.conditions[0].value == pytest.approx(92.793, abs=1e-3)
    assert bool(found.broken) == is_broken
    alone = results("desulphurisation", fuel_sulphur_kg_h=10, so2_kg_h=1.44)
    assert alone == pytest.approx({"degree_pct": 92.793}, abs=1e-3)


def test_the_boilers_on_one_stack_add_up_by_their_main_fuels():
    fuels = [("1", 2, 25, False), ("1", 0.5, 40, False), ("2", 1, 50, False), ("3", 9, 30, True)]
    names = ("boiler", "fuel_t_h", "heating_value_mj_kg", "scrapped")
    boilers = [dict(zip(names, row, strict=True)) for row in fuels]
    assert results("stack-thermal-power", boilers=boilers) == pytest.approx({"power_mw": 27.8})


def test_a_protocol_needs_an_analyser_unless_everything_was_sampled():
    assert [each.check for each in check_protocol(protocol(instruments=[PITOT]))] == ["no_analyser"]
    sampled = protocol(
        instruments=[PITOT],
        analyses=[{"code": "0330", "sample_code": "S-1"}],
        gas_readings=[GAS | {"oxygen_pct": None}] * 3,
        reference_oxygen_pct=None,
    )
    assert check_protocol(sampled) == []
