"""Plans that once passed with no warning. The shares come from a separate implementation."""

import pytest

from calculations.dispersion.engine import calculate
from portal.plans.draft import Draft
from tests.cases import add_case


def judged(cast, name, change=None):
    draft = Draft.of(add_case(cast.operator, name, change))
    return draft, calculate(draft.site.model_copy(update={"grid": None}))


def highest(result):
    return max(verdict.share for verdict in result.verdicts)


def share(value):
    return pytest.approx(value, rel=0.005)


@pytest.mark.parametrize(
    ("name", "expected"), [("mixed-settling", 1.467), ("near-houses", 4.02), ("grain-dust", 1.048)]
)
def test_a_plan_that_exceeds_says_so(cast, name, expected):
    _draft, result = judged(cast, name)
    assert (result.complies, highest(result)) == (False, share(expected))


def test_ground_over_the_limit_is_shown_though_the_plan_complies(cast):
    _draft, result = judged(cast, "no-houses")
    [excess] = result.excess
    assert (result.complies, highest(result)) == (True, share(0.762))
    assert excess.share >= 4.9
    assert [(row.distance_m, row.decides) for row in result.receptors] == [(501, False)]


def test_two_dusts_warn_together_and_the_ministry_can_make_that_binding(cast, settings):
    _draft, result = judged(cast, "two-dusts")
    assert (result.complies, result.advisories[0].share) == (True, share(1.936))
    assert any("together reach 1.93" in warning for warning in result.warnings)
    settings.TOTAL_DUST = True
    _draft, result = judged(cast, "two-dusts")
    assert (result.complies, highest(result)) == (False, share(1.936))


def test_a_group_carries_the_background_of_what_the_plant_does_not_emit(cast, settings):
    def in_a_town(plan):
        plan["background"]["population"] = 128_000
        plan["enterprise"]["settlement_distance_m"] = 600

    # 0.762 of its own; 6010's background is 0.03/0.2 + 0.05/0.5 + 1.5/5, less 0.4 of that (5.3).
    expected = share(0.762 + 0.55 - 0.4 * 0.762)
    _draft, result = judged(cast, "no-houses", in_a_town)
    assert result.complies
    assert {each.code: each.share for each in result.advisories}["6010"] == expected
    assert any("background of 0330 + 0337" in warning for warning in result.warnings)
    settings.FULL_GROUP_BACKGROUND = True
    _draft, result = judged(cast, "no-houses", in_a_town)
    assert (result.complies, highest(result)) == (False, expected)


@pytest.mark.parametrize(
    ("name", "check", "says", "filed", "cautious"),
    [
        ("filter-outlet", "concentration-mismatch", "2.011 g/s", 0.026, 2.558),
        ("efficiency", "efficiency-above-design", "design's 85", 0.255, 3.608),
        ("calm-wind", "unlikely-climate", "1.5 m/s", 0.085, 1.776),
        ("cold-summer", "unlikely-climate", "30.5 °C", 0.800, 1.273),
        ("kelvin", "likely-wrong-unit", "kelvins? That would be 135 °C", 0.841, 1.184),
        ("fine-rock", "fine-dust", "F = 3", 0.894, 1.500),
    ],
)
def test_a_doubtful_figure_comes_with_its_cautious_share(cast, name, check, says, filed, cautious):
    draft, result = judged(cast, name)
    [finding], [doubt] = draft.findings, result.doubts
    assert (finding.name, doubt.name) == (check, check)
    assert says in finding.text
    assert highest(result) == pytest.approx(filed, abs=0.003)
    assert (doubt.share, doubt.complies) == (share(cautious), False)


def test_a_fuel_must_show_in_the_emissions(cast):
    draft, result = judged(cast, "coal")
    sulphur, ash = (finding.text for finding in draft.findings)
    assert "450 t of sulphur dioxide" in sulphur  # 9,000 t × 2.5% × 64/32
    assert "450 t of ash" in ash  # 9,000 t × 25% × a fifth
    assert [doubt.complies for doubt in result.doubts] == [False] * 3


def setting(path, value):
    def change(plan):
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        for step in steps:
            plan = plan[step]
        plan[last] = plan[last] | value if isinstance(value, dict) else value

    return change


def device(code="2902", **values):
    return {
        "release": 1,
        "code": code,
        "name": "Filter",
        "design_pct": 99,
        "actual_pct": 90,
    } | values


