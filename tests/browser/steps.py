"""Steps that several journeys share."""

from playwright.sync_api import expect

from tests.acting import PASSWORD


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"main [name={name}]", str(value))


def paste(page, table, rows):
    """Paste into the table's spare row as from a spreadsheet."""
    cell = page.locator(f"[data-table={table}] tbody tr:last-child input").first
    paste_into(cell, "".join("\t".join(map(str, row)) + "\r\n" for row in rows))


def paste_into(cell, text):
    cell.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        text,
    )


def sign(page, button):
    for box in page.locator("main form input[type=checkbox][required]").all():
        box.check()
    fill(page, password=PASSWORD)
    press(page, button)


def calculate_and_submit(page):
    """From a complete plan's page to its submission's."""
    press(page, "Calculate")
    expect(page.get_by_text("The plan complies")).to_be_visible()
    follow(page, "Check and sign")
    expect(page.get_by_role("link", name="Open the preview")).to_be_visible()
    sign(page, "Sign and submit")
