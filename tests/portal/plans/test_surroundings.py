"""A plan on real ground. The shares are those of the cases `near-houses` and `no-houses`."""

import numpy as np
import pytest
import shapely

from approvals.demo.building import add_plan
from approvals.workflow import filing
from calculations.dispersion.engine import calculate
from calculations.dispersion.search import Search
from portal.catalogue.models import Municipality
from portal.documents.tasks import prepare_document
from portal.ground import actions
from portal.plans.draft import Draft
from portal.runs.actions import calculate_now, current_run
from tests.acting import api, edit, fresh, pages, submit
from tests.cases import add_case, plan_case
from tests.ground import helsinki_at, house, load_slope, load_things
from tests.portal.documents.pdfs import page_texts, pdfa_faults

KOBULETI = {"position_x": 41.79, "position_y": 41.81}
AT_100_M, ON_THE_LINE = pytest.approx(4.02, rel=0.005), pytest.approx(0.762, rel=0.005)


def share_of(plan):
    return calculate(Draft.of(plan).site.model_copy(update={"grid": None})).verdicts[0].share


def names(plan):
    return {finding.name: finding for finding in Draft.of(fresh(plan)).findings}


def test_a_house_that_nobody_typed_stops_the_plan(cast, tmp_path):
    plan = add_case(cast.operator, "no-houses")
    run = calculate_now(cast.operator, plan)
    assert "surroundings are unchecked" in pages(cast.operator).get(run.get_absolute_url()).text
    load_things(tmp_path, house(120, 0))
    assert current_run(Draft.of(plan)) is None
    assert calculate_now(cast.operator, plan).highest_share == AT_100_M
    assert "limit is exceeded" in " ".join(filing.obstacles(Draft.of(plan)))
    assert "mapped lies 100 m" in names(plan)["settlement-distance"].text


@pytest.mark.parametrize(
    ("thing", "expected"),
    [
        (house(-5, 0), ON_THE_LINE),  # the plant's own hall
        (house(120, 0, building="warehouse"), ON_THE_LINE),
        (house(600, 0), ON_THE_LINE),
        ((shapely.Point(120.5, 0), {"amenity": "kindergarten"}), AT_100_M),
        ((shapely.box(120, -3000, 4000, 3000), {"landuse": "residential"}), AT_100_M),
    ],
)
def test_what_counts_as_a_place(cast, tmp_path, thing, expected):
    load_things(tmp_path, thing)
    assert share_of(add_case(cast.operator, "no-houses")) == expected


def test_a_wide_fence_hides_no_known_house_and_land_is_judged_up_to_it(cast, tmp_path):
    def fenced(plan):
        corners = ((-120, -120), (120, -120), (120, 120), (-120, 120))
        plan["layout"]["boundary"] = [{"x": x, "y": y} for x, y in corners]

    plan = add_case(cast.operator, "no-houses", fenced)
    load_things(tmp_path, house(60, 0, building="house"))
    assert share_of(plan) > 4.9
    load_things(tmp_path, (shapely.Point(0, 0).buffer(900), {"landuse": "residential"}))
    assert share_of(plan) == AT_100_M


def test_every_building_of_a_real_town_is_judged(cast, tmp_path):
    actions.load([helsinki_at(tmp_path / "town.osm.pbf")])
    site = Draft.of(add_case(cast.operator, "no-houses")).site.model_copy(update={"grid": None})
    rows, search = {row.id: row for row in calculate(site).receptors}, Search(site)
    for zone in (each for each in site.zones if each.parts):
        walls = shapely.get_coordinates(
            [shapely.Polygon(ring).segmentize(3) for ring in zone.parts]
        )
        highest = search.worst(walls, [search.cm], 1e-3).concentration.max()
        assert rows[zone.id].concentration >= 0.995 * highest, zone.id


@pytest.mark.once
def test_the_situational_map_is_asked_for_only_where_no_map_is_loaded(cast, tmp_path):
    plan = add_case(cast.operator, "no-houses")

    def needed():
        return pages(cast.operator).get(f"/plans/{plan.pk}/drawings/").context["form"].needed

    assert needed() == {"site_plan", "situational_map"}
    load_things(tmp_path, house(30, 0))
    assert needed() == {"site_plan"}


def test_an_exclusion_needs_a_reason_that_the_reviewer_and_the_pdf_show(cast, tmp_path):
    load_things(
        tmp_path,
        house(120, 0),
        house(490, 0),
        (
            shapely.LineString([(-900, 60), (900, 60)]),
            {"highway": "primary", "name": "<b>High Road"},
        ),
    )
    load_slope(tmp_path, lambda x, y: 500 + 0.08 * x)
    excluded = [
        {"place": "way/1", "reason": "A <ruined> barn"},
        {"place": "way/9", "reason": "Gone"},
    ]
    plan = add_case(
        cast.operator, "no-houses", lambda data: data["layout"].update(exclusions=excluded)
    )
    plan = edit(plan, lambda data: data["drawings"].update(situational_map=None))
    assert {"unknown-exclusion", "steep-ground"} <= names(plan).keys()
    assert "falls by 80 m" in names(plan)["steep-ground"].text
    assert 'class="terrain"' in pages(cast.operator).get(f"/plans/{plan.pk}/climate/").text
    submission = submit(plan)

    prepare_document(submission.document_id)
    load_things(tmp_path, house(30, 0))  # what was filed stays as it was
    review = pages(cast.ministry).get(submission.get_absolute_url()).text
    assert "100 m from the boundary: A &lt;ruined&gt; barn" in review
    assert ("falls by 80 m" in review, 'class="terrain"' in review) == (True, True)
    assert len(fresh(submission).filing.snapshot.site.zones[0].parts) == 1
    content = submission.document.latest().read()
    text = " ".join(page_texts(content))
    for expected in (
        "A <ruined> barn",
        "<b>High Road",
        "OpenStreetMap",
        "Situational map.",
        "populated area, m 470",
    ):
        assert expected in text
    assert pdfa_faults(tmp_path, content) == []


