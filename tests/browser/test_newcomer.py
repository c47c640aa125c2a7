"""A brickworks with three stacks, from sign-up to signature, by the keyboard alone."""

import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.keyboard import Keyboard
from tests.browser.visitor import serious_faults
from tests.serving import wait_for

ADDRESS, PASSWORD = "newcomer@demo.invalid", "a long walk to the stack"
FURTHER = [""] * 9  # a further substance leaves its stack's cells empty


def sign_up(keys, demo):
    keys.page.goto("/accounts/signup/")
    keys.type(email=ADDRESS, first_name="Eka", last_name="Newcomeli")
    keys.type(password1=PASSWORD, password2=PASSWORD)
    keys.press("Sign Up")
    [mail] = wait_for(lambda: demo.mail_to(ADDRESS), "the confirmation mail")
    keys.page.goto(re.search(r"http://\S+/confirm-email/\S+", mail)[0])
    keys.press("Confirm")
    keys.type(name="Newcomer Bricks LLC", code="400000001", address="2 Example Street")
    keys.type(post="Director", facility="Newcomer's brickworks", municipality="Kobuleti")
    assert serious_faults(keys.page) == []
    keys.press("Save and continue")


def describe(keys, picture):
    keys.type(address="3 Example Street", activity="Brick making", head_phone="+995 32 000 00 00")
    keys.type(position_x="731 900", position_y=4633500, working_days=250, working_hours=16)
    keys.type_rows("capacities", ("Bricks", 20000))
    keys.type_rows("products", ("Bricks", 18000))
    keys.type(process="Clay is ground, pressed, dried and fired.", references="Our stack tests.")
    assert serious_faults(keys.page) == []
    keys.press("Save and continue")

    expect(keys.page.get_by_text("The climate is suggested from the approved plan")).to_be_visible()
    keys.type(description="A level coastal plain.")
    for name in ("site_plan", "situational_map"):
        keys.choose_file(name, picture)
    assert serious_faults(keys.page) == []
    keys.press("Save and continue")

    keys.type_rows(
        "sources",
        ("", "Kiln", 30, 1, 8, 140, 0, 0, "", "NO2", "0,4", "", "", "Stack tests of 2026"),
        (*FURTHER, "carbon monoxide", 1.5),
        (*FURTHER, "диоксид серы", 0.3),
        ("", "Dryer", 18, 0.6, 9, 60, 30, 10, "", "NO2", 0.05),
        ("", "Clay mill", 15, 0.4, 10, 30, -25, 15, "", "2908", 0.5, "Cyclone", 85),
    )
    keys.type_rows("receptors", ("Houses", "", 350, 40))
    assert serious_faults(keys.page) == []
    keys.press("Save and calculate")


@pytest.mark.once
def test_a_newcomer_reaches_a_signed_plan(visit, demo, tmp_path):
    keys = Keyboard(page := visit())
    Image.new("RGB", (400, 300), "white").save(picture := tmp_path / "drawing.png")
    sign_up(keys, demo)
    describe(keys, picture)
    expect(page.get_by_text("The plan complies")).to_be_visible()
    keys.press("Check and sign", "link")
    expect(page.get_by_text("The plan cannot be submitted yet.")).to_be_visible()
    ministry = visit("ministry")
    ministry.goto("/organisations/waiting/")
    with ministry.expect_navigation():
        ministry.locator("form", has_text="Newcomer Bricks LLC").get_by_role("button").click()

    page.reload()
    keys.tick_all()
    page.fill("main [name=password]", "a slip of the finger")  # which is not counted
    keys.press("Sign and submit")
    expect(page.locator(".summary")).to_contain_text("password")
    keys.type(password=PASSWORD)
    screens = len(keys.screens)
    keys.press("Sign and submit")
    expect(page.get_by_text("With the republic's agency").first).to_be_visible()
    assert (screens, keys.values) == (9, 65), keys.screens
