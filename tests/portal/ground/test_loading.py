import json
import subprocess

import numpy as np
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

from calculations.messages import InputError
from portal.ground import actions, lookups
from portal.ground.borders import whereabouts
from portal.ground.models import Dataset
from portal.ground.terrain import terrain_around
from portal.ground.tiling import Plane
from tests.acting import api
from tests.ground import RUSTAVI, helsinki_at, house, load_slope, load_things
from tests.installation.deployment import clean_environment
from tests.serving import TLVE


def near(radius_m=500):
    return [(each.kind, round(each.distance_m)) for each in lookups.places_near(*RUSTAVI, radius_m)]


def test_tags_decide_what_is_a_sensitive_place(cast, tmp_path):
    load_things(
        tmp_path,
        house(30, 0, building="industrial"),
        house(50, 0, man_made="works"),
        house(100, 0),
        house(150, 0, building="apartments"),
        house(200, 0, amenity="school"),
        (shapely.Point(0, 250), {"amenity": "cafe"}),
        (shapely.box(-2500, -900, -300, 900), {"landuse": "residential"}),  # over several tiles
        (shapely.Point(0, -350), {"railway": "station"}),
        house(600, 0),
    )
    homes = [("settlement", 100), ("settlement", 150)]
    assert near() == [
        *homes,
        ("school", 200),
        ("catering", 250),
        ("settlement", 300),
        ("railway", 350),
    ]


def test_a_failed_load_leaves_the_old_data_and_a_good_one_replaces_it(cast, tmp_path):
    load_things(tmp_path, house(100, 0))
    load_slope(tmp_path, lambda x, y: 0 * x)
    whole = helsinki_at(tmp_path / "town.osm.pbf").read_bytes()
    faulty = {
        "cut.osm.pbf": whole[:300_000],
        "a.osm": b"<osm",
        "b.osm": b'<osm version="0.6"/>',
        "c.tif": b"II*",
        "d.txt": b"",
    }
    for name, content in faulty.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(InputError, match=name):
            actions.load([tmp_path / "heights.tif", tmp_path / name])
    assert (near(), Dataset.objects.count()) == ([("settlement", 100)], 2)

    seen = []
    actions.load([tmp_path / "town.osm.pbf"], lambda what, count: seen.append(near(110)))
    assert seen[-1] == [("settlement", 100)] != near(110)
    for _again in range(2):
        load_things(tmp_path, house(70, 0))
    assert (near(), Dataset.objects.filter(kind="map").count()) == ([("settlement", 70)], 2)
    assert lookups.current("heights") is not None


@pytest.mark.parametrize("sign", ["", "-"])
def test_xml_from_an_editor_loads_in_any_order(cast, tmp_path, sign):
    corners = Plane.around(*RUSTAVI).to_degrees(np.array([(90, -5), (99, -5), (99, 5), (90, 5)]))
    nodes = (
        f'<node id="{sign}{9 - n}" lon="{x:.7f}" lat="{y:.7f}"/>'
        for n, (x, y) in enumerate(corners)
    )
    refs = "".join(f'<nd ref="{sign}{n}"/>' for n in (9, 8, 7, 6, 9))
    way = f'<way id="{sign}1">{refs}<tag k="building" v="house"/></way>'
    (tmp_path / "edit.osm").write_text(f'<osm version="0.6">{way}{"".join(nodes)}</osm>')
    actions.load([tmp_path / "edit.osm"])
    assert near() == [("settlement", 90)]


def test_real_data_is_found_searched_and_drawn(cast, tmp_path):
    counts = actions.load([helsinki_at(tmp_path / "town.osm.pbf")])
    assert counts["buildings"] > 400
    assert {"settlement", "catering", "railway", "park"} <= {kind for kind, _metres in near()}
    assert "OpenStreetMap" in lookups.current("map").credit
    [found] = api().get("/api/v1/ground/names/?q=ATENEUM").json()[:1]
    assert (found["longitude"], found["latitude"]) == pytest.approx(RUSTAVI, abs=0.003)
    box = {"west": 45.02, "south": 41.533, "east": 45.032, "north": 41.543}
    drawn = api().get("/api/v1/ground/map/", box).json()
    assert len(drawn["areas"][-1]["rings"]) > 200
    assert "Mannerheimintie" in [label["text"] for label in drawn["labels"]]
    world = api().get("/api/v1/ground/map/", {"west": -180, "south": -90, "east": 180, "north": 90})
    assert not any(area["rings"] for area in world.json()["areas"])


