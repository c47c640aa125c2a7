"""Honest slips in a plan's tables, none of which may move or lose a figure in silence."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from calculations.messages import InputError
from calculations.records import parse
from portal.plans.actions import copy_plan, replace_content, version_of
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.renaming import with_renames_carried
from portal.plans.stack_table import Stacks
from portal.runs.changes import Changes, RateChange, with_changes
from tests.acting import api, fresh, pages
from tests.forms import form_on
from tests.portal.plans.typing_in import (
    DUST,
    HEAP,
    KILN,
    Page,
    new_plan,
    put,
    rates_by_place,
    remove,
)

NUMBERS = [f"e-{each}" for each in range(1, 6)]


def saved(cast, plan, name, *edits, status=302):
    page = Page(cast, plan, name)
    for change in edits:
        change(page)
    page.answer = page.save()
    assert page.answer.status_code == status
    return page


def adding(table, *rows):
    return lambda page: page.add(table, *rows)


def codes_by_source(plan):
    streams = Draft.of(fresh(plan)).inventory.streams
    return sorted((each.release.source, each.code) for each in streams)


def plan_of(stacks):
    releases = [
        {"number": row + 1, "name": "Machine", "source": each["number"]}
        for row, each in enumerate(stacks)
    ]
    return parse(PlanContent, {"layout": {"sources": stacks}, "releases": {"sources": releases}})


names_and_places = st.tuples(st.sampled_from(["", "Kiln", "Vent"]), st.integers(0, 2))


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.lists(names_and_places, min_size=2, max_size=4),
    st.permutations(NUMBERS) | st.just(NUMBERS),
    st.dictionaries(st.integers(0, 3), st.sampled_from(["height_m", "x", "name"]), max_size=2),
)
def test_an_emission_stays_in_its_row_or_the_edit_is_refused(shapes, numbers, changes):
    old = [
        {"number": NUMBERS[row], "name": name, "height_m": 10 + row, "x": x, "y": 0}
        for row, (name, x) in enumerate(shapes)
    ]
    new = [each | {"number": numbers[row]} for row, each in enumerate(old)]
    assume(all(row < len(new) for row in changes))
    for row, column in changes.items():
        new[row][column] = f"New {row}" if column == "name" else 50 + row
    before = plan_of(old)
    edited = before.model_copy(update={"layout": plan_of(new).layout})
    try:
        after, _followed = with_renames_carried(before, edited, ["layout"])
    except InputError:
        assert changes
        assert numbers[: len(old)] != NUMBERS[: len(old)]
        return
    for row, release in enumerate(after.releases.sources):
        # A reference to no source stops the calculation, so it is not silent.
        assert release.source == numbers[row] or release.source not in numbers[: len(new)]


@pytest.mark.parametrize("name", ["stacks", "layout"])
@pytest.mark.parametrize(
    ("change", "places"),
    [(put("sources.number", "e-2", "e-1"), (0, 200)), (put("sources.x", "200", "0"), (200, 0))],
)
def test_namesakes_trade_numbers_or_places(cast, bricks, name, change, places):
    twins = adding("sources", KILN | {"g_s": 9}, KILN | {"x": 200, "g_s": 0.1})
    saved(cast, bricks, "stacks", twins)
    saved(cast, bricks, name, change)
    expected = [((x, 0), "0301", g_s) for x, g_s in zip(places, (9, 0.1), strict=True)]
    assert rates_by_place(fresh(bricks)) == sorted(expected)


@pytest.mark.parametrize("twin", [{"x": 300}, {"name": "Dryer"}])
def test_a_numbered_substance_does_not_join_a_like_stack_above_it(cast, bricks, twin):
    saved(cast, bricks, "stacks", adding("sources", KILN))
    further = {"number": "e-1", "code": "SO2", "g_s": 5}
    saved(cast, bricks, "stacks", adding("sources", KILN | {"height_m": 60} | twin, further))
    assert codes_by_source(bricks) == [("e-1", "0301"), ("e-1", "0330"), ("e-2", "0301")]


def test_a_new_stack_takes_no_emission_by_its_name(cast, two_stacks):
    vent = adding("sources", {"name": "Vent", "height_m": 50, "x": 99, "y": 0})
    saved(cast, two_stacks, "layout", put("sources.name", "Kiln", "Old vent"), vent)
    assert rates_by_place(fresh(two_stacks)) == rates_by_place(two_stacks)


def test_a_new_stack_is_not_given_the_number_that_orphans_refer_to(cast, two_stacks):
    saved(cast, two_stacks, "layout", remove(1))
    page = saved(cast, two_stacks, "stacks", adding("sources", KILN | {"name": "New", "x": 77}))
    assert page.form["sources.number"] == ["e-1", "e-1", "e-3", ""]


def test_numbers_are_followed_through_rows_that_wait(cast, two_stacks):
    swap = put("sources.number", "e-2", "e-1")
    saved(cast, two_stacks, "layout", swap, put("sources.height_m", "", ""))
    saved(cast, two_stacks, "layout", put("sources.height_m", "30", "6"))
    assert rates_by_place(fresh(two_stacks)) == rates_by_place(two_stacks)


def test_a_number_stays_while_a_waiting_row_refers_to_it(cast, two_stacks):
    saved(cast, two_stacks, "releases", put("sources.name", "Kiln", ""))
    page = saved(cast, two_stacks, "layout", put("sources.number", "e-2", "e-1"), status=400)
    assert "e-2 cannot become e-1 while some rows lack a cell" in page.answer.text


def test_a_renamed_and_renumbered_stack_keeps_its_row_and_its_hours(cast, two_stacks):
    saved(cast, two_stacks, "releases", put("sources.hours_day", "24"))
    saved(cast, two_stacks, "layout", put("sources.name", "Tunnel kiln"))
    saved(cast, two_stacks, "stacks", put("sources.number", "e-7"))
    content = fresh(two_stacks).content
    kiln = content.releases.sources[0]
    assert (kiln.number, kiln.name, kiln.source, kiln.hours_day) == (1, "Tunnel kiln", "e-7", 24)
    assert Stacks(content).detailed == []


def test_a_waiting_stack_is_copied_too_and_stops_an_export(cast, two_stacks):
    saved(cast, two_stacks, "stacks", put("sources.y", ""))
    target = new_plan(cast)
    copy = copy_plan(cast.operator, fresh(two_stacks), target, version_of(target.content))
    assert Page(cast, copy, "stacks").form["sources.name"][0] == "Kiln"
    assert not Draft.of(copy).can_be_calculated
    for file in ("export", "sources", "site"):
        answer = api(cast.operator).get(f"/api/v1/plans/{two_stacks.pk}/{file}/")
        assert (answer.status_code, "“y” is empty" in answer.text) == (400, True)
    tasks = pages(cast.operator).get(two_stacks.get_absolute_url()).context["tasks"]
    assert next(each for each in tasks if each.name == "layout").errors


@pytest.mark.parametrize("section", ["layout", "releases"])
def test_the_detailed_pages_tell_of_a_stack_that_waits_in_the_one_table(cast, two_stacks, section):
    saved(cast, two_stacks, "stacks", put("sources.g_s", ""))
    assert "“Before any device” is empty" in Page(cast, two_stacks, section).shown.text


def test_a_conflict_lists_the_others_waiting_rows(cast, two_stacks):
    mine = Page(cast, two_stacks, "stacks")
    saved(cast, two_stacks, "stacks", adding("receptors", {"name": "Kindergarten", "x": 50}))
    conflict = mine.save()
    assert (conflict.status_code, "Kindergarten; Populated area; 50" in conflict.text) == (
        409,
        True,
    )
    assert mine.browser.post(mine.address, form_on(conflict) | {"stay": ""}).status_code == 302


@pytest.mark.parametrize(
    ("typed", "x", "warning"),
    [
        ("1,200", 1.2, "Sensitive places, row 1, x: 1,200 was read as 1.2. If you meant 1200,"),
        ("-8,000", -8, "-8,000 was read as -8. If you meant -8000,"),
        ("0,125", 0.125, None),
        ("1.200", 1.2, None),
        ("1,200.5", 1200.5, None),
    ],
)
def test_a_comma_that_may_part_thousands_is_pointed_out(cast, bricks, typed, x, warning):
    page = saved(cast, bricks, "stacks", adding("receptors", {"name": "A", "x": typed, "y": 0}))
    assert fresh(bricks).content.layout.receptors[0].x == x
    assert warning in page.shown.text if warning else "was read as" not in page.shown.text


def test_so_is_one_outside_a_table(cast, bricks):
    page = saved(cast, bricks, "works", put("settlement_distance_m", "1,500"))
    assert "m: 1,500 was read as 1.5." in page.shown.text


def test_stacks_that_work_the_enterprises_hours_follow_them(cast, bricks):
    saved(cast, bricks, "stacks", adding("sources", KILN, HEAP | {"hours_year": 500}))
    page = saved(cast, bricks, "works", put("working_days", "365"), put("working_hours", "24"))
    releases = fresh(bricks).content.releases.sources
    assert [(each.hours_day, each.hours_year) for each in releases] == [(24, 8760), (2, 500)]
    assert "2000 h/year → 8760 h/year" in page.shown.text


def test_the_hours_of_a_stack_wait_for_its_substance(cast, bricks):
    page = saved(cast, bricks, "stacks", adding("sources", HEAP | {"code": "", "g_s": ""}))
    assert page.form["sources.hours_year"][0] == "8760"


def test_a_changed_rate_gets_a_basis_only_when_one_is_typed(cast, two_stacks):
    def last_basis():
        return fresh(two_stacks).content.releases.rates[-1].basis

    changes = Changes(rates=(RateChange(release=2, code="2908", g_s=0.01),))
    changed = with_changes(Draft.of(two_stacks), changes)
    replace_content(cast.operator, two_stacks, changed, version_of(two_stacks.content))
    saved(cast, two_stacks, "stacks")
    assert last_basis() == ""
    saved(cast, two_stacks, "stacks", put("sources.basis", "A", "B", "Test of 2027"))
    assert last_basis() == "Test of 2027"


@pytest.mark.parametrize(
    "cells", [KILN, dict.fromkeys(("name", "height_m", "diameter_m", "x", "y", "basis"), "–")]
)
def test_a_further_substance_may_repeat_its_stack_or_dash_it(cast, bricks, cells):
    saved(cast, bricks, "stacks", adding("sources", KILN, cells | DUST))
    assert codes_by_source(bricks) == [("e-1", "0301"), ("e-1", "2908")]


@pytest.mark.parametrize("left", [{}, {"basis": "Lab"}, {"name": "–"}])
def test_a_substance_below_an_emptied_row_does_not_join_the_stack_above(cast, bricks, left):
    page = saved(cast, bricks, "stacks", adding("sources", KILN, left, DUST))
    assert codes_by_source(bricks) == [("e-1", "0301")]
    assert sorted(filter(None, page.form["sources.g_s"])) == ["0.6", "2"]
    assert not Draft.of(fresh(bricks)).can_be_calculated


def test_one_that_repeats_its_stack_there_does(cast, bricks):
    saved(cast, bricks, "stacks", adding("sources", KILN, {}, KILN | DUST))
    assert codes_by_source(bricks) == [("e-1", "0301"), ("e-1", "2908")]


def test_a_whole_row_typed_twice_is_two_stacks(cast, bricks):
    saved(cast, bricks, "stacks", adding("sources", KILN, KILN))
    assert codes_by_source(bricks) == [("e-1", "0301"), ("e-2", "0301")]


def test_a_chosen_system_is_not_replaced_by_the_suggested_zone(cast, bricks):
    page = saved(cast, bricks, "works", put("position_system", "geographic"))
    assert page.form["position_system"] == ["geographic"]


def three_stacks(cast, plan, names):
    stacks = (
        KILN | {"name": name, "x": 100 * row, "height_m": 10 + 20 * row, "g_s": row + 1}
        for row, name in enumerate(names)
    )
    saved(cast, plan, "stacks", adding("sources", *stacks))
    return rates_by_place(fresh(plan))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["", "Kiln", "Vent"]), min_size=4, max_size=4),
    st.permutations(range(4)),
    st.booleans(),
    st.sampled_from([None, 0, 1]),
)
def test_rows_pasted_in_another_order_keep_their_emissions(names, order, one_is_new, corrected):
    stacks = [
        {"number": NUMBERS[row], "name": name, "height_m": 10 + row, "x": row, "y": 0}
        for row, name in enumerate(names)
    ]
    before = plan_of(stacks[: 4 - one_is_new])
    pasted = [
        stacks[was] | {"number": NUMBERS[now]} | ({"height_m": 99} if was == corrected else {})
        for now, was in enumerate(order)
    ]
    # With one row moved and corrected and no other moved whole, nothing shows that it was a paste.
    assume(corrected is None or sum(was != now for now, was in enumerate(order)) > 2)
    edited = before.model_copy(update={"layout": plan_of(pasted).layout})
    after, _followed = with_renames_carried(before, edited, ["layout"])
    places = {each.number: each.x for each in after.layout.sources}
    assert [places[each.source] for each in after.releases.sources] == [*range(4 - one_is_new)]


@pytest.mark.parametrize(
    ("names", "change", "status"),
    [
        (["Boiler 2", "Boiler 1", "Kiln"], put("sources.name", "Boiler 1", "Boiler 2"), 302),
        (["Boiler", "Boilr", "Kiln"], put("sources.name", "Boiler", "Boiler"), 302),
        (["Boiler", "Boiler", "Kiln"], put("sources.number", "7", "8"), 302),
        (["Boiler", "Boiler", "Kiln"], put("sources.number", "2", "1"), 400),
    ],
)
def test_a_rate_stays_with_its_release_source(cast, bricks, names, change, status):
    before = three_stacks(cast, bricks, names)
    saved(cast, bricks, "releases", change, status=status)
    assert rates_by_place(fresh(bricks)) == before


def test_a_stack_is_removed_and_the_next_takes_its_number(cast, two_stacks):
    saved(cast, two_stacks, "stacks", remove(0), remove(0), put("sources.number", "e-1", "e-1"))
    assert rates_by_place(fresh(two_stacks)) == rates_by_place(two_stacks)[2:]


def test_like_stacks_that_lack_their_places_stay_apart(cast, bricks):
    vents = ({"name": "Vent", "height_m": 6, "g_s": 1, "code": code} for code in ("CO", "NO2"))
    page = saved(cast, bricks, "stacks", adding("sources", *vents))
    assert page.form["sources.number"] == ["e-1", "e-2", ""]


def test_a_waiting_stack_follows_the_enterprises_hours(cast, two_stacks):
    saved(cast, two_stacks, "stacks", put("sources.y", ""))
    saved(cast, two_stacks, "works", put("working_hours", "24"))
    saved(cast, two_stacks, "stacks", put("sources.y", "0"))
    assert [each.hours_year for each in fresh(two_stacks).content.releases.sources] == [6000, 6000]
