import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from portal.plans.content import SECTIONS
from portal.plans.mapping import map_setup
from tests.acting import api, edit, fresh, pages
from tests.forms import form_on
from tests.portal.plans.typing_in import Page


@pytest.mark.parametrize("language", ["en", "ka"])
def test_saving_a_page_untouched_changes_nothing(cast, batumi, language):
    browser = pages(cast.operator, language)
    rate_pages = [f"workings/{row}" for row in range(len(batumi.content.workings.rates))]
    for page in [*(SECTIONS.keys() - {"workings"}), *rate_pages]:
        address = f"/plans/{batumi.pk}/{page}/"
        assert browser.post(address, form_on(browser.get(address))).status_code == 302, page
    saved, workings = fresh(batumi).content, {"workings": {"rates": {"__all__": {"inputs"}}}}
    assert saved.model_dump(exclude=workings) == batumi.content.model_dump(exclude=workings)
    for before, after in zip(batumi.content.workings.rates, saved.workings.rates, strict=True):
        assert before.inputs.items() <= after.inputs.items()  # the form adds the defaults


@pytest.fixture
def layout(cast, rustavi):
    browser, address = pages(cast.operator), f"/plans/{rustavi.pk}/layout/"
    return lambda form: browser.post(address, form), form_on(browser.get(address))


@pytest.mark.parametrize(("typed", "read"), [("31,5", 31.5), ("1,234", 1.234), ("3.2e1", 32)])
def test_a_decimal_comma_works(rustavi, layout, typed, read):
    save, form = layout
    form["sources.height_m"][0] = typed
    save(form)
    assert fresh(rustavi).content.layout.sources[0].height_m == read


@pytest.mark.parametrize(
    ("column", "typed", "read"),
    [
        ("promised_by", "01.06.2027", "2027-06-01"),
        ("measured_on", " 1.6.2026", "2026-06-01"),
        ("promised_by", "01/06/2027", None),
        ("promised_by", "31.06.2027", None),
        ("actual_pct", "95%", 95),
        ("design_pct", "99,5 %", 99.5),
        ("inlet_g_m3", "95%", None),
    ],
)
def test_a_cell_takes_a_printed_day_and_a_per_cent_sign(cast, batumi, column, typed, read):
    page = Page(cast, batumi, "releases")
    page.form[f"devices.{column}"][0] = typed
    answer = page.save()
    if read is None:
        assert (answer.status_code, f"but is &quot;{typed}" in answer.text) == (400, True)
    else:
        assert fresh(batumi).content.releases.devices[0].model_dump(mode="json")[column] == read


def test_bad_cells_are_named_and_nothing_typed_is_lost(rustavi, layout):
    save, form = layout
    form["sources.height_m"][:2] = ["tall", "-4"]
    form["sources.kind"][2] = "chimney"
    form["sources.name"][0] = '"><script>x</script>'
    answer = save(form)
    assert answer.status_code == 400
    assert (
        "Emission sources, row 1, Height, m: Must be a number, but is &quot;tall&quot;"
        in answer.text
    )
    assert "row 2, Height, m: Must be at least 0, but is -4" in answer.text
    assert "row 3, Kind: Must be" in answer.text
    assert "<script>x" not in answer.text
    assert form_on(answer) | {"csrfmiddlewaretoken": ""} == form | {"csrfmiddlewaretoken": ""}
    assert fresh(rustavi).content == rustavi.content


@pytest.mark.parametrize(
    ("column", "typed", "cause"),
    [("number", "e-1", "This repeats row 1"), ("name", "a\x00b", "Character 2 is a control")],
)
def test_text_that_cannot_be_stored_is_refused(layout, column, typed, cause):
    save, form = layout
    form[f"sources.{column}"][1] = typed
    assert cause in save(form).text