def test_with_no_map_a_search_finds_the_municipal_seats(cast):
    assert [each["name"] for each in api().get("/api/v1/ground/names/?q=ქობულ").json()] == [
        "Kobuleti"
    ]


def drop(radius_m=2000):
    return terrain_around(lookups.current("heights").pk, Plane.around(*RUSTAVI), radius_m)


@pytest.mark.parametrize("seed", range(4))
def test_a_plane_falls_by_its_slope_in_any_direction(cast, tmp_path, seed):
    dice = np.random.default_rng(seed)
    slope, angle = dice.uniform(0.01, 0.3), dice.uniform(0, 2 * np.pi)
    load_slope(tmp_path, lambda x, y: 1500 + slope * (x * np.cos(angle) + y * np.sin(angle)))
    assert (drop().drop_m_per_km, drop().covered) == (
        pytest.approx(1000 * slope, rel=0.02, abs=0.3),
        1,
    )


def test_a_hill_counts_only_within_the_radius(cast, tmp_path):
    load_slope(tmp_path, lambda x, y: np.clip(x - 2300, 0, 400) / 4, reach_m=4000)
    assert (drop().drop_m_per_km, drop(3000).drop_m_per_km) == (0, pytest.approx(100, abs=1))


def test_a_gap_in_the_heights_is_no_cliff(cast, tmp_path):
    heights = np.full((300, 300), 400, "int16")
    heights[:, :150] = -32768  # as SRTM marks it, here without saying so
    corner = from_origin(RUSTAVI[0] - 0.045, RUSTAVI[1] + 0.045, 0.0003, 0.0003)
    size = {"width": 300, "height": 300, "count": 1, "dtype": "int16"}
    with rasterio.open(tmp_path / "a.tif", "w", crs="EPSG:4326", transform=corner, **size) as file:
        file.write(heights, 1)
    actions.load([tmp_path / "a.tif"])
    assert (drop().drop_m_per_km, drop().covered) == (0, pytest.approx(0.5, abs=0.05))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ქობულეთის მუნიციპალიტეტი", "Kobuleti"),
        ("ხულოს მუნიციპალიტეტი", "Khulo"),
        ("Keda Municipality", "Keda"),
        ("ქედის მუნიციპალიტეტი", "Keda"),
    ],
)
def test_a_border_is_matched_to_the_catalogue(cast, tmp_path, name, expected):
    tags = {"boundary": "administrative", "admin_level": "6", "name": name}
    load_things(tmp_path, (shapely.Point(0, 0).buffer(3000), tags))
    where = whereabouts(*RUSTAVI)
    assert (where.municipality.name, where.region) == (expected, "ajara")


def test_the_commands_load_and_answer(tmp_path):
    def tlve(*arguments):
        command = [TLVE, "ground", *map(str, arguments)]
        return subprocess.run(
            command, env=clean_environment(tmp_path / "data"), capture_output=True, text=True
        )

    assert tlve("load", helsinki_at(tmp_path / "town.osm.pbf", (41.79, 41.81))).returncode == 0
    refused = tlve("load", tmp_path / "absent.osm")
    assert (refused.returncode, "absent.osm: There is no such file" in refused.stderr) == (2, True)
    found = json.loads(tlve("near", 41.79, 41.81, "--radius", 150, "--json").stdout)
    distances = [place["distance_m"] for place in found.pop("places")]
    assert found == {"region": "ajara", "municipality": None, "drop_m_per_km": None}
    assert distances == sorted(distances) != []
