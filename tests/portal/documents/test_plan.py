"""The plan's PDF, read back and held against the figures of `worked_plan`."""

import hashlib
import json
import re
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from approvals.demo.building import add_plan
from portal.cli import app
from portal.documents.tasks import prepare_document
from portal.plans.actions import commission
from tests.acting import approve, submit
from tests.portal.documents.pdfs import opened, page_texts
from tests.portal.documents.worked_plan import MARKUP, PLAN

pytestmark = pytest.mark.once

DUST = "Inorganic dust with 20-70% silica"


@pytest.fixture(scope="module")
def rendered():
    return {}


@pytest.fixture
def filed(cast, rendered):
    def in_language(language):
        if language not in rendered:
            data = PLAN | {"narrative": PLAN["narrative"] | {"language": language}}
            plan = add_plan(cast.operator, "Worked plant", "Kobuleti", data)
            commission(cast.operator, plan.facility, cast.consultant.seats[0].organisation)
            submission = approve(cast, submit(plan))
            prepare_document(submission.document_id)
            content = submission.document.latest().read()
            rendered[language] = SimpleNamespace(
                submission=submission,
                snapshot_sha256=submission.filing.snapshot_sha256,
                pdf=opened(content),
                pages=page_texts(content),
            )
        return rendered[language]

    return in_language


@pytest.fixture
def plan(filed):
    return filed("en")


def page_of(plan, title):
    [found] = (each for each in plan.pdf.outline if isinstance(each, dict) and title in each.title)
    return plan.pdf.get_destination_page_number(found)


def annex(plan, number):
    text = plan.pages[page_of(plan, f"Annex {number}.")]
    return text.split(f"Annex {number}. ", 1)[1].split(f"Annex {number + 1}. ")[0]


# The law's column numbers, then the rows.
ANNEXES = {
    1: [
        "Name of the facility Worked plant",
        "Actual address 7 Example Road Registered address 1 Example Street, Tbilisi",
        # 45° E is the central meridian of zone 38; the arc to 42° N is 4,651,637 m, times 0.9996.
        "X 500000, Y 4649776",
        "nearest populated area, m 380",
        "Installed capacity Heat: 60000 MWh/year",
        "in a year 250 Number of working hours per 24 hours 20",
    ],
    2: [
        "1 2 Atmospheric temperature stratification coefficient 200",
        "relief of the site 1 ",
        "hottest month, °C 25 ",
        "coldest month, °C -1.5 ",
        "North 11 North-east 4 East 5 South-east 15 South 9 South-west 6 West 10 North-west 40",
        "m/s 7",
    ],
    3: [
        "1 2 3 4 5 Sulphur dioxide 0330 0.5 0.05 3",
        "0703 – 1·10⁻⁶ 1",
        f"{DUST} 2908 0.3 0.1 3",
        "have not been confirmed",
    ],
    4: [
        "1 2 3 4 5 6 7 8 9 10 11 12 Hall e-1 Stack 1 1 Boiler 1 20 5000 Sulphur dioxide 0330 216 ",
        f"0703 5.76·10⁻⁷ {DUST} 2908 900 ",
        f"Hall e-1 Stack 1 2 =1+1 1 8 2000 {DUST} 2908 1.8 ",
        f"Yard e-2 Belt 1 500 Conveyor 1 4 1000 {DUST} 2908 0.18 ",
    ],
    5: [
        "13 14 15 e-1 35 1.4 7 10.78 125 0330 12 216 0 0 0703 3.2·10⁻⁸ 5.76·10⁻⁷ 2908 0.75 10.8 ",
        "e-2 5 – – – – 2908 0.05 0.18 -20 -30 20 -30 ",
        "g/s t/year",
    ],
    6: ["1 2 3 4 5 6 7 8 9 1 e-1 2908 Cyclone 1 10 2 85 80 Filter 1 2 0.1 98 95 "],
    7: [
        "(col. 4 + col. 6)",
        "(col. 3 − col. 7)",
        "8 9 10 0330 Sulphur dioxide 216 216 216 0 0 0 216 0 ",
        f"2908 {DUST} 901.98 1.98 1.8 900 891 805.5 10.98 98.78 ",
        "Total 1117.98 217.98 217.8 900 891 805.5 226.98 79.7 ",
    ],
    # At the houses 0.1864 / 0.5. The line is 550 m away, where u = 1.09 um gives r·s1 = 0.9366.
    8: ["1 2 3 0330 Sulphur dioxide 0.373 0.349 ", "“Houses”, 380 m"],
    9: [
        "1 2 3 4 0330 Sulphur dioxide Boiler e-1 12 216 Total 12 216 ",
        "Boiler e-1 3.2·10⁻⁸ 5.76·10⁻⁷ ",
        f"2908 {DUST} Boiler; =1+1 e-1 0.75 10.8 Conveyor e-2 0.05 0.18 Total 0.8 10.98 ",
    ],
    10: ["1 2 3 0330 Sulphur dioxide 12 216 ", f"2908 {DUST} 0.8 10.98 Total 12.8 226.98 "],
}


@pytest.mark.parametrize("number", ANNEXES)
def test_annex_holds_the_figures_worked_by_hand(plan, number):
    text = annex(plan, number)
    for expected in ANNEXES[number]:
        assert expected in text


