"""Speed, accuracy and memory of the dispersion engine. docs/performance.md gives the method.

Run `python -m tests.benchmarks.dispersion [SECTION...]`. It exits 1 if a goal is missed.
"""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from calculations.dispersion.engine import calculate
from calculations.dispersion.geometry import node_points
from calculations.dispersion.kernel.lanes import LANES
from calculations.dispersion.search import FIELD_TOLERANCE, Search
from calculations.dispersion.site import Site
from calculations.records import parse
from tests.benchmarks.dispersion_accuracy import lattice_shortfall, line_shortfall, shortfalls
from tests.benchmarks.dispersion_baselines import MULTIPLY_ADDS_A_ROUND, multiply_add, numpy_sweep
from tests.benchmarks.dispersion_sites import EXTENDED_KINDS, POINT_KINDS, works
from tests.benchmarks.sections import chosen_sections

SEEDS = 20
LARGEST_RUN = """
import json, resource, sys
from calculations.dispersion.engine import calculate
from calculations.dispersion.site import read_site
json.dumps(calculate(read_site(sys.stdin.read()), threads=2).model_dump(mode="json"))
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def seconds(*jobs, clock=time.process_time, repeats=3):
    """The best time of each job. They take turns, so that a busy spell slows them alike."""
    best = np.full(len(jobs), np.inf)
    for _ in range(repeats):
        for number, job in enumerate(jobs):
            start = clock()
            job()
            best[number] = min(best[number], clock() - start)
    return best


def run_of(data, threads=1):
    site = parse(Site, data)
    return lambda: calculate(site, threads=threads)


def at_least(label, value, goal):
    return f"{label}: {value:,.2f} (goal: at least {goal:,})", value >= goal


def at_most(label, value, goal):
    return f"{label}: {value:,.3f} (goal: at most {goal:,})", value <= goal


def speed():
    data = works(300, 401)
    grid = parse(Site, data).grid
    sample = node_points(grid, np.random.default_rng(0).choice(grid.nodes, 60, replace=False))
    sweeps = [lambda size=size: numpy_sweep(data, sample, size) for size in (20, 30, 60)]
    one, two, *plain = seconds(run_of(data), run_of(data, 2), *sweeps, clock=time.perf_counter)
    baseline = min(plain) / len(sample) * grid.nodes
    yield f"NumPy {baseline:,.0f} s; one core {one:.2f} s; two cores {two:.2f} s", True
    yield at_least("Two cores against NumPy", baseline / two, 1000)
    yield f"One core against NumPy: {baseline / one:,.0f}", True
    yield at_least("Two cores against one", one / two, 1.7)
    search = Search(parse(Site, data))
    found = search.worst(sample, [search.cm], FIELD_TOLERANCE).concentration[:, 0]
    missed = 100 * (1 - numpy_sweep(data, sample, 60) / found)
    yield f"The NumPy sweep is {missed.min():.2f}% to {missed.max():.2f}% below the engine", True


def accuracy():
    with ThreadPoolExecutor(2) as pool:
        for kind in POINT_KINDS + EXTENDED_KINDS:
            count = 12 if kind in EXTENDED_KINDS else 60
            errors = pool.map(shortfalls, [kind] * SEEDS, range(SEEDS), [count] * SEEDS)
            field, place = 100 * np.concatenate(list(errors), axis=1)
            label = f"{SEEDS} {kind} sites, {len(field)} points"
            label += (
                f" (mean {field.mean():.3f}, least {field.min():.3f}, places {place.max():.3f})"
            )
            yield at_most(f"{label}, shortfall in %", max(field.max(), place.max()), 0.5)
        cases = [(kind, seed) for kind in POINT_KINDS + EXTENDED_KINDS for seed in range(60)]
        worst = max(lattice_shortfall(*case)[0].max() for case in cases)
        yield at_most(f"{len(cases)} grids against a close search, in %", 100 * worst, 0.5)
        cases = [(kind, seed) for kind in POINT_KINDS for seed in range(3)]
        worst = max(pool.map(lambda case: line_shortfall(*case), cases))
    yield at_most(f"The 500 m line of {len(cases)} sites, shortfall in %", 100 * worst, 0.5)


def scaling():
    base, sources, nodes = seconds(
        *(run_of(works(*size)) for size in ((100, 101), (1000, 101), (100, 319)))
    )
    yield at_most("Ten times the sources", sources / base, 12)
    yield at_most("Ten times the nodes", nodes / base, 12)


def substances():
    one, ten = seconds(run_of(works(300, 151)), run_of(works(300, 151, substances=10)))
    yield at_most("Ten substances against one", ten / one, 6)


def memory():
    site = parse(Site, works(1000, 1001)).model_dump_json()
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", LARGEST_RUN], input=site, text=True))
    label = f"1,000 sources × 1,002,001 nodes in {time.perf_counter() - start:.0f} s, peak in GB"
    yield at_most(label, peak / 1e9, 1)


def peak():
    site = parse(Site, works(300, 151))
    search, points = Search(site), node_points(site.grid, np.arange(site.grid.nodes))
    rounds = 10**8
    multiply_add(1, 0.5)
    kernel, units = seconds(
        lambda: search.worst(points, [search.cm], FIELD_TOLERANCE),
        lambda: multiply_add(rounds, 0.5),
    )
    plumes = search.tally.sum() / 3 * LANES
    rate, most = plumes / kernel, rounds * MULTIPLY_ADDS_A_ROUND * LANES / units
    yield f"{plumes / len(points) / 300:.0f} plumes for each source and node", True
    yield f"{rate / 1e6:,.0f} million plumes a second on one core", True
    yield f"Peak {most / 1e9:.0f} billion multiply-adds a second: {most / rate:.0f} a plume", True


def shapes():
    def with_shape(**shape):
        data = works(30, 101)
        for source in data["sources"]:
            source |= {"x2": source["x"] + 100, "y2": source["y"], **shape}
        return run_of(data)

    points, lines, areas = seconds(
        run_of(works(30, 101)), with_shape(kind="line"), with_shape(kind="area", width_m=50)
    )
    yield f"30 lines of 100 m against 30 stacks: {lines / points:.1f}", True
    yield f"30 areas of 100 m × 50 m against 30 stacks: {areas / points:.1f}", True


SECTIONS = {
    each.__name__: each for each in (speed, accuracy, scaling, substances, memory, peak, shapes)
}


def main():
    names = chosen_sections(SECTIONS, __doc__)
    run_of(works(1, 2))()  # compiles the kernel, or loads it
    all_met = True
    for name in names:
        print(name)
        for line, met in SECTIONS[name]():
            print(f"  {line}{'' if met else '  MISSED'}", flush=True)
            all_met &= met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
