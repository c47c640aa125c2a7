"""A table whose rows are not all in the page at once."""

import pytest
from playwright.sync_api import expect

from approvals.demo.building import stack
from tests.browser.steps import paste, press
from tests.large_plans import add_plan_like
from tests.plans import worked_stack


@pytest.mark.once
def test_no_row_is_lost_or_moved_by_scrolling_editing_and_saving(demo, visit):
    content = worked_stack()
    content["layout"]["sources"] = [
        stack(n, f'Stack "{n}"', (n % 20, n // 20), 35, 1.4, 7, 125) for n in range(1, 301)
    ]
    plan = add_plan_like(demo, "Rustavi boiler house", "Many stacks", content)

    def stored():
        answer = demo.call("operator", "GET", f"plans/{plan}/content/").json()
        return answer["content"]["layout"]["sources"]

    expected, page = stored(), visit("operator")
    page.goto(f"/plans/{plan}/layout/#id_sources-199-height_m")
    table = page.locator("[data-table=sources]")
    expect(table.get_by_label("Height, m (200)")).to_be_focused()
    assert table.locator("tbody tr").count() < 100
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("41")
    for _ in range(40):
        page.keyboard.press("ArrowDown")
    expect(table.get_by_label("Height, m (240)")).to_be_in_viewport()
    table.locator("tr:focus-within .remove").click()
    table.locator(".scroll").evaluate("(box) => box.scrollTo(0, box.scrollHeight)")
    expect(table.get_by_label("Number (301)")).to_be_visible()
    paste(page, "sources", [("e-301", "New", "point", 35, 1.4, 7, "", 125, 3, 3)])
    press(page, "Save")

    expected[199]["height_m"] = 41
    del expected[239]
    *kept, added = stored()
    assert (kept, added["number"]) == (expected, "e-301")

    # A paste is undone as one step, and an edit that came before it stays.
    def column(name):
        cells = page.locator(f"[name='receptors.{name}']")
        return cells.evaluate_all("(cells) => cells.map(({ value }) => value)")[1:-1]

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    page.locator("[name='receptors.name']").last.press_sequentially("Mill")
    paste(page, "receptors", [("Farm", "school", 1, 2), ("Inn", "Park", 3, 4)])
    assert column("kind") == ["settlement", "school", "park"]
    keys("ControlOrMeta+z")
    assert column("name") == ["Mill"]
    keys("ControlOrMeta+y", "End", "ArrowRight", "ArrowRight", "7")
    keys("ArrowDown", "ArrowUp", "Shift+ArrowDown", "Shift+ArrowDown", "ControlOrMeta+d")
    assert (column("name"), column("x")) == (["Mill", "Farm", "Inn"], ["7"] * 3)
    keys("ControlOrMeta+z")
    assert column("x") == ["7", "1", "3"]

    page.get_by_role("button", name="Sensitive place").click()
    page.locator("#site-map").click(position={"x": 90, "y": 60})
    page.keyboard.type("Barn")
    placed = float(column("x")[-1])
    page.locator("#site-map .leaflet-marker-icon", has_text="Barn").drag_to(
        page.locator("#site-map"), target_position={"x": 200, "y": 60}, steps=5
    )
    assert float(column("x")[-1]) > placed + 20
