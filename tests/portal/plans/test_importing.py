"""An import through the pages: a new draft, questions, corrections and a second import."""

import io
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.catalogue.importing import SUBSTANCES
from portal.catalogue.models import Municipality, Substance
from portal.plans import actions
from portal.plans.draft import Draft
from portal.plans.models import Facility, Plan
from tests.acting import api, edit, fresh, pages, submit
from tests.forms import form_on
from tests.portal.tables.samples import as_text, imported, stack_rows
from tests.portal.tables.test_ekolog import POLL, as_json

CASES = Path(__file__).parents[2] / "cases/tables"
DEGREES = (CASES / "degrees.csv").read_bytes()


def new_plan(user):
    town = Municipality.objects.get(name="Rustavi")
    return actions.add_facility(user, user.seats[0].organisation, "Empty", town)


class Preview:
    def __init__(self, user, plan, content, name="inventory.csv"):
        self.browser = pages(user)
        start = f"/plans/{plan.pk}/import/" if plan else "/facilities/import/"
        self.address = self.browser.post(start, {"file": SimpleUploadedFile(name, content)}).url
        self.page = self.browser.get(self.address)

    def again(self, **changes):
        self.page = self.browser.post(self.address, form_on(self.page) | changes)
        return self.page

    def take(self, **changes):
        return self.again(**changes, **{"import": ""})


def test_one_file_makes_a_facility_and_its_draft(cast):
    preview = Preview(cast.rival, None, (CASES / "ekolog.xml").read_bytes(), "Gori works.xml")
    assert (preview.take().status_code, Facility.objects.count()) == (400, 0)  # no municipality
    assert preview.take(municipality=Municipality.objects.get(name="Gori").pk).status_code == 302
    plan = Plan.objects.get()
    assert (str(plan), plan.facility.operator) == ("Gori works", cast.rival.seats[0].organisation)
    assert [each.name for each in plan.content.layout.sources] == ["Труба котельной", "Склад щебня"]


def test_a_plan_that_cannot_take_the_table_leaves_no_facility(cast):
    preview = Preview(cast.rival, None, as_text(stack_rows({"source": "e" * 21})))
    assert preview.take(municipality=Municipality.objects.first().pk).status_code == 400
    assert not Facility.objects.exists()


def test_the_preview_shows_each_conversion_and_the_map(cast):
    text = Preview(cast.rival, new_plan(cast.rival), (CASES / "feet.csv").read_bytes()).page.text
    assert "ft → m (× 0.3048)" in text
    assert '"number": "e-1"' in text


def test_the_page_asks_for_the_system_and_the_draft_takes_its_position(cast):
    preview = Preview(cast.rival, plan := new_plan(cast.rival), DEGREES)
    assert "look like degrees" in preview.take().text
    assert preview.take(system="geographic").status_code == 302
    first, second = fresh(plan).content.layout.sources
    assert second.x - first.x == pytest.approx(300.3, abs=0.1)
    assert fresh(plan.facility).longitude == pytest.approx(45.028, abs=1e-4)


def test_the_page_asks_for_the_zone_of_utm(cast):
    table = as_text(stack_rows({"x": 502_000, "y": 4_598_000}))
    assert "Choose their zone" in Preview(cast.rival, new_plan(cast.rival), table).take().text


def test_degrees_join_a_plan_in_local_metres(cast, rustavi):
    place = {"position_system": "geographic", "position_x": 45.0262, "position_y": 41.5381}
    edit(rustavi, lambda data: data["enterprise"].update(place))
    preview = Preview(cast.operator, rustavi, DEGREES.replace(b"e-", b"new-"))
    preview.again(system="geographic")
    assert preview.take().status_code == 302
    first, second = fresh(rustavi).content.layout.sources[-2:]
    assert (first.x, first.y, second.x) == pytest.approx((0, 0, 300.3), abs=0.1)


def test_a_plan_in_degrees_takes_a_table_in_degrees_through_the_api(cast):
    plan = new_plan(cast.rival)
    corner = {"name": "Houses", "x": 45.03, "y": 41.54}
    edit(plan, lambda data: data["layout"].update(system="geographic", receptors=[corner]))
    given = {"file": io.BytesIO(DEGREES), "version": actions.version_of(fresh(plan).content)}
    answer = api(cast.rival).post(f"/api/v1/plans/{plan.pk}/import-sources/", given, "multipart")
    assert "UTM zone 38N" in answer.json()["notes"][0]
    assert [each.x for each in fresh(plan).content.layout.sources] == [45.0262, 45.0298]


