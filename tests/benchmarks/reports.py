"""National totals of emissions at ten times the facilities, as the portal is deployed.

Run `python -m tests.benchmarks.reports`. It starts a PostgreSQL and a Redis of its own.
"""

import tempfile
from pathlib import Path

from tests.installation import services
from tests.installation.deployment import PROCESSES, Deployment, run_module

FEW, MANY = 5_000, 50_000
MOST_TIME_RATIO = 2


def main():
    if not services.are_installed():
        raise SystemExit("This needs PostgreSQL and Redis: scripts/system-packages services")
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder)) as deployment:
        deployment.bring_up()
        for name in PROCESSES:  # a database cannot be copied while they are connected to it
            deployment.kill(name)
        found = run_module("tests.benchmarks.reports_totals", deployment.copying_env, FEW, MANY)
    print(f"{'Facilities':42}{FEW:>9,}{MANY:>9,}  Ratio")
    for name, (few_s, many_s) in found.items():
        print(f"{name:42}{few_s * 1000:6.0f} ms{many_s * 1000:6.0f} ms{many_s / few_s:7.2f}")
    if missed := [name for name, (few, many) in found.items() if many > MOST_TIME_RATIO * few]:
        raise SystemExit(f"Missed a goal: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
