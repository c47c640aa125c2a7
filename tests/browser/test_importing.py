"""A Russian-headed workbook goes from a drop to a verdict, with no cell retyped."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press
from tests.browser.visitor import serious_faults
from tests.portal.tables.forms import INVENTORY, changed
from tests.portal.tables.samples import as_xlsx


def drop(page, name, content):
    with page.expect_navigation():
        page.locator("form[data-drop]").evaluate(
            """(form, [name, bytes]) => {
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
                form.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
            }""",
            [name, list(content)],
        )


@pytest.mark.once
def test_a_russian_workbook_goes_from_a_drop_to_a_verdict(visit):
    in_millimetres = changed(changed(INVENTORY, 3, F="Диаметр, мм"), 6, F=500)
    page = visit("rival")
    drop(page, "Котельная.xlsx", as_xlsx(in_millimetres))
    expect(page.get_by_text("Sources found: 2")).to_be_visible()
    expect(page.get_by_role("cell", name="mm → m (× 0.001)")).to_be_visible()
    expect(page.locator("#import-map .mark.sources")).to_have_text(["0001", "6001"])
    assert serious_faults(page) == []
    page.get_by_label("Municipality").select_option(label="Gori")
    press(page, "Import")
    expect(page.get_by_role("heading", name="Котельная")).to_be_visible()

    # The inventory does not say these.
    follow(page, "Climate")
    fill(page, hottest_c=25, wind_5pct_ms=9)
    press(page, "Save and return")
    follow(page, "Background")
    fill(page, population=45000)
    press(page, "Save and return")
    plan = page.url
    press(page, "Calculate")
    expect(page.locator(".banner.verdict")).to_contain_text("The plan complies")

    page.goto(plan)
    drop(page, "Котельная-2.xlsx", as_xlsx(changed(in_millimetres, 6, E=14)))
    expect(page.get_by_role("row", name="0001 › Height, m 12 14")).to_be_visible()
    assert serious_faults(page) == []
