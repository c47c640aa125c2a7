"""Ordinary slips in the table of stacks, any of which could make a plan comply."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import paste, paste_into, press
from tests.large_plans import add_plan_like
from tests.plans import worked_stack

FURTHER = [""] * 9
FURNACE = ("", "Furnace", 40, 1, 12, 180, 20, 0, "", "NO2", 0.6, "", "", "Measured")
LADLE = ("", "Ladle", 4, 0.3, 5, 30, 200, 40, "", "CO", 0.2, "", "", "Estimated")


@pytest.fixture
def plan(demo, request):
    return add_plan_like(demo, "Rustavi boiler house", request.node.name, worked_stack())


@pytest.fixture
def page(plan, visit):
    page = visit("operator")
    page.goto(f"/plans/{plan}/stacks/")
    return page


def cell(page, column, row, table="sources"):
    return page.locator(f"[name='{table}.{column}']").nth(row)


def column(page, name, table="sources"):
    cells = page.locator(f"[name='{table}.{name}']")
    return cells.evaluate_all("(cells) => cells.map(({ value }) => value)")[:-1]


@pytest.mark.once
def test_no_substance_changes_its_stack_and_no_figure_grows_a_digit(demo, plan, page):
    paste(page, "sources", [FURNACE, LADLE, (*FURTHER, "Pb", 0.004)])
    cell(page, "hours_year", 1).fill("4,800")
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
    assert rates[-1]["basis"] == "Estimated"


@pytest.mark.once
def test_a_spreadsheets_habits_change_only_the_cells_that_were_meant(page):
    keys, leftover = page.keyboard, page.locator("[data-table=sources] .leftover")
    ditto = [(*FURTHER, "SO2", 0.1, "", "", '"'), (*LADLE[:-1], '"')]
    paste(page, "sources", [FURNACE, *ditto, (*FURTHER, "Pb", 0.004, "Bag filter", 95)])
    assert column(page, "code") == ["NO2", "SO2", "CO", "Pb"]
    expect(leftover).to_be_hidden()

    paste_into(cell(page, "device", 0), "Scrubber\r\n\r\n\r\n\r\n")
    assert column(page, "device") == ["Scrubber", "", "", ""]

    cell(page, "g_s", 0).click()
    keys.press("Enter")
    cell(page, "g_s", 1).click()
    keys.type("2")
    cell(page, "g_s", 2).click()
    keys.type("0")
    keys.press("Escape")
    assert column(page, "g_s") == ["0.6", "2", "0.2", "0.004"]

    page.evaluate("new Promise((done) => setTimeout(done, 200))")  # queued after the map's redraw
    houses = page.locator("#site-map .leaflet-marker-icon", has_text="School")
    before = column(page, "x", "receptors")
    site_map = page.locator("#site-map")
    site_map.evaluate("(map) => map.scrollIntoView({block: 'center'})")
    houses.drag_to(site_map, target_position={"x": 200, "y": 60}, steps=5)
    assert column(page, "x", "receptors") != before
    keys.press("ControlOrMeta+z")
    assert (column(page, "x", "receptors"), column(page, "g_s")[1]) == (before, "2")
    keys.press("ControlOrMeta+y")
    cell(page, "name", 0).click()
    keys.press("ControlOrMeta+z")
    assert (column(page, "x", "receptors"), column(page, "g_s")[1]) == (before, "2")

    paste_into(cell(page, "actual_pct", 0), '1\r\n"\r\n2\r\n"\r\n')
    assert column(page, "actual_pct") == ["1", '"', "2", '"']

    cell(page, "basis", 1).click()
    keys.press("Shift+ArrowDown")
    paste_into(cell(page, "basis", 2), "Guessed")
    assert column(page, "basis") == ["Measured", "Guessed", "Guessed", ""]

    paste_into(cell(page, "number", 0), "\t".join(map(str, LADLE)))
    expect(leftover).to_be_visible()


@pytest.mark.once
def test_going_back_puts_no_old_edit_into_another_row(page):
    paste(page, "sources", [FURNACE, (*FURTHER, "CO", 1), (*FURTHER, "SO2", 2)])
    press(page, "Save")
    page.locator("[data-table=sources] .remove").nth(1).click()
    cell(page, "g_s", 1).click()
    page.keyboard.type("0.02")
    page.goto("/register/")
    page.go_back()
    assert column(page, "g_s") == ["0.6", "1", "2"]
