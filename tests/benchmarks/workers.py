"""One large run through the portal, on one Celery worker and on two. Needs PostgreSQL and Redis."""

import sys
import tempfile
import time
from pathlib import Path

from tests.installation.deployment import Deployment
from tests.installation.filer import Filer
from tests.large_plans import add_large_plan
from tests.serving import wait_for

STACKS, NODES_A_SIDE = 1000, 601
LEAST_GAIN = 1.7


def seconds_to_run(deployment, stacks=STACKS):
    """From the order to the stored result, watched in the database to keep the cores free."""
    like = deployment.seeded["plans"][0]
    filer = Filer(deployment, add_large_plan(deployment, like, stacks, NODES_A_SIDE))
    started = time.perf_counter()
    filer.order_run()
    ended = "SELECT state FROM runs_run WHERE id = %s AND state IN ('done', 'failed')"
    assert wait_for(lambda: deployment.rows(ended, filer.run), "the run", 900) == [("done",)]
    return time.perf_counter() - started


def warmed_up(deployment):
    seconds_to_run(deployment, STACKS // 4)  # each worker loads the kernel
    return seconds_to_run(deployment)


def main():
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder)) as deployment:
        deployment.bring_up(TLVE_CONCURRENCY="1")
        one = warmed_up(deployment)
        deployment.services["second-worker"] = deployment.services["bulk-worker"]
        deployment.start("second-worker")
        two = warmed_up(deployment)
    print(f"{STACKS} stacks × {NODES_A_SIDE}² nodes: one worker {one:.1f} s, two {two:.1f} s")
    print(f"Two workers against one: {one / two:.2f} (goal: at least {LEAST_GAIN})")
    return 0 if one / two >= LEAST_GAIN else 1


if __name__ == "__main__":
    sys.exit(main())
