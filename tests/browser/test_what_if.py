"""Dragging a stack on the results page, with real servers behind it."""

import pytest
from playwright.sync_api import expect

from approvals.demo.building import rows
from tests.browser.steps import press
from tests.browser.visitor import serious_faults
from tests.installation.filer import Filer
from tests.large_plans import add_plan_like
from tests.plans import worked_stack


@pytest.mark.once
def test_dragging_a_stack_from_the_school_changes_the_verdict(demo, visit):
    # 33 g/s gives the school 1.025 of TLVC at Xm, and no place 550 m or more away reaches 1.
    content = worked_stack(33)
    content["layout"]["boundary"] = rows("x y", (-500, -90), (60, -90), (60, 90), (-500, 90))
    filer = Filer(demo, add_plan_like(demo, "Rustavi boiler house", "Dragged kiln", content))
    filer.calculate()

    page = visit("operator")
    page.goto(f"/runs/{filer.run}/")
    expect(page.locator(".verdict")).to_contain_text("exceeds: the highest share of TLVC is 1.025")
    page.get_by_text("Try a change").click()
    answer, stack = page.locator("#what-if [role=status]"), page.locator(".handle[title=e-1]")
    stack.hover()
    school_px, stack_px = page.get_by_title("School").bounding_box(), stack.bounding_box()
    page.mouse.down()
    page.mouse.move(stack_px["x"] - 0.7 * (school_px["x"] - stack_px["x"]), stack_px["y"], steps=8)
    expect(answer).to_contain_text("It would comply")  # while the button is still down
    page.mouse.up()
    x = float(page.get_by_label("x, m").first.input_value())
    assert -330 < x < -270

    rate = page.get_by_label("Kiln: Sulphur dioxide")
    rate.fill("66,0")
    expect(answer).to_contain_text("It would exceed")
    expect(page.locator(".level.over").first).to_be_visible()
    assert serious_faults(page) == []
    rate.fill("much")
    expect(page.get_by_role("button", name="Keep and calculate")).to_be_disabled()
    rate.fill("33")
    expect(answer).to_contain_text("It would comply")

    def stored_x():
        plan = demo.call("operator", "GET", f"plans/{filer.plan}/content/").json()
        return plan["content"]["layout"]["sources"][0]["x"]

    assert stored_x() == 0
    press(page, "Keep and calculate")
    expect(page.locator(".verdict")).to_contain_text("The plan complies")
    assert stored_x() == x