def test_an_organisations_corrections_are_remembered_for_the_same_headers(cast):
    table = as_text(stack_rows({"height_m": 40}, height_m="Höhe"))
    Preview(cast.rival, new_plan(cast.rival), table).take(column_1="height_m", unit_1="ft")

    again = Preview(cast.rival, plan := new_plan(cast.rival), table.replace(b"40", b"50"))
    assert "corrections for a table with these headers" in again.page.text
    again.take()
    assert fresh(plan).content.layout.sources[0].height_m == 15.24

    other_headers = table.replace(b"t_year", b"t/a")
    for user, content in ((cast.operator, table), (cast.rival, other_headers)):
        assert form_on(Preview(user, new_plan(user), content).page)["column_1"] == [""]


def test_a_correction_is_forgotten_by_an_import_without_it(cast):
    table = as_text(stack_rows(height_m="Height"))
    Preview(cast.rival, new_plan(cast.rival), table).take(unit_1="ft")
    preview = Preview(cast.rival, new_plan(cast.rival), table)
    preview.address += "?afresh=1"
    preview.page = preview.browser.get(preview.address)
    preview.take()
    assert form_on(Preview(cast.rival, new_plan(cast.rival), table).page)["unit_1"] == [""]


def test_a_second_import_shows_what_would_change_before_it_changes_anything(cast):
    plan = new_plan(cast.rival)
    Preview(cast.rival, plan, as_text(stack_rows(height_m="Height"))).take()
    before = fresh(plan).content
    preview = Preview(
        cast.rival, plan, as_text(stack_rows({"height_m": 14}, height_m="Height")), "b"
    )
    changes = [
        (each.path[-2:], each.before, each.after) for each in preview.page.context["differences"]
    ]
    assert changes == [(("e-1", "Height, m"), "12", "14")]

    # A correction makes other changes than those that were shown.
    assert "Nothing has changed yet" in preview.take(replace="on", unit_1="ft").text
    assert fresh(plan).content == before
    assert preview.take().status_code == 302
    assert fresh(plan).content.layout.sources[0].height_m == 4.2672


def test_fume_and_dust_of_one_code_keep_their_settling(cast, rustavi):
    rows = stack_rows(*({"code": 2902, "g_s": f, "t_year": "", "settling": f} for f in (1, 3)))
    assert Preview(cast.operator, rustavi, as_text(rows)).take(replace="on").status_code == 302
    [source] = Draft.of(fresh(rustavi)).site.sources
    assert {(each.g_s, each.settling) for each in source.emissions} == {(1, 1), (3, 3)}


def test_a_reviewer_gets_the_filed_sources_as_ekologs_xml(cast, rustavi):
    submission = submit(rustavi)
    answer = pages(cast.ministry).get(f"/submissions/{submission.pk}/result/ekolog.xml")
    filed = [(each.id, each.height_m) for each in Draft.of(rustavi).site.sources]
    assert [(each["id"], each["height_m"]) for each in imported(answer.content).sources] == filed


def test_ekologs_catalogue_adds_codes_and_changes_no_limit(db):
    entries = [POLL[0] | {"PDKM": 9}, POLL[2] | {"CODE": 2999}, POLL[0] | {"CODE": 1999}]
    loaded = SUBSTANCES.load(as_json(POLL=entries))
    assert (loaded.changed, "kept as they are: 0301" in loaded.warnings[-1]) == (2, True)
    stored = Substance.objects.filter(code__in=["0301", "1999", "2999"])
    assert list(stored.values_list("tlvc_single", "particulate", "confirmed")) == [
        (0.2, False, False),
        (0.2, False, False),
        (0.5, True, False),
    ]


def test_a_warning_that_an_answer_brings_is_seen_before_the_import(cast):
    preview = Preview(cast.rival, plan := new_plan(cast.rival), DEGREES)
    assert "but are read as metres" in preview.take(system="local").text
    assert fresh(plan).content == plan.content
    assert preview.take().status_code == 302
