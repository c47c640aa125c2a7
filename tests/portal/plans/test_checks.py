import re

import pytest

from calculations.records import parse
from portal.catalogue.models import AgencyBackground, Substance
from portal.plans.checks.amounts import FROM_STACK_TEST
from portal.plans.checks.finding import CHECKS
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.web.record_tables import anchor_of
from tests.acting import edit, pages


def put(data, path, value):
    *steps, last = (int(step) if step.isdigit() else step for step in re.findall(r"\w+", path))
    for step in steps:
        data = data[step]
    data[last] = value


def draft_with(plan, changes):
    data = plan.content.model_dump(mode="json")
    for path, value in changes.items():
        put(data, path, value)
    return Draft(plan.facility, parse(PlanContent, data))


UNLICENSED_SAMPLE = {"value": 12, "measured_on": "2026-05-01", "credential": "X-1"}


def in_zone_38(x, y):
    given = {"system": "utm38", "x": x, "y": y}
    return {f"enterprise.position_{name}": value for name, value in given.items()}


def stacks_at(x, y):
    stacks = {f"layout.sources[{row}]" for row in range(12)}
    moved = {f"{each}.{axis}": value for each in stacks for axis, value in (("x", x), ("y", y))}
    return moved | {"layout.system": "utm38", "layout.boundary": [], "layout.receptors": []}


