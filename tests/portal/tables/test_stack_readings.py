from portal.tables import read_table
from portal.tables.stack_readings import read_stack_readings
from tests.portal.tables.samples import refused

GAS = "duct;barometric_hpa;Gas temperature, °C;moisture_pct;duct_hpa;diameter_mm;speed_ms;O₂"
ROW = "1;1000;150;8;-5;500;12,5;9"


def read(*lines):
    return read_stack_readings(read_table("\n".join(lines).encode()))


def test_each_substance_has_a_column_and_a_star_is_kept():
    gas, substances = read("Boiler 2", f"{GAS};301;bg:232 SO2", f"{ROW};120,5;<2", f"{ROW};-;2*")
    assert [(each.speed_ms, each.oxygen_pct) for each in gas] == [(12.5, 9)] * 2
    assert [
        (each.code, each.concentration_mg_m3, each.below_quantification) for each in substances
    ] == [
        ("0301", 120.5, False),
        ("0330", 2, True),
        ("0330", 2, True),
    ]


def test_faults_name_their_cells():
    assert list(refused(read, f"{GAS};0330;bg:232;bg:1", f"{ROW};1;1;1")) == ["J1", "K1"]
    assert list(refused(read, f"{GAS};0330", f"{ROW};-4", f"{ROW};<x")) == ["I2", "I3"]
    assert "plain air" in refused(read, f"{GAS};0330", f"{ROW[:-1]}21;4")["H2"]
    assert "unknown" in refused(read, f"{GAS};0330;dust", f"{ROW};4;5")["J1"]


def test_a_substance_in_another_unit_is_refused():
    assert "mg/m³" in refused(read, f"{GAS};0330 ppm", f"{ROW};4")["I1"]
