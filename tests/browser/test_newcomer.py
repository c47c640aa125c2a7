"""From sign-up to a submitted plan, by the pages alone."""

import re
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.acting import PASSWORD
from tests.browser.steps import fill, follow, paste, press
from tests.browser.visitor import serious_faults
from tests.serving import wait_for

SOURCES = Path(__file__).parents[2] / "examples/boiler-house-sources.csv"
ADDRESS, OWN_PASSWORD = "newcomer@demo.invalid", "a long walk to the stack"


def sign_up(page, demo):
    page.goto("/accounts/signup/")
    fill(page, username="newcomer", email=ADDRESS, first_name="Eka", last_name="Newcomeli")
    fill(page, password1=OWN_PASSWORD, password2=OWN_PASSWORD)
    press(page, "Sign Up")
    [mail] = wait_for(lambda: demo.mail_to(ADDRESS), "the confirmation mail")
    page.goto(re.search(r"http://\S+/confirm-email/\S+", mail)[0])
    press(page, "Confirm")


def register(page):
    follow(page, "Register an organisation")
    page.get_by_label("Operator", exact=True).check()
    fill(page, name="Newcomer Heat LLC", code="400000001", address="2 Example Street")
    fill(page, head="Eka Newcomeli", post="Director")
    with page.expect_navigation():
        page.locator("main form button").click()
    page.goto("/")
    follow(page, "Add a facility")
    fill(page, name="Newcomer's boiler house")
    page.get_by_label("Municipality").select_option(label="Gori")
    with page.expect_navigation():
        page.locator("main form button").click()


def describe(page, picture):
    follow(page, "The enterprise")
    fill(page, address="3 Example Street", activity="Heat supply", head_name="Eka Newcomeli")
    fill(page, head_phone="+995 32 000 00 00", head_email=ADDRESS)
    fill(page, position_x="426 300", position_y=4648500, working_days=200, working_hours=24)
    paste(page, "capacities", [("Heat", 52000)])
    paste(page, "products", [("Heat", 40000)])
    press(page, "Save and return")

    follow(page, "Climate")
    fill(page, hottest_c="25,0", coldest_c=-1.2, wind_5pct_ms=9, description="Level ground.")
    fill(page, north=10, north_east=10, east=20, south_east=10)
    fill(page, south=10, south_west=10, west=20, north_west=50)  # the sum is 140
    press(page, "Save and return")

    follow(page, "Background")
    fill(page, population=45000)
    press(page, "Save and return")

    follow(page, "Texts")
    page.select_option("main [name=language]", "en")
    fill(page, process="Boilers heat water.", references="The boilers' records.")
    press(page, "Save and return")

    follow(page, "Drawings")
    for name in ("site_plan", "situational_map"):
        page.set_input_files(f"main [name={name}]", picture)
    press(page, "Save and return")


def lay_out(page):
    follow(page, "Import sources")
    page.set_input_files("main input[type=file]", SOURCES)
    with page.expect_navigation():
        page.locator("main form button").click()
    expect(page.get_by_text("Sources found: 3")).to_be_visible()
    assert serious_faults(page) == []
    press(page, "Import")

    page.goto(re.sub(r"(/plans/\d+/).*", r"\1layout/", page.url))
    paste(page, "receptors", [("Houses", "Populated area", "430,4", 0)])
    page.get_by_role("button", name="Sensitive place").click()
    page.locator("#site-map").click(position={"x": 120, "y": 90})
    page.keyboard.type("Farm")
    east = page.locator("[name='receptors.x']").nth(1)
    placed = float(east.input_value())
    page.locator("#site-map .leaflet-marker-icon", has_text="Farm").drag_to(
        page.locator("#site-map"), target_position={"x": 200, "y": 90}, steps=5
    )
    assert float(east.input_value()) > placed + 20
    press(page, "Save and return")


@pytest.mark.once
def test_a_newcomer_reaches_a_submitted_plan(visit, demo, tmp_path):
    page = visit()
    Image.new("RGB", (400, 300), "white").save(picture := tmp_path / "drawing.png")
    sign_up(page, demo)
    register(page)
    describe(page, picture)
    lay_out(page)

    page.get_by_role("link", name=re.compile("140")).click()
    fill(page, north_west=10)
    press(page, "Save and return")
    expect(page.locator(".tag.error")).to_have_count(0)

    press(page, "Calculate")
    expect(page.get_by_text("The plan complies")).to_be_visible()
    before = page.locator("#point").get_by_text("from ").inner_text()
    page.locator("#results-map").click(position={"x": 100, "y": 100})
    expect(page.locator("#point").get_by_text("from ")).not_to_have_text(before)

    follow(page, "Check and sign")
    expect(page.get_by_text("The plan cannot be submitted yet.")).to_be_visible()
    ministry = visit("ministry")
    ministry.goto("/organisations/waiting/")
    with ministry.expect_navigation():
        ministry.locator("form", has_text="Newcomer Heat LLC").get_by_role("button").click()

    page.reload()
    for password in (PASSWORD, OWN_PASSWORD):  # the first is not hers
        for box in page.locator("main form input[type=checkbox]").all():
            box.check()
        fill(page, password=password)
        press(page, "Sign and submit")
    expect(page.get_by_text("With the ministry").first).to_be_visible()
