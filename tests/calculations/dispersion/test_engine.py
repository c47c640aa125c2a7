"""The verdict, the tiles and the maps."""

import json

import numpy as np
import pytest

from calculations.dispersion import tiles
from calculations.dispersion.engine import assemble, calculate, calculate_tile, explain_point
from calculations.dispersion.maps import choose_grid, field_shares, isolines
from calculations.dispersion.result import Result
from calculations.dispersion.site import Site
from calculations.dispersion.tiles import Tile, split_into_tiles
from calculations.messages import InputError
from calculations.records import parse
from tests.benchmarks.dispersion_accuracy import line_shortfall
from tests.benchmarks.dispersion_sites import works
from tests.calculations.dispersion.sites import (
    CM_PER_G_S,
    SCHOOL,
    STACK,
    boiler_house,
    emitting,
    make_site,
    square_grid,
)

GROUP = [{"code": "g", "members": ["a", "b"]}]


def at_school(c, **more):
    """The result for one stack that brings `c` mg/m³ to the school."""
    return calculate(make_site(emitting(a=c / CM_PER_G_S), receptors=[SCHOOL], **more))


def test_boiler_house_survives_json_and_names_its_worst_wind():
    result = calculate(parse(Site, boiler_house()))
    text = json.dumps(result.model_dump(mode="json"), allow_nan=False)
    assert Result.model_validate_json(text) == result
    rows = {row.code: row for row in result.receptors}
    assert rows["0330"].concentration == pytest.approx(0.18642, rel=1e-4)
    assert (rows["0330"].wind_from_deg, rows["0330"].wind_ms) == pytest.approx(
        (270, 2.22), rel=0.005
    )
    assert rows["6009"].share == pytest.approx(CM_PER_G_S * (12 / 0.5 + 0.2 / 0.085), rel=1e-4)
    assert (result.complies, result.warnings) == (True, ())


@pytest.mark.parametrize(
    ("c", "more", "background", "complies"),
    [
        (0.25, {}, 0.1, True),  # 5.3
        (0.45, {}, 0.04, True),  # 5.4
        (0.47, {}, 0.04, False),
        (0.38, {"protected_area": True}, 0.048, False),
        (0.25, {"status": "reconstruction", "full_background": True}, 0.1, True),
        (0.35, {"status": "construction"}, 0.04, True),  # 5.5
        (0.35, {"status": "construction", "full_background": True}, 0.2, False),
    ],
)
def test_background_and_limit_decide_the_verdict(c, more, background, complies):
    result = at_school(c, background=0.2, **more)
    [row], [verdict] = result.receptors, result.verdicts
    assert (row.background, row.share) == pytest.approx(
        (background, (c + background) / 0.5), rel=2e-4
    )
    assert (result.complies, verdict.complies, verdict.place.id) == (complies, complies, "school")


def test_plant_under_construction_is_also_judged_with_the_full_background():
    result = at_school(0.35, background=0.2, status="construction")
    assert (result.complies, result.complies_with_full_background) == (True, False)
    assert "reaches 1.10" in result.warnings[0]


def test_group_is_searched_as_one_and_not_as_a_sum_of_maxima():
    sources = emitting(a=12), emitting(STACK | {"x": 860.8}, b=12)
    result = calculate(make_site(*sources, groups=GROUP, receptors=[SCHOOL], background=0.1))
    group = result.receptors[-1]
    assert group.concentration == pytest.approx(0.18642 / 0.5, rel=1e-4)  # no wind brings both
    assert group.background == pytest.approx(0.4 - 0.4 * 0.18642 / 0.5, rel=1e-4)


def test_group_needs_two_emitted_members_and_has_its_own_limit():
    assert len(calculate(make_site(emitting(a=12, b=0), groups=GROUP)).verdicts) == 2
    groups = [GROUP[0] | {"limit": 1.6}]
    result = calculate(make_site(emitting(a=24, b=24), groups=groups, receptors=[SCHOOL]))
    assert result.verdicts[-1].share == pytest.approx(8 * 0.18642 / 1.6, rel=1e-4)


def test_daily_tlvc_counts_tenfold_and_none_is_not_judged():
    substances = [{"code": "a", "name": "", "tlvc_daily": 0.05}, {"code": "b", "name": ""}]
    site = make_site(emitting(a=12, b=999), substances=substances, receptors=[SCHOOL], groups=GROUP)
    result = calculate(site)
    daily, without = result.verdicts
    assert daily.share == pytest.approx(0.18642 / 0.5, rel=1e-4)
    assert (without.judged, without.share, result.complies) == (False, None, True)
    assert "b has no TLVC" in result.warnings[0]


def test_city_above_the_table_takes_its_top_row_with_a_warning():
    substances = [{"code": "0330", "name": "", "tlvc_single": 0.5}]
    result = calculate(make_site(emitting(**{"0330": 1}), substances=substances, population=1e6))
    assert result.verdicts[0].background == 0.05
    assert "250,000" in result.warnings[0]