def test_two_editors_never_overwrite_each_other_in_silence(rustavi, layout):
    save, form = layout
    edit(rustavi, lambda data: data["layout"]["sources"][1].update(height_m=44))
    form["sources.height_m"][0] = "33"
    answer = save(form)
    assert answer.status_code == 409
    assert "Nino Demoshvili" in answer.text
    assert "e-2 › Height, m</th><td>44</td><td>24</td>" in answer.text
    assert fresh(rustavi).content.layout.sources[0].height_m == 30
    assert save(form_on(answer)).status_code == 302
    assert fresh(rustavi).content.layout.sources[0].height_m == 33


def test_edits_of_different_sections_both_stand(rustavi, layout):
    save, form = layout
    edit(rustavi, lambda data: data["climate"].update(relief=1.2))
    form["sources.height_m"][0] = "33"
    save(form)
    content = fresh(rustavi).content
    assert (content.climate.relief, content.layout.sources[0].height_m) == (1.2, 33)


def test_the_api_refuses_a_stale_version_and_names_a_bad_field(cast, rustavi):
    client, address = api(cast.consultant), f"/api/v1/plans/{rustavi.pk}/content/"
    body = client.get(address).json()
    body["content"]["climate"]["relief"] = 0
    assert client.put(address, body).json() == {"climate.relief": ["Must be at least 1, but is 0."]}
    body["content"]["climate"]["relief"] = 2
    assert [client.put(address, body).status_code for _ in range(2)] == [200, 409]


def test_a_rate_is_added_from_a_method_and_removed(cast, rustavi):
    browser, address = pages(cast.operator), f"/plans/{rustavi.pk}/workings/"
    new = f"{address}new/?method=fuel-sulphur"
    form = form_on(browser.get(new)) | {"release": "1", "fuel_g_s": "270", "bound_fraction": "2"}
    assert "For 2 per cent, enter 0.02" in browser.post(new, form).text
    form |= {"bound_fraction": "0,02", "fuel": "Natural gas"}
    assert "Natural gas lacks this figure: Sulphur" in browser.post(new, form).text
    browser.post(new, form | {"fuel": "Fuel oil"})
    listed = browser.get(address)
    assert "7.409 g/s" in listed.text  # 0.02 × 270 × 1.4 × 0.98
    browser.post(address, form_on(listed) | {"remove": "5"})
    assert fresh(rustavi).content == rustavi.content


def with_sources(count):
    def grow(data):
        first = data["layout"]["sources"][0]
        numbers = range(1, count + 1)
        data["layout"]["sources"] = [first | {"number": f"e-{n}", "x": n / 20} for n in numbers]
        data["releases"]["sources"] = [
            {"number": n, "name": "R", "source": f"e-{n}"} for n in numbers
        ]
        data["releases"]["rates"] = [{"release": n, "code": "0301", "g_s": 0.01} for n in numbers]
        data["workings"]["rates"] = []

    return grow


def test_500_sources_take_as_many_queries_as_5_and_can_be_saved(cast, rustavi):
    browser, counts = pages(cast.operator), []
    for sources in (5, 101, 500):
        edit(rustavi, with_sources(sources))
        with CaptureQueriesContext(connection) as queries:
            for page in ("", "layout/", "releases/", "sign/"):
                assert browser.get(f"/plans/{rustavi.pk}/{page}").status_code == 200
        counts.append(len(queries))
    assert counts[0] >= counts[1] == counts[2]  # beyond 100, a page's checks follow it
    address = f"/plans/{rustavi.pk}/layout/"
    assert browser.post(address, form_on(browser.get(address))).status_code == 302


def test_the_map_has_tiles_only_where_a_setting_names_them(rustavi, settings):
    assert map_setup(rustavi.content, rustavi.facility_id)["tiles"] is None
    settings.MAP_TILES_URL = "https://tiles.invalid/{z}/{x}/{y}.png"
    assert map_setup(rustavi.content, rustavi.facility_id)["tiles"]["url"] == settings.MAP_TILES_URL