# For each check: a fault in the Batumi plan, and words of its message with a figure worked by hand.
FAULTS = [
    ("single-mode", {"releases.sources.0.modes": "winter"}, "is the only mode"),
    (
        "modes-overlap",
        {"releases.sources.0.modes": "winter", "releases.sources.1.modes": "wintr"}
        | {"releases.sources.0.hours_year": 5000, "releases.sources.1.hours_year": 4000},
        "yet work 9000 h",
    ),
    ("efficiency-out-of-date", {"releases.devices.0.measured_on": "2020-01-01"}, "last year"),
    ("missing", {"enterprise.head_phone": ""}, "Telephone"),
    ("missing-for-calculation", {"climate.hottest_c": None}, "hottest month"),
    ("no-settlement", {"layout.receptors": []}, "nearest populated area"),
    ("no-working-time", {"releases.sources[0].hours_year": None}, "Release source 1"),
    ("no-basis", {"releases.rates[0].basis": ""}, "1, 2754"),
    ("unknown-emission-source", {"releases.sources[0].source": "e-99"}, "e-99"),
    ("unknown-release-source", {"releases.rates[0].release": 77}, "77"),
    ("unknown-substance", {"releases.rates[0].code": "999"}, "0999 is not in the catalogue"),
    ("rate-given-twice", {"workings.rates[1].code": "2754"}, "two rates for 2754"),
    ("method-fails", {"workings.rates[1].fuel": "Peat"}, "one of the fuels"),
    ("nothing-released", {"releases.rates": [], "workings.rates": []}, "at least one"),
    ("device-without-rate", {"releases.devices[0].code": "0330"}, "Cyclone group traps 0330"),
    ("idle-source", {"releases.sources[2].source": "e-1"}, "e-3 emits nothing"),
    ("source-numbering", {"layout.sources[0].number": "A"}, "e-1, e-2"),
    ("release-numbering", {"releases.sources[0].source": "e-7"}, "from 500"),
    ("flow-mismatch", {"layout.sources[0].flow_m3s": 5.87}, "is 5.58 m³/s, not 5.87"),
    ("flow-mismatch", {"layout.sources[0].flow_m3s": 20086}, "Is that per hour?"),
    ("yearly-amount-too-high", {"releases.rates[0].t_year": 2.8}, "at most 2.661 t/year"),
    ("yearly-amount-low", {"releases.rates[0].t_year": 0.0027}, "would give 2.661 t/year"),
    ("working-time", {"releases.sources[0].hours_year": 3000}, "at most 2928 h"),
    ("efficiency-mismatch", {"releases.devices[1].actual_pct": 99.5}, "of 98.5 per cent, not 99.5"),
    ("fuel-overdrawn", {"workings.rates[3].fuel": "Natural gas"}, "add up to 200"),
    ("likely-wrong-unit", {"layout.sources[3].diameter_m": 150}, "150 mm would be 0.15 m"),
    ("likely-wrong-unit", {"releases.devices[0].actual_pct": 0.8}, "In per cent that is 80"),
    ("likely-wrong-unit", {"background.population": 172}, "172000 people"),
    ("position", {"enterprise.position_x": 41.6, "enterprise.position_y": 45.0}, "mean 45, 41.6?"),
    ("position", {"enterprise.position_system": "utm38"}, "is not in Georgia"),
    ("position", in_zone_38(603_000, 4_795_000), "Is it UTM zone 37N?"),  # Gagra
    ("position", in_zone_38(8_502_000, 4_600_000), "looks like Pulkovo 1942"),
    # Gauss–Krüger's scale is 1 and UTM's 0.9996, which makes 1.84 km of 4,600 km.
    ("pulkovo", in_zone_38(502_000, 4_600_000) | stacks_at(502_000, 4_601_900), "1.9 km from"),
    ("pulkovo", in_zone_38(502_000, 4_601_900) | stacks_at(502_000, 4_600_000), "1.9 km from"),
    ("far-from-municipality", {"enterprise.position_x": 44.8}, "km from Batumi"),
    ("no-position", {"enterprise.position_x": None, "layout.system": "utm37"}, "own position"),
    ("wrong-coordinates", {"layout.sources[0].x": 719_000}, "over 20 km"),
    (
        "far-from-site",
        {"layout.sources[5].x": -34, "layout.sources[5].y": 170},
        "113 m from its site",
    ),
    ("wind-rose-sum", {"climate.north": 19}, "add up to 110"),
    ("months-swapped", {"climate.hottest_c": 5}, "6.7 °C"),
    ("no-background", {"background.population": None}, "0301, 0330, 0337, 2908, 2909"),
    (
        "city-needs-agency-background",
        {"background.population": 250_001},
        "agency's figures for 0301",
    ),
    ("no-letter", {"background.figures": [{"code": "0301", "mg_m3": 0.1}]}, "Name the letter"),
    (
        "part-load",
        {"workings.rates[0].method": FROM_STACK_TEST, "workings.rates[0].inputs": {"load_pct": 70}},
        "ran at 70 per cent load",
    ),
    ("odour-no-standards", {"odour.description": "Bitumen"}, "standards"),
    ("odour-unknown-source", {"odour.tall_outlets": [{"source": "e-99"}]}, "e-99"),
    ("odour-not-counted", {"odour.air": [UNLICENSED_SAMPLE]}, "No credential has this number"),
    ("settlement-distance", {"enterprise.settlement_distance_m": 100}, "mapped lies 288 m"),
    ("zero-rate", {"releases.rates[0].g_s": 0}, "its limit will be 0"),
    ("promise-date", {"releases.devices[0].planned": True}, "Give the day"),
    ("promise-date", {"releases.devices[0].name": "Planned abatement"}, "Give the day"),
    ("promise-date", {"releases.devices[0].promised_by": "2020-01-01"}, "that day has come"),
    ("promise-date", {"releases.devices[0].promised_by": "2120-01-01"}, "five years"),
    ("placeholder-device", {"releases.devices[0].name": "Planned abatement"}, "Name the real"),
    (
        "placeholder-device",
        {"releases.devices[0].planned": True, "releases.devices[0].actual_pct": 99.999859},
        "more than 99.95",
    ),
    ("site", {"layout.sources[9].x2": None}, "Source e-10"),
]


def test_the_demo_plan_has_no_finding(batumi):
    assert Draft.of(batumi).findings == []


def test_each_fault_is_found_by_name_with_the_expected_figure(batumi):
    for name, changes, words in FAULTS:
        texts = [each.text for each in draft_with(batumi, changes).findings if each.name == name]
        assert any(words in text for text in texts), (name, texts)
    tested_below = {"no-limit", "background-below-agency", "unfinished-row"}  # or in test_short_way
    with_shares = {  # in test_cases.py, test_reservations.py and test_surroundings.py
        *("concentration-mismatch", "efficiency-above-design", "unlikely-efficiency", "pieces"),
        *("unlikely-climate", "fine-dust", "fuel-without-emission", "like-stacks", "zone-outline"),
        *("low-background", "resort-not-marked", "trapped-twice", "promised-devices"),
        *("construction-with-plan-in-force", "wrong-municipality", "uncertain-route"),
        "unbuilt-stack",  # in test_cuts.py
        *("steep-ground", "building-near-stack", "unknown-exclusion", "population-on-the-map"),
    }
    tested = {name for name, *_ in FAULTS} | tested_below | with_shares
    assert {name for name, *_ in CHECKS} <= tested


