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


def main():
    """Inside an installation: the median processor time of a look-up in the middle of a town."""
    from portal.ground.lookups import places_near

    def seconds(town):
        west, south = town_corner(town)
        started = time.process_time()
        assert len(places_near(west + 0.015, south + 0.011, 500)) > 1000
        return time.process_time() - started

    return statistics.median(seconds(town) for town in list(range(10)) * 3)


def run_ratio():
    from calculations.dispersion.engine import calculate
    from calculations.dispersion.site import Site
    from calculations.records import parse
    from tests.benchmarks.dispersion_sites import site_of

    dice = np.random.default_rng(1)
    codes = [f"s{n}" for n in range(5)]
    outlet = {"diameter_m": 0.6, "speed_ms": 9, "temperature_c": 90}
    sources = [
        {
            "x": x,
            "y": y,
            "height_m": 8 + n,
            "emissions": [{"code": c, "g_s": dice.uniform(0.01, 0.1)} for c in codes],
        }
        | outlet
        for n, (x, y) in enumerate(dice.uniform(-80, 80, (30, 2)).tolist())
    ]
    grid = {"x_min": -640, "x_max": 640, "y_min": -640, "y_max": 640, "step_m": 10}
    bare = site_of(sources, codes=codes) | {"grid": grid}
    axis = np.linspace(-580, 580, 103)
    corners = [(x, y) for x in axis.tolist() for y in axis.tolist() if max(abs(x), abs(y)) > 110][
        :10_000
    ]
    parts = [[(x, y), (x + 7, y), (x + 7, y + 7), (x, y + 7)] for x, y in corners]

    def seconds(data):
        started = time.process_time()
        calculate(parse(Site, data))
        return time.process_time() - started

    built_up = bare | {"zones": [{"id": "town", "parts": parts}]}
    alone, among = (min(seconds(data) for _again in range(3)) for data in (bare, built_up))
    print(
        f"30 stacks × 5 substances: {alone:.2f} s, and {among:.2f} s among {len(parts):,} buildings"
    )
    return among / alone


def benchmark():
    seconds = {}
    for buildings in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as name:
            write_country(path := Path(name) / "country.osm.pbf", buildings)
            env, started = clean_environment(Path(name) / "data"), time.perf_counter()
            subprocess.run([TLVE, "ground", "load", path], env=env, check=True, capture_output=True)
            loading = time.perf_counter() - started
            seconds[buildings] = run_module("tests.benchmarks.ground", env)
        memory_gb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        print(
            f"{buildings:,} buildings: loaded in {loading:.0f} s and {memory_gb:.2f} GB; "
            f"a look-up takes {1000 * seconds[buildings]:.0f} ms"
        )
    look_up, run = seconds[1_000_000] / seconds[100_000], run_ratio()
    print(
        f"Ratios: look-up {look_up:.2f} (goal {MOST_LOOK_UP_RATIO}), "
        f"run {run:.2f} (goal {MOST_RUN_RATIO})"
    )
    return memory_gb < MOST_MEMORY_GB and look_up <= MOST_LOOK_UP_RATIO and run <= MOST_RUN_RATIO


if __name__ == "__main__":
    sys.exit(not benchmark())
