"""The ways to comply, with real servers behind them."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import press
from tests.installation.filer import Filer
from tests.large_plans import add_plan_like
from tests.plans import worked_stack


@pytest.mark.once
def test_no_cut_is_hidden_above_the_button_that_applies_it(demo, visit):
    content = worked_stack(4)  # twelve such stacks exceed, since the limit is at 32.19 g/s
    layout, releases, numbers = content["layout"], content["releases"], range(1, 13)
    [stack], [kiln], [rate] = layout["sources"], releases["sources"], releases["rates"]
    layout["sources"] = [stack | {"number": f"e-{n}", "y": n} for n in numbers]
    releases["sources"] = [kiln | {"number": n, "source": f"e-{n}"} for n in numbers]
    releases["rates"] = [rate | {"release": n} for n in numbers]
    filer = Filer(demo, add_plan_like(demo, "Rustavi boiler house", "Twelve kilns", content))
    filer.calculate()

    page = visit("operator")
    page.goto(f"/runs/{filer.run}/cuts/")
    press(page, "Find the ways")
    even = page.locator(".ways .scroll").first
    expect(even.locator("tbody tr")).to_have_count(12)
    assert even.evaluate("box => box.scrollHeight - box.clientHeight") == 0
