"""A browser window that notes script errors and any request to another host."""

from axe_playwright_python.sync_playwright import Axe

from tests.acting import PASSWORD

DESKTOP = {"width": 1360, "height": 900}
PHONE = {"width": 390, "height": 800}


class Visitor:
    def __init__(self, browser, url, username, language="en", viewport=DESKTOP):
        self.url, self.faults = url, []
        context = browser.new_context(base_url=url, locale=language, viewport=viewport)
        self.page = context.new_page()
        self.page.set_default_timeout(90_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note_blocked)
        self.page.on("request", self._note_foreign)
        self.page.on("dialog", lambda dialog: dialog.accept())
        if username:
            self.page.goto("/accounts/login/")
            self.page.fill("[name=login]", username)
            self.page.fill("[name=password]", PASSWORD)
            with self.page.expect_navigation():
                self.page.press("[name=password]", "Enter")

    def _note_blocked(self, entry):
        if "Content Security Policy" in entry.text:
            self.faults.append(f"{self.page.url}: {entry.text}")

    def _note_foreign(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.faults.append(f"Request to another host: {request.url}")


def serious_faults(page):
    """What axe rates as serious or critical."""
    violations = Axe().run(page).response["violations"]
    return [
        f"{page.url}: {each['id']} at {each['nodes'][0]['html'][:120]}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]
