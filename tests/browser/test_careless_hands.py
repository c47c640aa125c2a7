"""Ordinary slips in the table of stacks, any of which could make a plan comply."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import paste, paste_into, press
from tests.large_plans import add_plan_like
from tests.plans import worked_stack

FURTHER = [""] * 9


@pytest.mark.once
def test_no_substance_changes_its_stack_and_no_figure_grows_a_digit(demo, visit):
    plan = add_plan_like(demo, "Rustavi boiler house", "Foundry", worked_stack())
    page = visit("operator")
    page.goto(f"/plans/{plan}/stacks/")
    furnace = ("", "Furnace", 40, 1, 12, 180, 20, 0, "", "NO2", 0.6, "", "", "Measured")
    ladle = ("", "Ladle", 4, 0.3, 5, 30, 200, 40, "4,800", "CO", 0.2)
    paste(page, "sources", [furnace, ladle, (*FURTHER, "Pb", 0.004)])
    table = page.locator("[data-table=sources]")
    table.locator(".remove").nth(1).click()
    paste_into(table.get_by_label("Height, m (3)"), "5\r\n")
    paste_into(table.get_by_label("Before any device, g/s (3)"), "0.002")
    press(page, "Save and calculate")

    expect(page.get_by_text("4,800 was read as 4.8")).to_be_visible()
    assert page.url.endswith("/stacks/")
    content = demo.call("operator", "GET", f"plans/{plan}/content/").json()["content"]
    heights = {each["number"]: each["height_m"] for each in content["layout"]["sources"]}
    outlets = {each["number"]: each["source"] for each in content["releases"]["sources"]}
    rates = content["releases"]["rates"]
    emitted = [(heights[outlets[each["release"]]], each["code"], each["g_s"]) for each in rates]
    assert emitted == [(35, "0330", 12), (40, "0301", 0.6), (5, "0184", 0.002)]
