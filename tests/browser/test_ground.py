"""The demo's fictional ground under the maps. Nothing is saved."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import follow
from tests.browser.visitor import serious_faults


@pytest.mark.once
def test_a_place_is_found_by_name_and_a_house_is_left_out_by_a_click(visit):
    page = visit("operator", viewport={"width": 1430, "height": 900})  # sets the map's scale
    follow(page, "Batumi asphalt plant")
    plan = page.url
    page.goto(f"{plan}layout/")
    expect(page.locator("#site-map .map-credit")).to_contain_text("Fictional ground")
    school = page.locator("#site-map .leaflet-marker-icon", has_text="School").bounding_box()
    page.mouse.click(school["x"] + 22, school["y"] - 4)  # its building lies just behind the mark
    assert page.locator("[name='exclusions.place']").first.input_value().startswith("way/")

    public = visit()
    public.goto("/register/near/")
    public.fill("#place-search", "east example")
    public.press("#place-search", "Enter")
    with public.expect_navigation():
        public.get_by_role("button", name="East Example").click()
    expect(public.get_by_role("link", name="Rustavi heating plant")).to_be_visible()
    assert serious_faults(public) == []
