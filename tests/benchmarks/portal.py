"""The portal as it is deployed, on PostgreSQL: lists at ten times the size, and a crowd of users.

Run `python -m tests.benchmarks.portal`. It starts a PostgreSQL and a Redis of its own.
"""

import random
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import requests

from tests.installation import services
from tests.installation.deployment import PROCESSES, Deployment, run_module
from tests.installation.filer import Filer
from tests.serving import wait_for

FEW, MANY = 5_000, 50_000
MOST_TIME_RATIO = 2
USERS, SECONDS = 50, 60


def lists_scale(deployment):
    for name in PROCESSES:  # a database cannot be copied while they are connected to it
        deployment.kill(name)
    found = run_module("tests.benchmarks.portal_lists", deployment.copying_env, FEW, MANY)
    for name in PROCESSES:
        deployment.start(name)

    print(f"{'Facilities':42}{FEW:>9,}{MANY:>9,}  Ratio  Queries")
    missed = []  # a whole count reads every row, and is a worker's job: see docs/performance.md
    for name, ((few_s, few_queries), (many_s, many_queries)) in found.items():
        print(
            f"{name:42}{few_s * 1000:6.0f} ms{many_s * 1000:6.0f} ms{many_s / few_s:7.2f}"
            f"  {few_queries:.0f} and {many_queries:.0f}"
        )
        is_slow = many_s > MOST_TIME_RATIO * few_s or few_queries != many_queries
        if is_slow and name != "Dashboard, with no stored count":
            missed.append(name)
    return missed


@dataclass
class Visitor:
    """Reads pages and adds lines to a plan that one other visitor is also editing."""

    deployment: Deployment
    plan: int
    token: str
    cookie: str
    seconds: list = field(default_factory=list)
    errors: list = field(default_factory=list)
    written: list = field(default_factory=list)
    conflicts: int = 0

    def ask(self, method, path, **options):
        headers = {"Cookie": self.cookie, "Authorization": f"Token {self.token}"}
        started = time.perf_counter()
        try:
            answer = self.deployment.request(method, path, headers, **options)
        except requests.RequestException as error:
            self.errors.append(f"{path}: {error}")
            return None
        self.seconds.append(time.perf_counter() - started)
        if (method, answer.status_code) == ("PUT", 409):
            self.conflicts += 1
        elif answer.status_code != 200:
            self.errors.append(f"{path}: {answer.status_code}")
        return answer if answer.status_code == 200 else None

    def visit(self, until):
        chance, content = random.Random(self.cookie), f"/api/v1/plans/{self.plan}/content/"

        def pause():
            time.sleep(chance.uniform(0, 2))
            return time.monotonic() < until

        while pause():
            page = chance.choice([f"/plans/{self.plan}/", "/register/?q=foundry", "/notices/", ""])
            if page:
                self.ask("GET", page)
            elif (read := self.ask("GET", content)) and pause():
                plan, line = read.json(), f"Line {self.token[:8]} {time.monotonic_ns()}."
                plan["content"]["narrative"]["process"] += f"\n{line}"
                if self.ask("PUT", content, json=plan):
                    self.written.append(line)

    def lost(self):
        stored = self.deployment.call("operator", "GET", f"plans/{self.plan}/content/").text
        return sum(line not in stored for line in self.written)


def crowd(deployment, users, title):
    """The 95th percentile in seconds, and whether nothing went wrong."""
    visitors, until = [Visitor(deployment, **user) for user in users], time.monotonic() + SECONDS
    with ThreadPoolExecutor(len(visitors)) as pool:
        list(pool.map(lambda visitor: visitor.visit(until), visitors))
    seconds = [each for visitor in visitors for each in visitor.seconds]
    errors = [each for visitor in visitors for each in visitor.errors]
    writes, lost = (
        sum(len(each.written) for each in visitors),
        sum(each.lost() for each in visitors),
    )
    p95 = statistics.quantiles(seconds, n=20)[-1]
    print(
        f"{title}: {len(seconds)} requests, median {statistics.median(seconds) * 1000:.0f} ms, "
        f"95th percentile {p95 * 1000:.0f} ms, {len(errors)} errors; {writes} writes, {lost} lost, "
        f"and {sum(each.conflicts for each in visitors)} refused as stale",
        *errors[:5],
    )
    return p95, writes > 0 and not lost and not errors


def crowd_is_served(deployment):
    added = run_module("tests.benchmarks.portal_data", deployment.env, USERS)
    deployment.wait_until_healthy()
    with ThreadPoolExecutor(8) as pool:  # each web process compiles its templates once
        for user in added["users"]:
            pool.submit(Visitor(deployment, **user).ask, "GET", f"/plans/{user['plan']}/")
    idle_p95, idle_is_sound = crowd(deployment, added["users"], "Workers idle")

    large = Filer(deployment, added["large"])
    large.set_grid(radius_m=2000, step_m=5)
    large.order_run()

    def progress():
        return deployment.rows("SELECT progress FROM runs_run WHERE id = %s", large.run)[0][0]

    before = wait_for(progress, "the grid to begin")
    busy_p95, busy_is_sound = crowd(deployment, added["users"], "A large grid running")
    print(f"The grid went from {before:.0%} to {progress():.0%} meanwhile.")
    print(f"The 95th percentile is {busy_p95 / idle_p95:.2f} times that with idle workers.")
    return idle_is_sound and busy_is_sound and before < progress() < 1


def main():
    if not services.are_installed():
        raise SystemExit("This needs PostgreSQL and Redis: scripts/system-packages services")
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), heeds_nice=True) as deployment,
    ):
        deployment.bring_up()
        missed = lists_scale(deployment)
        if not crowd_is_served(deployment):
            missed.append("the crowd")
    if missed:
        raise SystemExit(f"Missed a goal: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
