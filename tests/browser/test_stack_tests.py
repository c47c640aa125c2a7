"""A laboratory's protocol, from a spreadsheet to the regulator's dashboard, with real workers."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from portal.core.clock import today
from tests.browser.steps import fill, follow, paste, press, sign
from tests.portal.documents.pdfs import page_texts, signers
from tests.serving import wait_for

PLANT = "Rustavi heating plant"
# 10,000 m³/h at 1000 − 5 hPa, 150 °C and 8% is 5,832.08 Nm³/h, so 2,000 mg/Nm³ is 3.24 g/s.
HEADER = "barometric_hpa;duct_hpa;temperature_c;moisture_pct;length_mm;width_mm;speed_ms;0301;0337"
READINGS = [f"1000;-5;150;8;500;500;11,11111;{no2};100" for no2 in (1950, 2050, 2000)]


def upload(page, lines):
    file = {"name": "readings.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    page.set_input_files("[name=readings_file]", file)
    press(page, "Save and check")


def signed_protocol(page, name):
    address = page.get_by_role("link", name=name).get_attribute("href")
    wait_for(lambda: page.request.get(address).status != 202, f"the {name}")
    return page.request.get(address).body()


@pytest.mark.once
def test_a_laboratorys_protocol_becomes_an_exceedance_on_the_dashboard(visit):
    laboratory, ministry, day = visit("lab"), visit("ministry"), today() - timedelta(days=3)
    follow(ministry, "Dashboard")
    alarms = ministry.locator("#exceedances tbody tr")
    expect(alarms).to_have_text([re.compile("Tbilisi heating plant")])

    follow(laboratory, "Stack tests")
    with laboratory.expect_navigation():
        laboratory.get_by_role("listitem").filter(has_text=PLANT).get_by_role("link").click()
    fill(laboratory, source="e-1", measured_on=day, load_pct=100)
    paste(laboratory, "analyses", [("0301", "NO₂", "", "S-17", "EN 14792")])
    upload(laboratory, [HEADER, *READINGS[:2]])
    expect(laboratory.get_by_text("has 2 readings of 0301")).to_be_visible()
    expect(laboratory.get_by_role("button", name="Sign both protocols")).to_have_count(0)

    follow(laboratory, "Edit")
    upload(laboratory, [HEADER, *READINGS])
    ministry.reload()
    expect(alarms).to_have_count(1)
    sign(laboratory, "Sign both protocols")

    ministry.reload()
    expect(alarms.first).to_contain_text("Exceeds the limit 0301 · Nitrogen dioxide: 3.24 >")
    follow(ministry, f"{PLANT}, e-1")
    expect(ministry.get_by_role("row", name="0337 Carbon")).to_contain_text("Within the limit")
    for name, figure in (("Measurement protocol", "1950; 2050; 2000"), ("Test protocol", "11.66")):
        content = signed_protocol(ministry, name)
        assert signers(content) == ["Ketevan Probadze"]
        assert figure in " ".join(page_texts(content))
    follow(ministry, f"← {PLANT}")
    expect(ministry.locator("svg.plot .exceeds")).to_have_count(1)

    operator = visit("rival")
    operator.goto("/notices/")
    expect(operator.get_by_text(f"{PLANT}, e-1: the stack test of {day} needs")).to_be_visible()
