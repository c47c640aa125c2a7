"""A session that ends while a form is open."""

import pytest
from playwright.sync_api import expect

from tests.acting import PASSWORD
from tests.browser.steps import fill
from tests.browser.visitor import serious_faults


@pytest.mark.once
def test_what_was_typed_outlives_the_session(visit):
    page = visit("rival")
    page.clock.install()
    page.goto("/account/")
    fill(page, name="Typed before lunch")
    page.context.clear_cookies(name="sessionid")
    page.clock.fast_forward("02:00:00")
    page.get_by_role("button", name="Make a token").click()
    notice = page.get_by_role("dialog")
    expect(notice).to_contain_text("What you typed is still on this page.")
    assert serious_faults(page) == []

    with page.context.expect_page() as opened:
        notice.get_by_role("link", name="Sign in").click()
    fill(opened.value, login="rival", password=PASSWORD)
    with opened.value.expect_navigation():
        opened.value.press("[name=password]", "Enter")
    notice.get_by_role("button", name="Close").click()
    page.get_by_role("button", name="Make a token").click()
    expect(page.get_by_role("listitem").filter(has_text="Typed before lunch")).to_be_visible()
