"""Each kind of page that links lead to: accessible, in Georgian, and no wider than a phone."""

import pytest

from tests.browser.crawling import crawl
from tests.browser.visitor import DESKTOP, PHONE, serious_faults

_OVERFLOW = "document.documentElement.scrollWidth - innerWidth"
_VERDICTS_OUT_OF_SIGHT = """[...document.querySelectorAll("main .scroll .tag")]
  .some((tag) => tag.checkVisibility() && tag.getBoundingClientRect().right > innerWidth)"""


@pytest.mark.once
def test_no_page_has_a_serious_fault(visit, demo):
    seen, faults = set(), []
    for username in (None, "rival", "ministry", "lab", "admin"):
        page = visit(username, language="ka")
        for url in crawl(page, demo.url, ["/"], seen):
            faults += serious_faults(page)
            if page.get_attribute("html", "lang") != "ka":
                faults.append(f"{url} is not in Georgian")
            page.set_viewport_size(PHONE)
            if page.evaluate(_OVERFLOW) > 0:
                faults.append(f"{url} is wider than a phone")
            if page.evaluate(_VERDICTS_OUT_OF_SIGHT):
                faults.append(f"{url} has a verdict that a phone must scroll to")
            page.set_viewport_size(DESKTOP)
        page.close()
    assert faults == []
    routes = {route for route, *_ in seen}
    assert {"register/<int:pk>/", "runs/<int:pk>/source/", "dashboard/facilities/"} <= routes
