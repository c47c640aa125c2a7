"""The preview and the annexes' workbook."""

import io

import pytest
from openpyxl import load_workbook

from approvals.demo.building import add_plan
from portal.documents.models import Preview
from portal.documents.tasks import prepare_preview
from portal.plans.actions import add_facility
from tests.acting import api, edit, pages
from tests.portal.documents.pdfs import opened, page_texts
from tests.portal.documents.worked_plan import MILL, PLAN


def preview_of(user, plan):
    url = f"/api/v1/plans/{plan.pk}/preview/"
    assert api(user).post(url).status_code == 202
    assert api(user).get(url).status_code == 202
    prepare_preview(plan.previews.get().pk)
    return api(user).get(url).content


@pytest.mark.once
def test_empty_plan_has_a_watermarked_preview_with_nothing_to_sign(cast, rustavi):
    facility = rustavi.facility
    plan = add_facility(cast.operator, facility.operator, "Empty", facility.municipality)
    plan = edit(plan, lambda data: data["narrative"].update(language="en"))
    content = preview_of(cast.operator, plan)
    texts = page_texts(content)
    assert [text for text in texts if "Draft, not approved" not in text] == []
    assert "The plan has not been calculated as it now stands." in texts[1]
    assert not opened(content).get_fields()


@pytest.mark.once
def test_part_e_shows_the_working_of_a_method(cast, rustavi):
    text = " ".join(page_texts(preview_of(cast.consultant, rustavi)))
    working = text.split("e-2: 0330 Sulphur dioxide")[1].split("№")[0]
    # 0.02 × 70 g/s of oil × 1.4 % of sulphur × (1 − 0.02), and the same for 160 t a year.
    assert "1.921 g/s" in working
    assert "g/s: 70;" in working
    assert "4.39 t/year" in working


def test_preview_is_ordered_once_and_replaced_after_an_edit(cast, rustavi):
    url, client = f"/api/v1/plans/{rustavi.pk}/preview/", api(cast.operator)
    client.post(url)
    first = Preview.objects.get()
    client.post(url)
    assert Preview.objects.get() == first
    edit(rustavi, lambda data: data["narrative"].update(process="Something else."))
    assert client.get(url).status_code == 409
    client.post(url)
    assert Preview.objects.get().key != first.key


@pytest.mark.parametrize("path", ["preview/", "preview.pdf", "signing-copy/", "annexes.xlsx"])
def test_another_operator_finds_none_of_the_files(cast, rustavi, path):
    assert pages(cast.rival).get(f"/plans/{rustavi.pk}/{path}").status_code == 404


def test_workbook_holds_figures_as_numbers_and_a_formula_as_text(cast):
    plan = add_plan(cast.operator, "Worked plant", "Kobuleti", PLAN)
    answer = pages(cast.operator).get(f"/plans/{plan.pk}/annexes.xlsx")
    workbook = load_workbook(io.BytesIO(answer.content))
    assert workbook.sheetnames == [f"Annex {number}" for number in range(1, 11)]
    [mill] = (cell for cell in workbook["Annex 4"]["F"] if cell.value == MILL)
    assert mill.data_type == "s"
    [dust] = (row for row in workbook["Annex 7"].values if row[0] == "2908")
    assert dust[2:9] == pytest.approx((901.98, 1.98, 1.8, 900, 891, 805.5, 10.98))