def filed_under(cast, town, **position):
    data = plan_case("no-houses")
    data["enterprise"] |= position
    return add_plan(cast.operator, "Works", town, data)


def test_a_plant_in_kobuleti_cannot_go_round_ajara(cast):
    plan = filed_under(cast, "Ozurgeti", **KOBULETI)
    calculate_now(cast.operator, plan)
    answer = api(cast.operator).post(f"/api/v1/plans/{plan.pk}/submit/", {"password": "demo"})
    assert (answer.status_code, "lies in Ajara" in answer.text) == (409, True)

    town = {"municipality": Municipality.objects.get(name="Kobuleti").pk}
    assert pages(cast.operator).post(f"/plans/{plan.pk}/municipality/", town).status_code == 302
    assert submit(plan).state == "with_region"
    assert (
        api(cast.operator).post(f"/api/v1/plans/{plan.pk}/municipality/", town).status_code == 409
    )


def test_the_coarse_outline_only_warns_near_its_edge(cast):
    near_the_edge = filed_under(cast, "Ozurgeti", position_x=41.79, position_y=41.895)
    assert not names(near_the_edge)["uncertain-route"].is_error
    assert "wrong-municipality" not in names(near_the_edge)
    assert "lies outside Ajara" in names(filed_under(cast, "Batumi"))["uncertain-route"].text


def test_loaded_borders_decide_the_municipality(cast, tmp_path):
    border = {"boundary": "administrative", "admin_level": "6"}
    load_things(
        tmp_path,
        (shapely.box(-500, -500, 500, 500), border | {"name:en": "Gardabani Municipality"}),
        (shapely.box(500, -500, 1500, 500), border | {"name": "რუსთავი"}),
    )
    assert "lies in Gardabani" in names(filed_under(cast, "Rustavi"))["wrong-municipality"].text
    assert "wrong-municipality" not in names(filed_under(cast, "Gardabani"))
    elsewhere = filed_under(cast, "Rustavi", position_y=41.56)
    assert "outside the border of Rustavi" in names(elsewhere)["wrong-municipality"].text


def test_the_map_suggests_the_town_and_its_protection(cast, tmp_path):
    town = {"place": "town", "name": "Exampleton", "population": "128 000"}
    reserve = {"leisure": "nature_reserve", "name": "Marsh"}
    load_things(
        tmp_path, (shapely.Point(2000, 0), town), (shapely.Point(0, 0).buffer(800), reserve)
    )
    plan = add_case(cast.operator, "two-dusts")
    page = pages(cast.operator).get(f"/plans/{plan.pk}/background/").text
    assert ("Exampleton, with 128000 people" in page, "protected area: Marsh" in page) == (
        True,
        True,
    )
    doubts = {each.name: each for each in calculate_now(cast.operator, plan).result.doubts}
    assert doubts["population-on-the-map"].share == pytest.approx(1.048, abs=0.002)
    assert doubts["resort-not-marked"].limit == 0.8


@pytest.mark.parametrize(
    ("x", "height", "is_named"), [(60, "4", True), (60, "3", False), (70, "30", False)]
)
def test_a_building_within_xm_and_of_four_tenths_of_the_height_is_named(
    cast, tmp_path, x, height, is_named
):
    load_things(tmp_path, house(x, 0, building="industrial", height=height))  # Xm is 66 m, H 8 m
    assert ("building-near-stack" in names(add_case(cast.operator, "no-houses"))) == is_named


def test_relief_also_shows_the_verdict_with_the_shorter_xm(cast):
    plan = add_case(cast.operator, "no-houses", lambda data: data["climate"].update(relief=1.8))
    site = Draft.of(plan).site
    [doubt] = site.doubts
    assert 430 * doubt.caution.climate["xm_factor"] == pytest.approx(335, abs=1)  # OND-86's example
    result = calculate(site.model_copy(update={"grid": None}))
    assert result.verdicts[0].share == pytest.approx(1.8 * 0.762, rel=0.005)
    assert result.doubts[0].share < result.verdicts[0].share  # far beyond Xm


def test_blocks_of_houses_never_lower_a_share_and_hardly_raise_it(cast, tmp_path):
    dice = np.random.default_rng(3)
    corners = [
        (x, y) for x, y in dice.uniform(-500, 500, (2500, 2)).tolist() if np.hypot(x, y) > 60
    ]
    load_things(tmp_path, *(house(x, y, size=8) for x, y in corners))
    site = Draft.of(add_case(cast.operator, "kelvin")).site.model_copy(update={"grid": None})
    search = Search(site)
    walls = np.array([(x + dx, y + dy) for x, y in corners for dx in (0, 8) for dy in (-4, 4)])
    highest = search.worst(walls, [search.cm], 1e-4).concentration.max()
    [row] = (each for each in calculate(site).receptors if "on the map" in each.id)
    assert len(site.zones[0].parts) < len(corners) / 2
    assert 0.999 * highest <= row.concentration <= 1.02 * highest