def test_only_the_wide_annexes_are_landscape(plan):
    sizes = {n: plan.pdf.pages[page_of(plan, f"Annex {n}.")].mediabox for n in ANNEXES}
    assert [n for n, size in sizes.items() if size.width > size.height] == [4, 5, 6, 7]


def test_summary_is_written_from_the_results(plan):
    summary = plan.pages[1]
    assert "Emission sources: 2, of which fugitive: 1. Release sources: 3." in summary
    assert "Of 1117.98 t released in a year, 891 t are trapped and 226.98 t reach" in summary
    assert "The highest share of TLVC is 0.373, against a limit of 1: Sulphur dioxide." in summary


def test_dispersion_report_gives_the_published_maximum_and_the_worst_wind(plan):
    text = " ".join(plan.pages)
    assert "e-1 0330 12 1 0.1864 0.373 430.4 2.22 " in text
    assert "0330 0.1864 0 0.373 180 2.2 e-1 (100%)" in text
    assert "0330 Sulphur dioxide Highest on the grid" in text


def test_analysis_says_what_brings_the_highest_share(plan):
    assert (
        "0330 Sulphur dioxide: 0.373 TLVC (Houses), in a wind of 2.2 m/s from 180°. "
        "The enterprise's own part is 0.373, and the background's 0.000. "
        "Main sources: e-1 (100%)."
    ) in " ".join(plan.pages)


def test_title_page_has_the_approving_bodies_in_its_upper_corners(plan):
    page = plan.pdf.pages[0]
    width, height = page.mediabox.width, page.mediabox.height
    boxes = {each["/T"]: each["/Rect"] for each in page.annotations if "/T" in each.get_object()}
    sides = {name: (x > width / 2, y > height / 2) for name, (x, y, *_) in boxes.items()}
    assert sides == {"ajara": (False, True), "national": (True, True), "operator": (True, False)}
    for head in ("Irakli Mockidze", "Davit Exampleli", "Tamar Testadze", "Nino Demoshvili"):
        assert f"Head: {head}" in plan.pages[0]


def test_title_page_links_to_the_verification_page(plan, settings):
    links = [
        each["/A"]["/URI"] for each in plan.pdf.pages[0].annotations if "/A" in each.get_object()
    ]
    assert f"{settings.SITE_URL}/verify/{plan.submission.reference}/" in links


@pytest.mark.parametrize("language", ["en", "ka"])
def test_contents_name_the_pages_on_which_the_headings_stand(filed, language):
    plan = filed(language)
    listed = plan.pages[2].split(" ", 3 if language == "en" else 1)[-1]
    entries = re.findall(r"(\S.*?) \.+ (\d+)(?: |$)", listed)
    # Summary, terms, parts (a) to (j), six sections of (g), references and ten annexes.
    assert len(entries) == 29
    for title, page in entries:
        heading = re.sub(r"^((?:Annex|დანართი) \d+)", r"\1.", title)
        assert heading.replace(" ", "") in plan.pages[int(page) - 1].replace(" ", "")
        assert f"{page} / {len(plan.pages)}" in plan.pages[int(page) - 1]


def test_georgian_plan_has_georgian_headings_and_the_same_figures(filed):
    text = " ".join(filed("ka").pages)
    assert "დანართი 7. მავნე ნივთიერებათა გაფრქვევა" in text
    assert "901.98 1.98 1.8 900 891 805.5 10.98 98.78" in text
    assert "Annex" not in text


@pytest.mark.parametrize("language", ["en", "ka"])
def test_every_glyph_comes_from_an_embedded_font_of_our_own(filed, language):
    fonts = filed(language).pdf.pages[0]["/Resources"]["/Font"].values()
    faces = [font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts]
    assert {face["/FontName"].split("+")[1] for face in faces} == {
        "DejaVu-Sans",
        "DejaVu-Sans-Bold",
    }
    assert all("/FontFile2" in face for face in faces)


def test_file_declares_pdf_a_3_with_its_colour_profile(plan):
    metadata = plan.pdf.root_object["/Metadata"].get_data().decode()
    assert 'pdfaid:part="3"' in metadata
    assert plan.pdf.root_object["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert plan.pdf.root_object.get("/Version", "/1.7") == "/1.7"
    attached = {each["/F"]: each["/AFRelationship"] for each in plan.pdf.root_object["/AF"]}
    assert attached == {"site.json": "/Source", "snapshot.json": "/Source"}


def test_attached_site_can_be_recalculated(plan, tmp_path):
    [site], [snapshot] = plan.pdf.attachments["site.json"], plan.pdf.attachments["snapshot.json"]
    assert hashlib.sha256(snapshot).hexdigest() == plan.snapshot_sha256
    (tmp_path / "site.json").write_bytes(site)
    printed = CliRunner().invoke(app, ["calc", str(tmp_path / "site.json"), "--json"]).stdout
    [houses] = (row for row in json.loads(printed)["receptors"] if row["code"] == "0330")
    assert houses["concentration"] == pytest.approx(0.1864, rel=0.005)


def test_markup_in_a_users_text_is_printed_as_text(plan):
    assert MARKUP in " ".join(plan.pages)
