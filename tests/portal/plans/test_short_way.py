"""Saying each thing once: the one table, given numbers, renames, names and unfinished rows."""

import re
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.records import parse
from portal.catalogue.importing import CLIMATES
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.renaming import with_renames_carried
from portal.plans.stack_table import StackRow, Stacks, StackTable
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, approve, edit, fresh, submit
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


def test_one_table_gives_sources_releases_rates_and_devices(cast, bricks):
    page = Page(cast, bricks, "stacks").add("sources", KILN, DUST, HEAP)
    assert page.save().status_code == 302
    plan = fresh(bricks)
    assert [(each.number, each.name) for each in plan.content.layout.sources] == [
        ("e-1", "Kiln"),
        ("e-2", "Clay heap"),
    ]
    releases = plan.content.releases
    assert [(r.number, r.source, r.hours_day, r.hours_year) for r in releases.sources] == [
        (1, "e-1", 8, 2000),
        (500, "e-2", 24, 8760),
    ]
    assert {rate.basis for rate in releases.rates} == {"Test of 2026"}
    # 2 g/s through 80% for 2,000 h is 0.4 g/s and 2.88 t.
    dust = next(s for s in Draft.of(plan).inventory.streams if s.devices)
    assert (dust.code, dust.emitted_g_s, dust.emitted_t) == (
        "2908",
        *map(pytest.approx, (0.4, 2.88)),
    )
    assert page.form["sources.code"][0] == "0301 · Nitrogen dioxide"
    assert page.save().status_code == 302
    assert fresh(bricks).content == plan.content


def test_a_stack_is_renumbered_in_its_first_row_alone(cast, bricks):
    page = Page(cast, bricks, "stacks").add("sources", KILN, DUST, HEAP)
    page.save()
    page.form["sources.number"][0] = "e-7"
    page.save()
    assert page.form["sources.number"] == ["e-7", "e-7", "e-2", ""]


def test_a_substance_never_passes_to_another_stack_when_its_own_is_removed(cast, bricks):
    page = Page(cast, bricks, "stacks").add("sources", HEAP, KILN, DUST)
    page.save()
    for name, cells in page.form.items():
        if name.startswith("sources."):
            del cells[1]
    page.save()
    plan = fresh(bricks)
    assert [rate.g_s for rate in plan.content.releases.rates] == [0.01]
    assert not Draft.of(plan).can_be_calculated


def test_the_table_leaves_alone_what_it_cannot_hold(cast, batumi):
    page = Page(cast, batumi, "stacks")
    assert "They stay as they are" in page.shown.text
    assert page.add("sources", KILN).save().status_code == 302
    before, after = batumi.content, fresh(batumi).content
    assert after.layout.sources[:-1] == before.layout.sources
    for table in ("sources", "rates", "devices"):
        assert set(getattr(before.releases, table)) <= set(getattr(after.releases, table))
    assert (
        Page(cast, batumi, "stacks").add("sources", KILN | {"number": "e-1"}).save().status_code
        == 400
    )


stacks = st.lists(
    st.tuples(
        st.sampled_from([None, 0.5]),
        st.dictionaries(st.sampled_from(["0301", "0330", "2908"]), st.sampled_from([None, 70])),
    ),
    max_size=4,
)


def table_of(shape, numbers):
    rows = []
    for number, (diameter, devices) in zip(numbers, shape, strict=False):
        stack = {
            "name": f"Stack {len(rows)}",
            "height_m": 9,
            "diameter_m": diameter,
            "x": 0,
            "y": 0,
        }
        for code, pct in devices.items():
            rate = {"code": code, "g_s": len(rows), "basis": "Test", "actual_pct": pct}
            rate |= {"device": "Filter" if pct else ""}
            rows.append({"number": number, **rate} | (stack and stack | {"hours_year": 100}))
            stack = {}
        rows += [{"number": number} | stack] if stack else []
    return parse(StackTable, {"sources": rows})


