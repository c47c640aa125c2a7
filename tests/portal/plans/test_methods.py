"""The methods in the API and in a plan."""

import json
import re

import pytest
from django.core.files.base import ContentFile

from portal.plans.content.releases import Workings
from portal.plans.differences import differences
from portal.plans.draft import Draft
from portal.plans.reading import readable
from tests.acting import api, fresh, pages
from tests.calculations.test_methods import PAIRS, SULPHUR, tlve
from tests.forms import form_on


def test_the_api_offers_what_the_command_does(cast):
    caller = api(cast.operator)
    listed = json.loads(tlve("--json").stdout)["methods"]
    assert caller.get("/api/v1/methods/").json() == listed
    answer = caller.post("/api/v1/methods/fuel-sulphur/", SULPHUR | {"bound_fraction": 0.1}).json()
    assert answer == json.loads(tlve("fuel-sulphur", *PAIRS, "--json").stdout)
    assert answer["results"] == pytest.approx({"g_s": 3.6, "t_year": 72})
    refused = caller.post("/api/v1/methods/fuel-sulphur/", SULPHUR | {"bound_fraction": 10})
    assert "For 10 per cent, enter 0.1." in refused.json()["bound_fraction"][0]
    assert caller.post("/api/v1/methods/fuel-sulfur/", {}).status_code == 404


def test_a_rate_comes_from_a_spreadsheet_of_daily_records_and_follows_its_inputs(cast, rustavi):
    """100 L at 1.2 kg/L, 60% of it solvent, is 72 kg: 2 g/s over ten hours."""
    browser = pages(cast.operator)

    def save(address, typed):
        return browser.post(address, form_on(browser.get(address)) | typed)

    def rate():
        streams = Draft.of(fresh(rustavi)).inventory.streams
        return next(each.released_g_s for each in streams if each.code == "0616")

    records = "Date;Volume;Density;voc_fraction\n02.03.2026;100;1,2;60%\n"
    typed = {"release": 3, "code": "616", "hours_day": 10, "days_year": 200, "route": "stack"}
    typed |= {"substance_fraction": 1, "capture_fraction": 1}
    workings = f"/plans/{rustavi.pk}/workings/"
    new = f"{workings}new/?method=solvent-records"
    refused = save(new, typed | {"entries_file": ContentFile(records.replace("1,2", "1200"), "a")})
    assert "a density lies between 0.4 and 4" in refused.text
    assert save(new, typed | {"entries_file": ContentFile(records, "a.csv")}).status_code == 302
    assert rate() == pytest.approx(2)
    assert re.search(r"Release source 3 \(.+\), 0616 Xylene:", browser.get(workings).text)
    save(f"{workings}{len(rustavi.content.workings.rates)}/", {"substance_fraction": "0,25"})
    assert rate() == pytest.approx(0.5)


def test_a_reader_sees_a_methods_inputs_under_their_labels(batumi):
    [_mixer, before, *rest] = batumi.content.workings.rates
    after = before.model_copy(update={"inputs": before.inputs | {"fuel_g_s": 123.5}})
    old, new = (Workings(rates=(each, *rest)) for each in (before, after))
    [difference] = differences(old, new)
    for text in (difference.after, str(readable(new).tables[0].rows[0])):
        assert ("g/s = 123.5" in text, "fuel_g_s" in text) == (True, False)