STACK = "layout.sources.0"
WIDE = [{"x": x, "y": y} for x, y in ((-900, -900), (900, -900), (900, 900), (-900, 900))]
# Each is laid over `two-dusts`, whose share is 0.968. A figure is the cautious share by hand.
SLIPS = [
    ("releases.sources.0.count", 3, "pieces", 3 * 0.968),
    (f"{STACK}.count", 4, "like-stacks", 4 * 0.968),
    (STACK, {"count": 2, "speed_ms": None, "flow_m3s": 2.0106}, "like-stacks", 0.968),
    (f"{STACK}.temperature_c", 333.15, "likely-wrong-unit", 0.968),
    (f"{STACK}.height_m", 80, "likely-wrong-unit", 0.968),
    (f"{STACK}.diameter_m", 4, "likely-wrong-unit", 0.968),
    (f"{STACK}.diameter_m", 40, "likely-wrong-unit", 0.968),
    (f"{STACK}.speed_ms", 80, "likely-wrong-unit", 0.968),
    ("background.population", 128, "likely-wrong-unit", 1.048),
    ("enterprise.address", "2 Spring Road, Borjomi", "resort-not-marked", 0.968),
    ("layout.receptors.0.name", "სანატორიუმი", "resort-not-marked", 0.968),
    ("layout.boundary", WIDE, "wide-boundary", 0.968),
    ("releases.devices", [device(name="Cyclone", actual_pct=99)], "unlikely-efficiency", 0.968),
    ("releases.devices", [device(), device()], "unlikely-efficiency", 0.968),
    ("releases.devices", [device(design_pct=None, actual_pct=99)], "unlikely-efficiency", 0.968),
    ("releases.devices", [device(name="Proposed filter")], "unlikely-efficiency", 0.968),
    ("releases.devices", [device(inlet_g_m3=100)], "concentration-mismatch", None),
    (
        "background",
        {"population": 128_000, "letter": "A", "figures": [{"code": "2902", "mg_m3": 0.02}]},
        "low-background",
        1.048,
    ),
]


@pytest.mark.parametrize(("path", "value", "check", "cautious"), SLIPS)
def test_other_slips_are_doubted(cast, path, value, check, cautious):
    draft, result = judged(cast, "two-dusts", setting(path, value))
    assert {finding.name for finding in draft.findings} == {check}
    assert result.doubts[0].share == share(cautious) if cautious else result.doubts[0].share > 1.1


def test_a_dust_device_traps_no_gas(cast):
    bags = setting("releases.devices", [device("0301", name="Bag filter")])
    _draft, result = judged(cast, "no-houses", bags)
    assert (highest(result), result.doubts[0].share) == (share(0.0762), share(0.762))


def test_a_part_load_test_is_scaled_up_and_devices_count_once(cast):
    def tested(plan):
        inputs = {"measured_g_s": 1.2, "efficiency_during_test_pct": 0, "load_pct": 50}
        rate = {"release": 1, "code": "0301", "method": "release-from-stack-test"}
        plan["workings"] = {"rates": [rate | {"inputs": inputs | {"hours_year": 2000}}]}
        plan["releases"] |= {"rates": [], "devices": [device("0301", name="Scrubber")]}

    _draft, result = judged(cast, "no-houses", tested)
    shares = {doubt.name: doubt.share for doubt in result.doubts}
    assert (shares["part-load"], shares["trapped-twice"]) == (share(0.1524), share(0.762))


@pytest.mark.parametrize("name", ["batumi", "rustavi"])
def test_an_honest_plan_stays_quiet(request, name):
    draft = Draft.of(request.getfixturevalue(name))
    result = calculate(draft.site.model_copy(update={"grid": None}))
    assert (draft.findings, result.warnings, result.complies) == ([], (), True)


def test_a_village_is_judged_at_its_worst_point(cast):
    def village(plan):
        corners = ((120, -300), (900, -300), (900, 300), (120, 300))
        plan["layout"]["zones"] = [{"name": "Village", "x": x, "y": y} for x, y in corners]
        plan["enterprise"]["settlement_distance_m"] = None

    draft, result = judged(cast, "no-houses", village)
    [row] = result.receptors
    assert (draft.findings, result.complies) == ([], False)
    assert (row.share, row.x, row.distance_m) == (share(4.02), 120, 100)  # as in `near-houses`


@pytest.mark.parametrize(
    ("corners", "says"),
    [([(0, 200), (9, 200)], "three corners"), ([(0, 90), (9, 99), (9, 90), (0, 99)], "crosses")],
)
def test_a_faulty_outline_stops_the_calculation(cast, corners, says):
    zones = [{"name": "Village", "x": x, "y": y} for x, y in corners]
    draft = Draft.of(add_case(cast.operator, "no-houses", setting("layout.zones", zones)))
    assert not draft.can_be_calculated
    assert (draft.errors[0].place, says in draft.errors[0].text) == ("layout.zones[0].name", True)
