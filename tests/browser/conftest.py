import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

expect.set_options(timeout=90_000)


@pytest.fixture
def visit(demo):
    """`visit("operator")` opens a signed-in browser window on the demo; `visit()` a public one."""
    # For one test only, since Django refuses database work while Playwright's loop is running.
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, BROWSERS)), None)
        assert path, "Chromium is not on PATH. `make test` installs it."
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        visitors = []

        def open_window(username=None, **options):
            visitors.append(Visitor(browser, demo.url, username, **options))
            return visitors[-1].page

        yield open_window
        browser.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
