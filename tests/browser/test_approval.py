"""From a draft to a signed, approved plan, with a real broker and real workers."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser.steps import calculate_and_submit, fill, follow, press, sign
from tests.browser.visitor import serious_faults


def submit(page, name):
    follow(page, name)
    calculate_and_submit(page)


def approve(page, name):
    page.goto("/queue/")
    follow(page, name)
    expect(page.get_by_role("link", name="Download the signed plan")).to_be_visible()
    follow(page, "Approve")
    sign(page, "Approve")


def download(page, path):
    with page.expect_download() as started:
        page.get_by_role("link", name="Download the signed plan").click()
    started.value.save_as(path)
    return path


def valid_signatures(path):
    report = subprocess.run(["pdfsig", "-nocert", path], capture_output=True, text=True).stdout
    assert report.count("Signature is Valid") == report.count("Signature #"), report
    assert "Total document signed" in report.split("Signature #")[-1]
    return report.count("Signature is Valid")


@pytest.mark.once
def test_batumi_is_signed_by_the_operator_ajara_and_the_ministry(visit, tmp_path):
    name = "Batumi asphalt plant"
    operator, ministry, public = visit("operator"), visit("ministry"), visit()
    submit(operator, name)
    ministry.goto("/queue/")
    expect(ministry.get_by_role("link", name=name)).to_have_count(0)

    approve(visit("ajara"), name)
    approve(ministry, name)
    operator.reload()
    signed = download(operator, tmp_path / "plan.pdf")
    assert valid_signatures(signed) == 3

    public.goto("/register/?q=ბათუმი")
    expect(public.get_by_role("link", name=name)).to_be_visible()
    public.goto("/verify/")
    public.set_input_files("main input[type=file]", signed)
    public.get_by_role("button", name="Check the file").click()
    expect(public.locator("main")).to_contain_text("copy of record")
    expect(public.locator("main .banner.success").first).to_be_visible()


def assert_accessible(page):
    assert serious_faults(page) == []


@pytest.mark.once
def test_rustavi_is_returned_corrected_and_approved_by_the_ministry_alone(visit, tmp_path):
    name, reason, question = "Rustavi boiler house", "Check the climate.", "Is the wind right?"
    operator, ministry = visit("operator"), visit("ministry")
    submit(operator, name)
    expect(operator.locator("#next")).to_contain_text("Is reviewing it now")

    ministry.goto("/queue/")
    follow(ministry, name)
    follow(ministry, "Add a comment")
    ministry.select_option("main [name=section]", "climate")
    fill(ministry, text=question)
    press(ministry, "Save")
    follow(ministry, "Return for correction")
    fill(ministry, reason=reason)
    sign(ministry, "Return for correction")

    operator.reload()
    follow(operator, "Correct the plan")
    expect(operator.locator("main")).to_contain_text(reason)
    expect(operator.locator("li.row", has_text="Climate")).to_contain_text("Comments to answer")
    assert_accessible(operator)
    follow(operator, "Climate")
    expect(operator.locator("#comments")).to_contain_text(question)
    follow(operator, "Answer the comment")
    fill(operator, text="It was not. It is now.")
    press(operator, "Save")
    fill(operator, wind_5pct_ms=9.5)
    press(operator, "Save and return")
    expect(operator.locator("li.row", has_text="Climate")).to_contain_text("Done")
    calculate_and_submit(operator)
    assert_accessible(operator)

    ministry.goto("/queue/")
    follow(ministry, name)
    expect(ministry.get_by_role("link", name="Download the signed plan")).to_be_visible()
    follow(ministry, "Approve")
    expect(ministry.locator("#comments")).to_contain_text("It is now.")
    expect(ministry.locator("#differences")).to_contain_text("9.5")
    expect(ministry.locator("#limits")).to_contain_text("0301 Nitrogen dioxide")
    expect(ministry.locator("#results-map path").first).to_be_attached()
    assert_accessible(ministry)
    sign(ministry, "Approve")
    assert valid_signatures(download(ministry, tmp_path / "plan.pdf")) == 2
