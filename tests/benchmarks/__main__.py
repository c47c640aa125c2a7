"""Run the benchmarks, each in its own process. Exits 1 if any misses a goal."""

import argparse
import subprocess
import sys

NAMES = (
    "release",
    "dispersion",
    "workers",
    "documents",
    "portal",
    "reports",
    "importing",
    "ground",
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; all by default")
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(NAMES)}")

missed = []
for name in names:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"{__package__}.{name}"]).returncode:
        missed.append(name)
if missed:
    sys.exit(f"\nFailed, or missed a goal: {', '.join(missed)}")
