"""The site reader names the field and the cause of every fault."""

import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.dispersion.engine import calculate
from calculations.dispersion.site import Grid, Site, read_site
from calculations.messages import InputError
from calculations.records import parse
from tests.benchmarks.dispersion_sites import works
from tests.calculations.dispersion.sites import BOILER_HOUSE, boiler_house


def changed(path, value):
    data = inner = boiler_house()
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        inner = inner[step]
    inner[last] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("sources.0.height_m", True, "sources[0].height_m: Source e-1: Must be a number"),
        ("sources.0.height_m", "35", "sources[0].height_m: Source e-1: Must be a number"),
        ("sources.0.height_m", float("nan"), "sources[0].height_m: Source e-1: Must be a number"),
        ("sources.0.hieght_m", 35, "sources[0].hieght_m: Source e-1: This key is unknown"),
        (
            "sources.0.emissions.1.g_s",
            -1,
            "sources[0].emissions[1].g_s: Source e-1: Must be at least",
        ),
        ("sources.0.emissions.1.code", "9", "emissions[1].code: Source e-1: 9 is not among"),
        (
            "sources.0.emissions.2.code",
            "0330",
            "emissions[2].code: Source e-1: 0330 is listed twice",
        ),
        ("sources.0.speed_ms", None, "sources[0].speed_ms: Source e-1: An outlet needs"),
        ("sources.0.diameter_m", None, "sources[0].diameter_m: Source e-1: An exit speed needs"),
        ("sources.0.outlet_width_m", 1, "sources[0].outlet_length_m: Source e-1: A rectangular"),
        ("sources.0.kind", "area", "sources[0].width_m: Source e-1: A source of kind area needs"),
        ("sources.0.x2", 1, "sources[0].x2: Source e-1: A source of kind point cannot"),
        ("groups.0.members.1", "9", "groups[0].members[1]: 9 is not among"),
        ("groups.0.code", "0330", "groups[0].code: 0330 is already"),
        ("substances.0.tlvc_single", 0, "substances[0].tlvc_single: Must be at least"),
        ("protected_area", "no", "protected_area: Must be true or false"),
        ("receptors.0.y", 4_615_000, "receptors[0].x: school lies 4,615 km from source e-1"),
        ("boundary", [[0, 0], [9, 9], [9, 0], [0, 9]], "boundary: The outline crosses itself"),
        ("boundary", [[600, 0], [700, 0], [700, 9]], "sources[0].x: Source e-1 lies 600 m outside"),
        ("grid.x_max", -2000, "grid.x_max: Must be at least x_min"),
        ("grid.step_m", 0.5, "grid.step_m: The grid has 16,008,001 nodes"),
        ("grid.step_m", 1, "grid.step_m: 4 substances and groups on 4,004,001 nodes"),
        ("sources", [{}] * 5001, "sources: There are 5,001 entries"),
    ],
)
def test_fault_is_named(path, value, expected):
    with pytest.raises(InputError) as raised:
        read_site(json.dumps(changed(path, value)))
    assert expected in str(raised.value)


def test_work_is_limited_well_above_a_large_smelter():
    assert parse(Site, works(1000, 1001)).grid.nodes == 1001**2
    with pytest.raises(InputError, match="times the largest allowed"):
        parse(Site, works(3000, 2001))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(encoding):
    assert read_site(BOILER_HOUSE.read_text().encode(encoding)).sources[0].height_m == 35


def test_site_survives_its_own_json():
    site = parse(Site, boiler_house())
    assert read_site(site.model_dump_json()) == site


def test_grid_keeps_its_far_edge_despite_rounding():
    assert Grid(x_min=0, x_max=0.3, y_min=0, y_max=0.35, step_m=0.1).nodes == 16


SOURCE_KEYS = ("id", "kind", "x", "height_m", "diameter_m", "speed_ms", "temperature_c", "count")
PATHS = [f"sources.0.{key}" for key in (*SOURCE_KEYS, "emissions", "emissions.0.g_s")]
PATHS += ["name", "population", "boundary", "groups", "receptors.0.x", "climate.wind_5pct_ms"]
PATHS += ["substances.0.background", "substances.0.tlvc_single", "sources.0", "sources"]
VALUES = st.floats(0, 60) | st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("id"), inner),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.sampled_from(PATHS), VALUES)
def test_any_value_is_refused_by_name_or_gives_a_finite_result(path, value):
    try:
        site = read_site(json.dumps(changed(path, value) | {"grid": None}))
    except InputError as error:
        places = [problem.place for problem in error.problems if problem.render()]
    else:
        json.dumps(calculate(site).model_dump(mode="json"), allow_nan=False)
        return
    assert places
    assert all(places)


def test_formats_and_tiles_do_not_load_the_compiler():
    script = "import sys; from calculations.dispersion import maps, result, site, tiles"
    loaded = subprocess.check_output([sys.executable, "-c", f"{script}; print(*sys.modules)"])
    assert b"numba" not in loaded.split()