@settings(max_examples=80, derandomize=True, deadline=None)
@given(stacks, stacks, st.permutations(["e-1", "e-2", "e-3", "e-4"]), st.booleans())
def test_whatever_was_there_the_table_reads_back_as_typed(first, second, numbers, only_renumbered):
    plan = PlanContent()
    for table in (
        table_of(first, sorted(numbers)),
        table_of(first if only_renumbered else second, numbers),
    ):
        edited = Stacks(plan).edited(table)
        plan = with_renames_carried(plan, plan.model_copy(update=edited), edited)[0]
        assert [StackRow(**row) for row in Stacks(plan).rows()] == list(table.sources)


@pytest.mark.parametrize(
    ("section", "column", "renumber"),
    [
        ("layout", "sources.number", lambda cells: [f"e-{10 + i}" for i in range(len(cells))]),
        ("layout", "sources.number", lambda cells: [cells[1], cells[0], *cells[2:]]),
        ("releases", "sources.number", lambda cells: [str(int(each) + 1) for each in cells]),
        ("releases", "sources.number", lambda cells: [cells[1], cells[0], *cells[2:]]),
        ("enterprise", "fuels.name", lambda cells: [f"Our {each}" for each in cells]),
    ],
)
def test_a_rename_carries_through_every_reference(cast, batumi, section, column, renumber):
    page = Page(cast, batumi, section)
    page.form[column][:-1] = renumber(page.form[column][:-1])
    assert page.save().status_code == 302
    assert getattr(fresh(batumi).content, section) != getattr(batumi.content, section)
    assert Draft.of(fresh(batumi)).errors == []
    assert rates_by_place(fresh(batumi)) == rates_by_place(batumi)


def test_the_detailed_tables_give_numbers_and_take_names(cast, rustavi):
    Page(cast, rustavi, "layout").add(
        "sources", {"name": "Heap", "height_m": 2, "x": 5, "y": 5}
    ).save()
    added = fresh(rustavi).content.layout.sources[-1].number
    assert added == f"e-{len(rustavi.content.layout.sources) + 1}"
    page = Page(cast, rustavi, "releases").add("sources", {"name": "Loading", "source": "heap"})
    page.add("rates", {"release": "Loading", "code": "wood dust", "g_s": 1}).save()
    releases = fresh(rustavi).content.releases
    assert (releases.sources[-1].source, releases.sources[-1].is_organised) == (added, False)
    assert (releases.rates[-1].release, releases.rates[-1].code) == (
        releases.sources[-1].number,
        "2936",
    )


def test_an_empty_cell_saves_the_rest_and_stops_the_calculation_until_it_is_filled(cast, rustavi):
    page = Page(cast, rustavi, "layout")
    page.form["sources.height_m"][:2] = ["", "41"]
    assert page.save().status_code == 302
    assert fresh(rustavi).content.layout.sources[0].height_m == 41
    assert (page.form["sources.number"][0], page.form["sources.height_m"][:2]) == (
        "e-1",
        ["", "41"],
    )
    assert "row 1: “Height” is empty" in page.browser.get(f"/plans/{rustavi.pk}/").text
    assert api(cast.operator).post(f"/api/v1/plans/{rustavi.pk}/calculate/").status_code == 400
    page.form["sources.height_m"][0] = "30"
    page.save()
    assert rates_by_place(fresh(rustavi)) == rates_by_place(rustavi)
    assert Draft.of(fresh(rustavi)).errors == []


def test_an_unfinished_row_is_not_lost_to_a_page_that_was_opened_before_it(cast, rustavi):
    earlier, later = Page(cast, rustavi, "layout"), Page(cast, rustavi, "layout")
    later.add("receptors", {"name": "School"}).save()
    assert earlier.save().status_code == 409


def test_an_error_behind_an_unfinished_row_names_its_own_row(cast, bricks):
    page = Page(cast, bricks, "stacks").add(
        "sources", HEAP | {"x": ""}, KILN, DUST | {"code": "NO2"}
    )
    assert "Stacks, row 3, Substance: This repeats" in page.save().text


def test_the_zone_and_the_head_are_filled_in_but_no_climate_is_invented(cast):
    plan = new_plan(cast)
    works, area = Page(cast, plan, "works").form, Page(cast, plan, "area").form
    assert (works["position_system"], works["head_name"]) == (
        ["utm37"],
        [plan.facility.operator.head],
    )
    assert Page(cast, new_plan(cast, "Gori"), "works").form["position_system"] == ["utm38"]
    assert area["hottest_c"] == area["population"] == [""]


