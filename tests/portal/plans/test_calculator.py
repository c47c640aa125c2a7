"""Each method on its own page."""

from django.core.files.base import ContentFile

from calculations.methods import all_methods
from tests.acting import pages
from tests.forms import form_on

RECORDS = (
    "day,role,name,volume,density,voc_fraction,solids_fraction,transfer_fraction\n"
    "2026-03-02,material,Enamel,100,1.2,0.5,0.4,0.5\n"
    "2026-03-02,thinner,Xylene,10,0.86,,,\n"
)


def test_every_method_has_a_form_that_asks_for_what_is_missing(cast):
    browser = pages(cast.lab)
    listed = browser.get("/methods/").text
    for name in all_methods():
        assert f'href="/methods/{name}/"' in listed
        answer = browser.post(f"/methods/{name}/", form_on(browser.get(f"/methods/{name}/")))
        needs_nothing = name in ("odour-building", "solvent-test-conditions")
        assert answer.status_code == (200 if needs_nothing else 400), name
    assert browser.get("/methods/fuel-sulfur/").status_code == 404


def test_daily_records_pass_or_fail_against_a_limit(cast):
    """60 kg and 8.6 kg of solvent for 100·0.4·0.5 = 20 L of solids applied is 3.43 kg/L."""
    browser, address = pages(cast.operator), "/methods/solvent-balance/"
    typed = {"basis": "solids", "limit": "3,5", "entries_file": ContentFile(RECORDS, "days.csv")}
    passed = browser.post(address, typed)
    assert '<dt>Within the limit</dt><dd class="prose">Yes</dd>' in passed.text
    assert "3.43 kg/L" in passed.text
    failed = browser.post(address, form_on(passed) | {"limit": "3,4"})
    assert '<dt>Within the limit</dt><dd class="prose">No</dd>' in failed.text
    refused = browser.post(address, form_on(passed) | {"basis": "mass"})
    assert refused.status_code == 400
    assert "Daily records, row 1, Mass processed" in refused.text
