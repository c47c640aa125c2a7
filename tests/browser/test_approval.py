"""From a draft to a signed, approved plan, with a real broker and real workers."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser.steps import calculate_and_submit, follow, sign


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

    public.goto("/register/?search=Batumi+asphalt")
    expect(public.get_by_role("link", name=name)).to_be_visible()
    public.goto("/verify/")
    public.set_input_files("main input[type=file]", signed)
    public.get_by_role("button", name="Check the file").click()
    expect(public.locator("main")).to_contain_text("copy of record")
    expect(public.locator("main .banner.success").first).to_be_visible()


def test_rustavi_goes_straight_to_the_ministry(visit, tmp_path):
    name = "Rustavi boiler house"
    submit(visit("operator"), name)
    approve(ministry := visit("ministry"), name)
    assert valid_signatures(download(ministry, tmp_path / "plan.pdf")) == 2
