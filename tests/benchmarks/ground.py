"""Loading a country's buildings, looking up among them, and judging ten thousand of them."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium
import shapely
from osmium.osm.mutable import Node, Way

from tests.installation.deployment import clean_environment, run_module
from tests.serving import TLVE

MOST_MEMORY_GB, MOST_LOOK_UP_RATIO, MOST_RUN_RATIO = 1, 2, 1.5
TOWN = 100  # houses along each side, 25 m apart


def town_corner(number):
    return 42.5 + 0.2 * (number % 10), 41.6 + 0.1 * (number // 10)


def write_country(path, buildings):
    square = [(0, 0), (1.2e-4, 0), (1.2e-4, 9e-5), (0, 9e-5)]
    with osmium.SimpleWriter(str(path)) as writer:
        for n in range(buildings):
            west, south = town_corner(n // TOWN**2)
            x, y = west + 3e-4 * (n % TOWN), south + 2.25e-4 * (n // TOWN % TOWN)
            for k, (dx, dy) in enumerate(square, start=1):
                writer.add_node(Node(id=4 * n + k, location=(x + dx, y + dy)))
        for n in range(buildings):
            writer.add_way(
                Way(id=n + 1, nodes=[4 * n + k for k in (1, 2, 3, 4, 1)], tags={"building": "yes"})
            )


def look_up():
    """Inside an installation: the median processor time of a look-up in the middle of a town."""
    from portal.ground.lookups import places_near

    def seconds(town):
        west, south = town_corner(town)
        started = time.process_time()
        assert len(places_near(west + 0.015, south + 0.011, 500)) > 1000
        return time.process_time() - started

    return statistics.median(seconds(town) for town in list(range(10)) * 3)


def runs():
    """Inside an installation: the demo's asphalt plant from its draft to its stored result."""
    from django.contrib.auth.hashers import make_password

    from approvals.demo import batumi
    from approvals.demo.building import add_plan
    from approvals.demo.cast import add_cast
    from portal.ground.actions import load
    from portal.ground.sketching import write_osm
    from portal.ground.tiling import Plane
    from portal.plans.draft import Draft
    from portal.runs.actions import calculate_now

    operator = add_cast(make_password(None))["operator"]
    position = batumi.PLAN["enterprise"]
    plane = Plane.around(position["position_x"], position["position_y"])
    axis = np.arange(-600, 600, 9.5).tolist()
    corners = [(x, y) for x in axis for y in axis if 140 < np.hypot(x, y) < 555][:10_000]
    houses = shapely.transform(
        [shapely.box(x, y, x + 7, y + 7) for x, y in corners], plane.to_degrees
    )

    def seconds(with_houses):
        if with_houses:
            load([path])  # afresh, so that nothing is cached
        plan, started = add_plan(operator, "Works", "Batumi", batumi.PLAN), time.process_time()
        assert Draft.of(plan).can_be_calculated  # as the plan's page does, which reads the map
        read = time.process_time()
        calculate_now(operator, plan)
        return time.process_time() - read, read - started

    with tempfile.TemporaryDirectory() as name:
        write_osm(
            path := Path(name) / "town.osm.pbf", [(each, {"building": "yes"}) for each in houses]
        )
        return len(houses), *(min(seconds(each) for _again in range(3)) for each in (False, True))


def main(part):
    return {"look_up": look_up, "runs": runs}[part]()


def run_ratio():
    with tempfile.TemporaryDirectory() as name:
        env = clean_environment(Path(name) / "data")
        subprocess.run([TLVE, "migrate"], env=env, check=True, capture_output=True)
        houses, (alone, _none), (among, reading) = run_module(
            "tests.benchmarks.ground", env, "runs"
        )
    print(f"The asphalt plant's run: {alone:.2f} s, and {among:.2f} s among {houses:,} buildings")
    print(f"Reading them from the map, once for a plan: {reading:.2f} s")
    return among / alone


def benchmark():
    seconds = {}
    for buildings in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as name:
            write_country(path := Path(name) / "country.osm.pbf", buildings)
            env, started = clean_environment(Path(name) / "data"), time.perf_counter()
            subprocess.run([TLVE, "ground", "load", path], env=env, check=True, capture_output=True)
            loading = time.perf_counter() - started
            seconds[buildings] = run_module("tests.benchmarks.ground", env, "look_up")
        memory_gb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        print(
            f"{buildings:,} buildings: loaded in {loading:.0f} s and {memory_gb:.2f} GB; "
            f"a look-up takes {1000 * seconds[buildings]:.0f} ms"
        )
    finding, run = seconds[1_000_000] / seconds[100_000], run_ratio()
    print(
        f"Ratios: look-up {finding:.2f} (goal {MOST_LOOK_UP_RATIO}), "
        f"run {run:.2f} (goal {MOST_RUN_RATIO})"
    )
    return memory_gb < MOST_MEMORY_GB and finding <= MOST_LOOK_UP_RATIO and run <= MOST_RUN_RATIO


if __name__ == "__main__":
    sys.exit(not benchmark())
