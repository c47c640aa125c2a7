"""What must hold of the verdict of any plan."""

import copy
import random

import pytest

from calculations.dispersion.trials import verdict_with
from calculations.records import parse
from portal.catalogue.models import Municipality
from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame
from portal.plans.draft import Draft
from portal.plans.models import Facility
from tests.cases import plan_case

SEEDS = range(12)
CODES = ("0301", "0330", "0337", "2902", "2908", "2937")
SEARCH = 0.005  # what the search may fall short by


def add_source(plan, dice):
    number = f"e-{len(plan['layout']['sources']) + 1}"
    outlet = {"height_m": dice.choice([2, 5, 12, 30]), "diameter_m": dice.uniform(0.2, 1)}
    gas = {"speed_ms": dice.uniform(1, 20), "temperature_c": dice.uniform(20, 200)}
    at = {"x": dice.uniform(-19, 19), "y": dice.uniform(-19, 19)}
    plan["layout"]["sources"].append({"number": number} | outlet | gas | at)
    add_emission(plan, dice, number)


def add_emission(plan, dice, source=None):
    releases = plan["releases"]
    number = len(releases["sources"]) + 1
    source = source or dice.choice(plan["layout"]["sources"])["number"]
    releases["sources"].append({"number": number, "name": "Unit", "source": source})
    for code in dice.sample(CODES, 3):
        rate = {"release": number, "code": code}
        releases["rates"].append(
            rate | {"g_s": 10 ** dice.uniform(-4, 1), "fine": dice.random() < 0.4}
        )
        if dice.random() < 0.3:
            releases["devices"].append(rate | {"name": "Trap", "actual_pct": dice.uniform(50, 99)})


def add_place(plan, dice):
    x, y = dice.choice([-1, 1]) * dice.uniform(30, 700), dice.uniform(-400, 400)
    name = f"Place {dice.random()}"
    if dice.random() < 0.5:
        plan["layout"]["receptors"].append({"name": name, "x": x, "y": y})
    else:
        corners = ((x, y), (x + 90, y), (x, y + 140))
        plan["layout"]["zones"] += [{"name": name, "x": a, "y": b} for a, b in corners]


def random_plan(dice):
    plan = plan_case("no-houses")
    plan["layout"] |= {"sources": [], "zones": []}
    plan["releases"] = {"sources": [], "rates": [], "devices": []}
    plan["background"]["population"] = dice.choice([5000, 30_000, 128_000])
    plan["enterprise"]["status"] = dice.choice(["operating", "construction"])
    plan["enterprise"]["settlement_distance_m"] = dice.choice([None, 150, 600])
    for add in (add_source, add_source, add_emission, add_place, add_place):
        add(plan, dice)
    return plan


@pytest.fixture
def worst(cast):
    facility = Facility(name="Works", municipality=Municipality.objects.get(name="Rustavi"), pk=0)
    return lambda plan: verdict_with(Draft(facility, parse(PlanContent, plan)).site, [])["share"]


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_anything_never_lowers_the_worst_share(worst, seed):
    dice = random.Random(seed)
    plan = random_plan(dice)
    before = worst(plan)
    for add in (add_emission, add_source, add_place, add_emission):
        add(plan, dice)
        before, least = worst(plan), before * (1 - SEARCH)
        assert before >= least, add.__name__


def split_a_release(plan, dice):
    releases, part = plan["releases"], dice.uniform(0.01, 0.99)
    releases["sources"].append(releases["sources"][0] | {"number": 99})
    for rate in [each for each in releases["rates"] if each["release"] == 1]:
        releases["rates"].append(rate | {"release": 99, "g_s": rate["g_s"] * part})
        rate["g_s"] *= 1 - part
    releases["devices"] += [d | {"release": 99} for d in releases["devices"] if d["release"] == 1]


def reorder(plan, dice):
    for rows in (
        plan["layout"]["sources"],
        plan["layout"]["receptors"],
        *plan["releases"].values(),
    ):
        dice.shuffle(rows)
    for name in ("boundary", "zones"):
        plan["layout"][name].reverse()


def change_the_system(plan, dice):
    frame, layout = Frame.of(parse(PlanContent, plan)), plan["layout"]
    layout["system"] = dice.choice(["utm37", "utm38", "geographic"])
    for row in (*layout["sources"], *layout["receptors"], *layout["boundary"], *layout["zones"]):
        row["x"], row["y"] = frame.to_world(row["x"], row["y"], layout["system"])


@pytest.mark.parametrize("seed", SEEDS)
def test_saying_the_same_in_another_way_changes_nothing(worst, seed):
    dice = random.Random(seed)
    plan = random_plan(dice)
    expected = pytest.approx(worst(plan), rel=SEARCH / 5)
    for restate in (split_a_release, reorder, change_the_system):
        restate(other := copy.deepcopy(plan), dice)
        assert worst(other) == expected, restate.__name__