def test_the_far_end_of_a_line_is_checked_too(rustavi):
    line = {"number": "e-3", "kind": "line", "height_m": 2, "x": 0, "y": 0, "y2": 0}
    square = [{"x": x, "y": y} for x, y in ((-90, -90), (90, -90), (90, 90), (-90, 90))]
    for x2, words in ((300, "e-3 lies 210 m from its site"), (30_000, "over 20 km")):
        changes = {"layout.sources[2]": line | {"x2": x2}, "layout.boundary": square}
        found = {each.problem.place: each.text for each in draft_with(rustavi, changes).findings}
        assert words in found["layout.sources[2].x2"]


def test_a_flow_within_five_per_cent_passes(batumi):
    assert draft_with(batumi, {"layout.sources[0].flow_m3s": 5.85}).findings == []


def test_a_substance_with_no_limit_is_a_warning(batumi):
    Substance.objects.filter(code="0143").update(tlvc_single=None, tlvc_daily=None)
    assert [(each.name, each.is_error) for each in Draft.of(batumi).findings] == [
        ("no-limit", False)
    ]


def test_the_letter_comes_before_the_figure_on_file_and_that_before_the_table(batumi):
    for code in ("0301", "0330"):
        town = batumi.facility.municipality
        AgencyBackground.objects.create(
            municipality=town, substance_id=code, mg_m3=0.07, letter="1"
        )
    letter = {"background.letter": "2", "background.figures": [{"code": "0301", "mg_m3": 0.06}]}
    draft = draft_with(batumi, letter)
    backgrounds = {each.code: each.background for each in draft.site.substances}
    assert [backgrounds[code] for code in ("0301", "0330", "0337")] == [0.06, 0.07, None]
    assert [each.name for each in draft.findings] == ["background-below-agency"]


@pytest.mark.parametrize(
    ("system", "origin", "stack"),
    [
        # On the central meridian, where 0.001° of latitude at 41.6° is 111.02 m of grid.
        ("geographic", (45, 41.6), (45, 41.601)),
        ("utm38", (500_000, 4_605_000), (500_000, 4_605_111.02)),
    ],
)
def test_world_coordinates_become_local_metres(rustavi, system, origin, stack):
    changes = {
        "enterprise.position_system": system,
        "enterprise.position_x": origin[0],
        "enterprise.position_y": origin[1],
        "layout.system": system,
        "layout.boundary": [],
        "layout.receptors": [],
    }
    for row in range(3):
        changes |= {f"layout.sources[{row}].x": stack[0], f"layout.sources[{row}].y": stack[1]}
    source = draft_with(rustavi, changes).site.sources[0]
    assert (source.x, source.y) == pytest.approx((0, 111.02), abs=0.02)
    swapped = changes | {"layout.sources[0].x": stack[1], "layout.sources[0].y": stack[0]}
    assert any("look swapped" in error.text for error in draft_with(rustavi, swapped).errors)


def test_each_finding_links_to_something_on_its_page(cast, batumi):
    def spoil(data):
        for name, changes, _words in FAULTS:
            if name in (
                "flow-mismatch",
                "no-basis",
                "wind-rose-sum",
                "method-fails",
                "no-settlement",
            ):
                for path, value in changes.items():
                    put(data, path, value)

    plan, browser = edit(batumi, spoil), pages(cast.operator)
    findings = Draft.of(plan).findings
    assert len(findings) >= 5
    for finding in findings:
        address, anchor = (
            f"/plans/{plan.pk}/{finding.section}/",
            anchor_of(finding.place_in_section),
        )
        assert f'href="{address}#{anchor}"' in browser.get(f"/plans/{plan.pk}/").text
        assert f'id="{anchor}"' in browser.get(address).text
