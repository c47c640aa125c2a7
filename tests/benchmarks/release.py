"""This checkout against the released commit, side by side on one core.

Run `python -m tests.benchmarks.release [SECTION...]`. It exits 1 if a goal is missed.
The release is unpacked from git, and runs on this checkout's libraries.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.sections import chosen_sections

RELEASED = "3ac8accf41e3a0ff70a6b58b4f313844e702227c"
HERE = Path(__file__).parents[2]
PROBES = Path(__file__).with_name("release_probes.py")


def unpacked(folder):
    archive = subprocess.run(["git", "archive", RELEASED], cwd=HERE, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This needs a full clone, with the commit {RELEASED}.")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return Path(folder)


def probe(checkout, *arguments, **variables):
    outside = {name: value for name, value in os.environ.items() if name[:5] != "TLVE_"}
    with tempfile.TemporaryDirectory() as folder:
        inside = {
            "PYTHONPATH": str(checkout),
            "DJANGO_SETTINGS_MODULE": "portal.settings",
            "TLVE_DATA_DIR": f"{folder}/data",
        }
        # -P keeps this folder, whose `portal.py` would hide the package, off the path.
        command = [sys.executable, "-P", PROBES, *map(str, arguments)]
        return json.loads(
            subprocess.check_output(command, cwd=folder, env=outside | inside | variables)
        )


def faster(label, before, now, goal):
    ratio = before["seconds"] / now["seconds"]
    times = f"{before['seconds']:.2f} s, now {now['seconds']:.2f} s"
    return f"{label}: {times}: {ratio:.1f} times as fast (goal: {goal})", ratio >= goal


def document(release):
    before, now = (probe(each, "document", 100) for each in (release, HERE))
    yield faster("Signed PDF of 100 sources × 5 substances", before, now, 3)
    yield f"Its process's peak: {before['peak_mb']:.0f} MB, now {now['peak_mb']:.0f} MB", True


def largest_document(_release):
    with tempfile.TemporaryDirectory() as folder:
        probe(HERE, "largest_run", 2000, folder, TLVE_DATA_DIR=f"{folder}/data")
        now = probe(HERE, "largest_document", folder, TLVE_DATA_DIR=f"{folder}/data")
    line = f"PDF of 10,000 rates: {now['pages']} pages in {now['seconds']:.0f} s"
    yield f"{line}, peak {now['peak_mb']:.0f} MB (goal: under 1,000)", now["peak_mb"] < 1000


def grid(release):
    before, now = (probe(each, "grid") for each in (release, HERE))
    yield faster("The grid of 300 stacks × 401 × 401 nodes", before, now, 2)
    ratio, times = before["whole_s"] / now["whole_s"], (before["whole_s"], now["whole_s"])
    yield "With the verdict: {:.2f} s, now {:.2f} s: {:.1f} times".format(*times, ratio), True


def first_calc(release):
    with tempfile.TemporaryDirectory() as cache:
        before, now = (probe(each, "calc", NUMBA_CACHE_DIR=cache) for each in (release, HERE))
        compiled = probe(HERE, "calc", NUMBA_CACHE_DIR=cache)
    yield faster("First calculation, once `tlve compile` has run", before, compiled, 3)
    yield faster("First calculation from a wheel", before, now, 3)


def table(release):
    before, now = (probe(each, "table", 500) for each in (release, HERE))
    yield faster("Opening the table of 500 sources", before, now, 5)
    yield f"Of that, the server: {before['server_s']:.2f} s, now {now['server_s']:.2f} s", True
    yield f"The checks, which now follow the table, take {now['checks_s']:.2f} s more", True
    large = probe(HERE, "table", 2000)
    line = f"2,000 sources open in {large['seconds']:.2f} s"
    yield f"{line}, and scroll six rows in {1000 * large['scroll_s']:.0f} ms", True


def what_if(_release):
    now = probe(HERE, "what_if", 30)
    line = f"What-if on 30 sources: verdict and isolines in {now['seconds']:.2f} s (goal: 0.5)"
    yield f"{line}, the finer map in {now['map_s']:.2f} s", now["seconds"] <= 0.5


SECTIONS = {
    each.__name__: each for each in (document, largest_document, grid, first_calc, table, what_if)
}


def main():
    names = chosen_sections(SECTIONS, __doc__)
    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        release = unpacked(folder)
        for name in names:
            for line, met in SECTIONS[name](release):
                print(f"{line}{'' if met else '  MISSED'}", flush=True)
                all_met &= met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