def test_excess_beyond_the_line_warns_but_does_not_decide():
    tall = STACK | {"height_m": 150, "diameter_m": 5, "speed_ms": 15}  # Xm is about 2.4 km
    receptors = [{"id": "village", "x": 2400, "y": 0}, {"id": "edge", "x": 300, "y": 400}]
    site = make_site(emitting(tall, a=2000), receptors=receptors, grid=square_grid(3000, 500))
    result = calculate(site)
    assert result.complies
    assert [(row.decides, row.distance_m) for row in result.receptors] == [
        (False, 2400),
        (True, 500),
    ]
    assert "at village" in result.warnings[0]
    assert "beyond the 500 m line" in result.warnings[1]


def test_line_runs_500_m_outside_the_given_boundary():
    boundary = [[-100, -900], [900, -900], [900, 900], [-100, 900]]
    [row] = calculate(make_site(emitting(a=12), boundary=boundary)).limit_line
    assert (row.x, row.y) == pytest.approx((-600, 0), abs=6)


def test_line_inside_a_c_shaped_boundary_is_judged_too():
    ring = [[-3000, -3000], [3000, -3000], [3000, 3000], [100, 3000], [100, 900], [900, 900]]
    ring += [[900, -900], [-900, -900], [-900, 900], [-100, 900], [-100, 3000], [-3000, 3000]]
    [row] = calculate(make_site(emitting(STACK | {"x": 950}, a=12), boundary=ring)).limit_line
    assert (row.x, row.y) == pytest.approx((400, 0), abs=6)


@pytest.mark.parametrize("kind", ["few", "low", "dust", "far"])
def test_peak_of_the_line_is_found_between_its_samples(kind):
    assert abs(line_shortfall(kind, 1000)) < 0.001


def test_site_that_emits_nothing_complies():
    for source in (emitting(), emitting(a=0)):
        result = calculate(make_site(source, grid=square_grid(100, 50), receptors=[SCHOOL]))
        assert result.complies
        assert "nothing to judge" in result.warnings[0]


def test_rows_of_a_field_run_south_to_north_with_both_ends():
    grid = {"x_min": -430.4, "x_max": 430.4, "y_min": 0, "y_max": 430.4, "step_m": 430.4}
    [field] = calculate(make_site(emitting(STACK | {"x": 430.4}, a=12), grid=grid)).fields
    assert np.shape(field.values) == (2, 3)
    assert field.values[0][1:] == pytest.approx([0.18642, 0], rel=0.005)
    assert field.values[1][2] == pytest.approx(0.18642, rel=0.005)


def test_tiles_and_threads_change_no_bit(monkeypatch):
    data = works(6, 31, substances=3)
    data["sources"][0] |= {"kind": "area", "x2": 300, "y2": 0, "width_m": 80}
    site = parse(Site, data)
    assert len(split_into_tiles(site)) == 1
    whole = calculate(site, threads=2)

    monkeypatch.setattr(tiles, "TILE_WORK", 50_000)
    sent = [Tile.model_validate_json(tile.model_dump_json()) for tile in split_into_tiles(site)]
    values = [json.loads(json.dumps(calculate_tile(site, tile).tolist())) for tile in sent]
    assert len(sent) > 3
    assert assemble(site, values) == whole
    with pytest.raises(ValueError, match="shape"):
        assemble(site, values[:-1])
    done = []
    assert calculate(site, done.append) == whole
    assert done == pytest.approx(np.arange(1, len(sent) + 2) / (len(sent) + 1))


def test_point_is_explained_by_the_part_of_each_source():
    site = make_site(emitting(a=3), emitting(a=9), emitting(STACK | {"x": 2000}, a=1))
    case = explain_point(site, "a", 430.4, 0)
    assert case.share == pytest.approx(0.18642 / 0.5, rel=1e-4)
    assert {each.id: each.part for each in case.main_sources} == pytest.approx(
        {"e-2": 0.75, "e-1": 0.25}
    )
    for code, x in (("z", 0), ("a", float("nan"))):
        with pytest.raises(InputError):
            explain_point(site, code, x, 0)


def test_chosen_grid_covers_the_line_and_the_receptors_with_a_margin():
    grid = choose_grid(make_site(emitting(a=1), receptors=[{"id": "far", "x": 3000, "y": 0}]))
    assert max(grid.x_min, grid.y_min) < -600
    assert grid.x_max > 3100
    assert grid.y_max > 600
    assert 2000 < grid.nodes < 20_000


def test_isolines_are_in_shares_of_tlvc_with_the_background():
    site = make_site(emitting(a=12), grid=square_grid(600, 10), background=0.1)
    result = calculate(site)
    assert field_shares(site, result, "a")[60, 60] == pytest.approx(0.2)
    # At Xm/2, s1 = 0.6875 at um, and no other speed gives more.
    [line] = isolines(site, result, "a", [(0.6 * 0.6875 * 0.18642 + 0.1) / 0.5])
    assert np.hypot(*np.transpose(line.paths[0])) == pytest.approx(215.2, rel=0.005)
    assert len(isolines(site, result, "a")) >= 3


@pytest.mark.parametrize("g_s", [60, 150, 600])
def test_the_chosen_grid_holds_the_whole_isoline_of_the_limit(g_s):
    site = make_site(emitting(a=g_s))
    grid = choose_grid(site)
    result = calculate(site.model_copy(update={"grid": grid}))
    shares = field_shares(site, result, "a")
    assert max(shares[[0, -1]].max(), shares[:, [0, -1]].max()) < 1 < shares.max()
    assert grid.x_max < 1.6 * result.excess[0].reach_m
