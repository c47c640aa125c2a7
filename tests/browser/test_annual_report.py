"""An annual report from its reminder to the public chart, in Georgian, with real workers."""

import re

import pytest
from playwright.sync_api import expect

from approvals.reports.deadlines import last_ended_year
from tests.browser.steps import follow, paste, press, sign
from tests.portal.documents.pdfs import page_texts, signers
from tests.serving import wait_for

PLANT = "Kutaisi heating plant"


def signed_report(page):
    address = page.get_by_role("link", name="გაფრქვევების წლიური ანგარიში").get_attribute("href")
    wait_for(lambda: page.request.get(address).status != 202, "the report's PDF")
    return page.request.get(address).body()


@pytest.mark.once
def test_a_report_goes_from_its_reminder_to_the_public_chart(visit):
    year, operator = last_ended_year(), visit("rival", language="ka")
    operator.goto("/notices/")
    operator.get_by_role("link", name=f"{PLANT}: {year} წლის ანგარიშის ვადაა").first.click()
    press(operator, "ანგარიშის შევსება")
    oil = operator.locator("[data-table=fuels] tr:has([value='Fuel oil']) [name='fuels.amount']")
    oil.fill("ათი")
    paste(operator, "amounts", [("e-3", "0333", "0,25", "ავზის ჟურნალი")])
    press(operator, "შენახვა და შემოწმება")
    expect(oil).to_have_attribute("aria-invalid", "true")
    oil.fill("10")
    press(operator, "შენახვა და შემოწმება")
    # 0.02 · 10 t · 1.4 % of sulphur · (1 − 0.02)
    sulphur = operator.locator("#totals").get_by_role("row", name="0330")
    expect(sulphur).to_contain_text("0.2744")
    follow(operator, "ხელმოწერა და წარდგენა")
    sign(operator, "ხელმოწერა და წარდგენა")
    assert "ავზის ჟურნალი" in " ".join(" ".join(page_texts(signed_report(operator))).split())

    ministry = visit("ministry", language="ka")
    ministry.goto("/dashboard/")
    ministry.locator("#annual-reports").get_by_role("link", name=PLANT).click()
    expect(ministry.locator("#findings")).to_contain_text("e-3, 0333 გოგირდწყალბადი: 0.25 ტ")
    follow(ministry, "შეთანხმება")
    sign(ministry, "შეთანხმება")
    assert signers(signed_report(ministry)) == ["Levan Sampladze", "Davit Exampleli"]

    public = visit(language="ka")
    public.goto("/register/")
    follow(public, "ფაქტობრივი გაფრქვევები")
    public.select_option("[name=code]", "0330")
    press(public, "ჩვენება")
    expect(public.locator("#emissions-map .leaflet-interactive").first).to_be_visible()
    follow(public, "ქუთაისი")
    follow(public, PLANT)
    years = [
        re.compile(str(year - 2)),
        re.compile(str(year - 1)),
        re.compile(rf"{year}.*0\.2744", re.S),
    ]
    expect(public.locator("#by-year li")).to_have_text(years)
