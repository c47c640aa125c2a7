import io
import json
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from calculations.dispersion.site import read_site
from portal.catalogue.models import Municipality
from portal.plans import actions
from portal.plans.draft import Draft
from portal.plans.mapping import map_setup
from tests.acting import api, edit, fresh, pages, submit
from tests.forms import form_on

TABLE = (Path(__file__).parents[3] / "examples/boiler-house-sources.csv").read_bytes()


@pytest.fixture
def empty(cast):
    town = Municipality.objects.get(name="Batumi")
    return actions.add_facility(cast.rival, cast.rival.seats[0].organisation, "Empty", town)


def upload(user, address, name, content, field="file", **more):
    browser = pages(user)
    form = form_on(browser.get(address)) | {field: SimpleUploadedFile(name, content)}
    return browser.post(address, form | more)


def test_export_then_import_gives_the_same_plan_and_pictures(cast, batumi, empty):
    exported = pages(cast.operator).get(f"/plans/{batumi.pk}/plan.json").content
    upload(cast.rival, f"/plans/{empty.pk}/import-plan/", "plan.json", exported, understood="on")
    assert fresh(empty).content == batumi.content
    assert pages(cast.rival).get(f"/plans/{empty.pk}/plan.json").content == exported


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (
            lambda data: data["layout"]["sources"][2].update(x="east"),
            "layout.sources[2].x: Must be",
        ),
        (lambda data: data.update(pictures={}), "Upload the picture before you name it"),
        (lambda data: data.update(format="tlve-site/1"), "not a plan that the portal exported"),
    ],
)
def test_a_bad_plan_file_changes_nothing(cast, batumi, empty, spoil, cause):
    data = pages(cast.operator).get(f"/plans/{batumi.pk}/plan.json").json()
    spoil(data)
    address = f"/plans/{empty.pk}/import-plan/"
    assert (
        cause
        in upload(cast.rival, address, "p.json", json.dumps(data).encode(), understood="on").text
    )
    assert fresh(empty).content == empty.content


def test_a_plan_is_copied_only_from_ones_own(cast, batumi, rustavi, empty):
    def copy(user, target):
        body = {"source": batumi.pk, "version": actions.version_of(target.content)}
        return api(user).post(f"/api/v1/plans/{target.pk}/copy/", body).status_code

    assert (copy(cast.rival, empty), copy(cast.operator, rustavi)) == (403, 200)
    assert fresh(rustavi).content == batumi.content


def test_the_site_file_is_what_the_portal_calculates(cast, batumi):
    assert (
        read_site(pages(cast.operator).get(f"/plans/{batumi.pk}/site.json").content)
        == Draft.of(batumi).site
    )


def import_table(user, plan, content, **corrections):
    browser = pages(user)
    address = upload(user, f"/plans/{plan.pk}/import/", "table", content).url
    form = form_on(browser.get(address))
    return browser.post(address, form | corrections | {"import": ""})


def test_a_table_becomes_sources_with_releases(cast, empty):
    assert import_table(cast.rival, empty, TABLE).status_code == 302
    content = fresh(empty).content
    assert [(each.number, each.kind, each.flow_m3s) for each in content.layout.sources] == [
        ("e-1", "point", 10.776),
        ("e-2", "point", 1.463),
        ("e-3", "line", 52.8),
    ]
    # 207.36 t at 12 g/s takes 4,800 h.
    assert (content.releases.sources[0].hours_year, len(content.releases.rates)) == (4800, 4)


def test_a_column_that_is_not_recognised_can_be_mapped_by_hand(cast, empty):
    table = TABLE.replace(b"height_m", b"zzz")
    assert import_table(cast.rival, empty, table).status_code == 400
    assert import_table(cast.rival, empty, table, column_1="height_m").status_code == 302
    assert fresh(empty).content.layout.sources[0].height_m == 35


def test_an_import_is_all_or_nothing(cast, empty):
    answer = import_table(cast.rival, empty, TABLE.replace(b"12.5", b"high"))
    assert "B4: Must be a number" in answer.text
    assert fresh(empty).content == empty.content


def test_the_exported_table_imports_to_the_same_site(cast, batumi):
    def shapes(plan):
        sources = Draft.of(fresh(plan)).site.sources
        return [each.model_dump(exclude={"emissions"}) for each in sources], [
            figure
            for each in sources
            for e in each.emissions
            for figure in (int(e.code), e.g_s, e.t_year)
        ]

    before = shapes(batumi)
    workbook = pages(cast.operator).get(f"/plans/{batumi.pk}/sources.xlsx").content
    assert "already has source e-1" in import_table(cast.operator, batumi, workbook).text
    assert import_table(cast.operator, batumi, workbook, replace="on").status_code == 302
    assert shapes(batumi) == (before[0], pytest.approx(before[1], rel=1e-12))


def test_a_name_that_looks_like_a_formula_stays_text(cast, rustavi):
    edit(rustavi, lambda data: data["layout"]["sources"][0].update(name="=HYPERLINK(A1)"))
    content = pages(cast.operator).get(f"/plans/{rustavi.pk}/sources.xlsx").content
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(content)).active for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=HYPERLINK(A1)"} == {"s"}


def picture(size, kind="PNG", **options):
    file = io.BytesIO()
    Image.new("1" if kind == "PNG" else "RGB", size).save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"<svg onload='x'/>", "not a whole PNG or JPEG"),
        (lambda: picture((300, 300), "JPEG")[:700], "not a whole PNG or JPEG"),
        (lambda: picture((8000, 8000)), "over 40 million pixels"),
        (lambda: b"\0" * (10 * 2**20 + 1), "larger than 10 MB"),
    ],
)
def test_a_picture_is_checked_by_its_content(cast, empty, make, cause):
    import weasyprint  # noqa: F401  # it would have Pillow accept half a picture

    answer = upload(cast.rival, f"/plans/{empty.pk}/drawings/", "plan.png", make(), "site_plan")
    assert (answer.status_code, cause in answer.text) == (400, True)


def test_a_photograph_is_turned_upright(cast, empty):
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    content = picture((40, 20), "JPEG", exif=on_its_side)
    upload(cast.rival, f"/plans/{empty.pk}/drawings/", "plan.jpg", content, "site_plan")
    drawing = fresh(empty).content.drawings.site_plan
    assert (drawing.width_px, drawing.height_px) == (20, 40)


def test_a_drawing_is_served_to_an_authority_only_once_it_is_filed(cast, rustavi):
    address = (
        f"/facilities/{rustavi.facility_id}/drawings/{rustavi.content.drawings.site_plan.sha256}"
    )

    def statuses():
        readers = (cast.consultant, cast.ministry, cast.ajara, cast.rival, None)
        return [pages(user).get(address).status_code for user in readers]

    assert statuses() == [200, 404, 404, 404, 302]
    submit(rustavi)
    assert statuses() == [200, 200, 404, 404, 302]


def test_two_points_place_a_drawing_that_is_turned(rustavi):
    # The top edge runs north at half a metre a pixel, so the left edge runs east.
    anchors = [
        {"column_px": 0, "row_px": 0, "x": 10, "y": 20},
        {"column_px": 100, "row_px": 0, "x": 10, "y": 70},
    ]
    plan = edit(rustavi, lambda data: data["drawings"].update(anchors=anchors))
    assert map_setup(plan.content, 1)["drawing"]["corners"] == [[10, 20], [10, 620], [430, 20]]
