import pytest

from approvals.demo.building import fugitive
from portal.plans.coordinates import Frame
from tests.acting import edit
from tests.portal.odour.conftest import TOWER


def figures(row):
    found = (row[key] for key in ("limit", "measured", "cut_pct"))
    return [None if each is None else pytest.approx(each, rel=1e-3) for each in found]


def test_each_outlet_has_its_limit_before_anything_is_measured(cannery):
    tall, low = cannery.assess()["rows"]
    assert (figures(tall), figures(low)) == ([247_166, None, None], [21.584, None, None])
    assert (tall["building"], tall["passes"]) == ("Tower", None)
    assert (tall["outcome"]["indicative"], low["outcome"]["indicative"]) == (True, False)


def test_each_measurement_has_the_cut_or_the_height_that_would_meet_its_limit(cannery):
    sample = cannery.sample
    air = [
        sample("index", 30, source="e-1"),
        sample("ammonia", 5000, source="e-1"),
        sample("index", 25, source="e-2"),
        sample("ammonia", 4),
    ]
    water = [sample("methyl-mercaptan", 0.005, name="Drain", outflow_m3_s=0.1)]
    tall, ammonia, low, boundary, drain = cannery.assess(air=air, water=water)["rows"]
    assert figures(tall) == [247_166, 284_375, 13.085]  # 60·1000·5·273/288
    # Out of the wake He = 2·Ho − 75, and F peaks where σz = 0.7165·He. At 47.3 m that is 131.6 m
    # downwind: F = 0.3775/(3.14·6.95·14.04), so qt = 289,700. At 47.2 m it is 284,000.
    assert tall["height_needed_m"] == 47.3
    assert figures(ammonia) == [70.97, 85.3125, 16.81]
    assert ammonia["height_needed_m"] == 22.5  # √(85.3125/0.108) − 5.635
    assert figures(low) == [21.584, 25, 54.46]
    assert low["height_needed_m"] == 11.9  # √(10^1.5/0.1)/1.5
    assert figures(boundary) == [1, 4, 75]
    assert (figures(drain), drain["passes"]) == ([0.0068, 0.005, None], True)  # 3.4·0.002


@pytest.mark.parametrize(("index", "height_m"), [(27.5, 15), (30, 47.7)])
def test_a_low_outlet_that_no_low_height_would_save_is_raised_past_15_m(cannery, index, height_m):
    """Just under 15 m the limit is 10 + 10·log₁₀(0.1·22.35²) = 26.99.

    At 333 K the flow is 0.7854·8·273/333 = 5.151 Nm³/s, so the indices are 173,800 and 309,100
    Nm³/min. The wake allows 247,166. Above it qt = 289,700·(He/19.6)^1.948, so He ≥ 20.26 m.
    """
    row = cannery.assess(air=[cannery.sample("index", index, source="e-2")])["rows"][1]
    assert (row["height_needed_m"], row["outcome"]["indicative"]) == (height_m, True)


def test_where_no_formula_applies_there_is_a_statement_and_no_number(cannery):
    def reshape(data):
        data["layout"]["sources"][0] |= {"height_m": 1, "speed_ms": 1, "temperature_c": 10}
        data["layout"]["sources"][1]["speed_ms"] = 300
        data["layout"]["sources"].append(fugitive(3, "Yard", 2, 0, 10, 20, 10, 5))

    edit(cannery.plan, reshape)
    cases = {
        ("e-1", "methyl-mercaptan"): "Art. 3 does not apply to this substance: Methyl mercaptan.",
        ("e-1", "ammonia"): "below a corrected height of 5 m",
        ("e-1", "toluene"): "The municipality has no standard for this.",
        ("e-2", "ammonia"): "Exit speed: Must be at most 200",
        ("e-3", "index"): "apply to a single outlet",
        ("e-4", "index"): "The plan has no emission source e-4.",
        ("Drain", "ammonia"): "Art. 4 does not apply to this substance: Ammonia.",
    }
    air = [cannery.sample(subject, 20, source=place) for place, subject in list(cases)[:-1]]
    water = [cannery.sample("ammonia", 1, name="Drain", outflow_m3_s=1)]
    rows = {(r["place"], r["subject"]): r for r in cannery.assess(air=air, water=water)["rows"]}
    for key, expected in cases.items():
        assert expected in rows[key]["statement"]
        assert (rows[key]["limit"], rows[key]["passes"]) == (None, None)


def test_only_a_near_building_on_the_site_governs(cannery):
    """With none, Hb is 10 m for an outlet from 6.7 m, so I = 10 + 10·log₁₀(0.1·100)."""
    shed = TOWER | {"name": "Shed", "height_m": 3.9}  # 40 m from e-2, and 20 m from e-1
    report = cannery.assess(buildings=[TOWER | {"y": 46, "y2": 46}, shed])
    assert report["notes"] == ["Tower is off the site, and does not count."]
    assert [row["building"] for row in report["rows"]] == ["Shed", ""]
    assert report["rows"][1]["limit"] == pytest.approx(20)


@pytest.mark.parametrize("system", ["local", "geographic"])
def test_distances_come_from_the_layout_in_any_coordinates(cannery, system):
    frame = Frame.of(cannery.plan.content)

    def convert(data):
        layout = data["layout"] | {"system": system}
        for row in (*layout["sources"], *layout["boundary"], *data["odour"]["buildings"]):
            for x, y in (("x", "y"), ("x2", "y2")):
                if system != "local" and row.get(x) is not None:
                    row[x], row[y] = frame.to_world(row[x], row[y])
        data["layout"] = layout

    edit(cannery.plan, convert)
    inputs = cannery.assess()["rows"][0]["outcome"]["inputs"]
    # The boundary runs at x = ±55 and y = ±40, and the tower ends at x = 30.
    assert (inputs["boundary_distance_m"], inputs["building_boundary_m"]) == (40, 25)


def test_an_odd_layout_gets_words_and_no_fault(cannery):
    crossed = [{"x": x, "y": y} for x, y in ((-55, -40), (55, 40), (55, -40), (-55, 40))]
    for boundary in ([], crossed, crossed[:1] * 3):
        edit(cannery.plan, lambda data, corners=boundary: data["layout"].update(boundary=corners))
        assert cannery.assess()["rows"][0]["outcome"]["inputs"]["boundary_distance_m"] == 0
    edit(cannery.plan, lambda data: data["layout"].update(system="geographic"))
    report = cannery.assess(buildings=[TOWER | {"y": 5000}])
    assert "Check the facility's position" in report["rows"][0]["statement"]


def test_an_fmax_from_elsewhere_replaces_the_unconfirmed_one(cannery):
    tall = cannery.assess(tall_outlets=[{"source": "e-1", "fmax_s_m3": 0.001}])["rows"][0]
    assert (tall["limit"], tall["outcome"]["indicative"]) == (pytest.approx(356_986, abs=1), False)