def test_the_climate_comes_from_the_ministry_or_else_from_a_plan_in_force_nearby(cast, rustavi):
    def area_at(latitude):
        position = {"position_system": "geographic", "position_x": 45.0262, "position_y": latitude}
        edit(plan, lambda data: data["enterprise"].update(position))
        page = Page(cast, plan, "area")
        return page.form["wind_5pct_ms"][0], page.form["population"][0], page.shown.text

    plan, submission = new_plan(cast, "Rustavi"), submit(rustavi)
    wind, people = (
        f"{rustavi.content.climate.wind_5pct_ms:g}",
        str(rustavi.content.background.population),
    )
    assert area_at(41.54)[:2] == ("", "")  # not approved yet
    approve(cast, submission)
    assert [area_at(north)[:2] for north in (41.54, 41.6, 41.7)] == [
        (wind, people),
        (wind, ""),
        ("", ""),
    ]
    assert f"suggested from the approved plan of {submission}" in area_at(41.54)[2]
    with time_machine.travel(timezone.now() + timedelta(days=1900)):
        assert area_at(41.54)[:2] == ("", "")
    CLIMATES.load(b"municipality,source,wind_5pct_ms,population\nRustavi,A made-up norm,11.5,99\n")
    assert area_at(41.54)[:2] == ("11.5", "99")
    assert fresh(plan).content.climate.wind_5pct_ms is None


@pytest.mark.parametrize(
    ("name", "edits", "is_saved"),
    [
        ("stacks", [put("sources.number", "e-2", "e-1", "e-3", "e-2")], True),
        ("stacks", [put("sources.number", "e-2", "e-1", "e-1", "e-2")], True),
        ("stacks", [put("sources.number", "e-2", "e-2", "e-1", "e-1")], True),
        ("stacks", [put("sources.number", "K1"), remove(2)], None),
        ("stacks", [put("sources.number", "e-2"), remove(2)], False),
        ("layout", [put("sources.number", "e-2", "e-1"), put("sources.speed_ms", "8", "9")], True),
        ("layout", [remove(0), put("sources.number", "e-1")], False),
        ("releases", [remove(0), put("sources.number", "1")], False),
        (
            "releases",
            [
                put("sources.name", "Kiln", "Old vent"),
                lambda page: page.add("sources", {"name": "Vent", "source": "e-1"}),
            ],
            True,
        ),
    ],
)
def test_no_renumbering_moves_an_emission(cast, two_stacks, name, edits, is_saved):
    page = Page(cast, two_stacks, name)
    for change in edits:
        change(page)
    assert page.save().status_code == (400 if is_saved is False else 302)
    if is_saved is None:  # the substance that lost its stack waits
        assert not Draft.of(fresh(two_stacks)).can_be_calculated
    else:
        assert rates_by_place(fresh(two_stacks)) == rates_by_place(two_stacks)


@pytest.mark.parametrize(
    ("name", "table", "row"),
    [
        ("layout", "sources", {"x": 1}),
        ("releases", "rates", {"code": "CO"}),
        ("stacks", "boundary", {"x": 1}),
    ],
)
def test_an_unfinished_last_row_links_to_a_page_that_has_it(cast, two_stacks, name, table, row):
    page = Page(cast, two_stacks, name)
    page.add(table, row).save()
    [address, *_] = re.findall(
        r'"unfinished-row">.*?href="(.*?)"', page.browser.get(f"/plans/{two_stacks.pk}/").text, re.S
    )
    path, anchor = address.split("#")
    assert re.search(f'id="{anchor}"[^>]*aria-invalid', page.browser.get(path).text)


def test_a_plan_with_an_unfinished_row_cannot_be_filed_on_its_earlier_run(cast, rustavi):
    calculate_now(cast.operator, rustavi)
    Page(cast, rustavi, "layout").add("receptors", {"name": "School", "x": 30}).save()
    answer = api(cast.operator).post(f"/api/v1/plans/{rustavi.pk}/submit/", {"password": PASSWORD})
    assert (answer.status_code, rustavi.facility.submissions.count()) == (409, 0)
