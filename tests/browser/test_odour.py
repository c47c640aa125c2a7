"""The demo's food plants: whose measurement counts, and the annex that a real worker prints."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from portal.core.clock import today
from tests.browser.steps import fill, follow, paste, press
from tests.portal.documents.pdfs import page_texts

VALID, LAPSED = "OJ-00002", "OJ-00003"


@pytest.mark.once
def test_a_lapsed_judges_measurement_is_refused(visit):
    public, operator, day = visit(), visit("rival"), today() - timedelta(days=3)
    public.goto("/credentials/")
    fill(public, number=LAPSED)
    press(public, "Show")
    expect(public.get_by_role("heading", name=LAPSED)).to_contain_text("Lapsed")

    follow(operator, "Keda food plant")
    follow(operator, "Odour")
    address, boundary = operator.url, operator.get_by_role("row", name="Site boundary: Odour")
    paste(operator, "air", [("", "Odour index", 15, day, LAPSED)])
    press(operator, "Save")
    expect(operator.locator(".summary")).to_contain_text(f"{LAPSED} had lapsed on {day}")
    saved = operator.context.new_page()
    saved.goto(address)
    expect(saved.locator("[data-table=air] [value^=OJ-]")).to_have_count(3)

    operator.locator("[data-table=air] [aria-invalid=true]").fill(VALID)
    press(operator, "Save")
    expect(boundary).to_have_count(2)
    # An index of 15 against 12 is a dilution of 31.62 against 15.85.
    expect(boundary.last).to_contain_text("A cut of 49.89 per cent would meet it.")


@pytest.mark.once
def test_a_food_plant_has_an_advisory_annex(visit):
    agency = visit("ajara")
    agency.goto("/queue/")
    follow(agency, "Batumi food plant")
    address = agency.get_by_role("link", name="Download the signed plan").get_attribute("href")
    texts = page_texts(agency.request.get(address).body())
    annex = next(text for text in texts if "This assessment is advisory" in text)
    assert "Annex 11. Odour assessment (advisory)" in annex
    # 12 + 10·log₁₀(0.69·12²) for the smokehouse, beside the cold store.
    assert f"{VALID} 34 31.97* Exceeds the limit" in annex
