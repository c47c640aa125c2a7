"""The services of `docker/compose.yaml` as plain processes, with its commands and variables.

Each has a data folder of its own, as on a machine of its own, so files travel only through S3.
Requests go through the real Caddy, with `docker/Caddyfile`.
"""

import json
import os
import re
import secrets
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import requests
import yaml

from tests.installation.services import Bucket, MailServer, Postgres, Proxy, Redis
from tests.serving import TLVE, free_port, wait_for

ROOT = Path(__file__).parents[2]
HOST = "tlve.example"
LEASE_SECONDS = 3
PROCESSES = ("web", "quick-worker", "bulk-worker", "scheduler")


def compose_services(variables):
    text = (ROOT / "docker/compose.yaml").read_text()
    filled = re.sub(r"\$\{(\w+):\?\}", lambda name: variables[name[1]], text)
    services = yaml.safe_load(filled)["services"]
    for service in services.values():
        if "env_file" in service:
            service["environment"] = variables | service["environment"]
    return services


def filled_env_file(folder):
    """`example.env` as its reader would fill it in."""
    names = re.findall(r"^(\w+)=$", (ROOT / "docker/example.env").read_text(), re.MULTILINE)
    given = {"TLVE_HOST": HOST, "TLVE_MAIL_URL": f"filemail:///{folder}/mail"}
    return {name: given.get(name) or secrets.token_hex(32) for name in names}


def clean_environment(data_dir):
    """This process's, less all that ties it to the tests' own database."""
    ours = ("TLVE_", "DJANGO_", "AWS_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    path = f"{Path(TLVE).parent}{os.pathsep}{os.environ['PATH']}"
    return inherited | {"PATH": path, "TLVE_DATA_DIR": str(data_dir)}


def run_module(name, env, *arguments):
    """A module's `main`, inside an installation. It answers in JSON."""
    command = [sys.executable, "-m", "tests.installation.inside", name, *map(str, arguments)]
    done = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


class Deployment(ExitStack):
    def __init__(self, folder, heeds_nice=False):
        super().__init__()
        # Linux heeds `nice` only within a session. Other tests must not starve the bulk worker.
        self.grouping = {"process_group": 0} if heeds_nice else {"start_new_session": True}
        self.folder, self.port, self.processes = folder, free_port(), {}

    def bring_up(self, **settings):
        self.mail = self.enter_context(MailServer())
        self.callback(self.mail.shutdown)
        variables = filled_env_file(self.folder) | {
            "TLVE_MAIL_URL": self.mail.url,
            "TLVE_METRICS_TOKEN": secrets.token_hex(16),
            **settings,
        }
        bucket = Bucket()
        self.callback(bucket.server.stop)
        variables |= bucket.variables
        self.services = compose_services(variables)
        self.postgres = Postgres()
        self.callback(self.postgres.remove)
        command = self.services["redis"]["command"]
        self.redis = Redis(command, variables["REDIS_PASSWORD"], self.folder)
        self.callback(self.redis.crash)

        caddyfile = (ROOT / "docker/Caddyfile").read_text()
        self.proxy = Proxy(caddyfile, HOST, self.port, self.folder)
        self.callback(self.proxy.stop)

        declared = json.dumps(self.services)
        for address, port in (
            ("postgres:5432", self.postgres.port),
            ("redis:6379", self.redis.port),
            ("0.0.0.0:8000", self.port),
        ):
            declared = declared.replace(address, f"127.0.0.1:{port}")
        self.services = json.loads(declared)
        self.env = self.env_of("web", "data")
        self.owners_env = self.env_of("migrate", "data")
        # Only the database's owner may copy it, as the benchmarks do.
        self.copying_env = self.env | {
            "TLVE_DATABASE_URL": self.owners_env["TLVE_DATABASE_OWNER_URL"]
        }

        assert self.start("migrate").wait() == 0, self.log("migrate")
        self.callback(lambda: [self.kill(name) for name in self.processes])
        for name in PROCESSES:
            self.start(name)
        self.seeded = run_module("tests.installation.seed", self.env)
        self.wait_until_healthy()

    def env_of(self, name, data_dir):
        return clean_environment(self.folder / data_dir) | self.services[name]["environment"]

    def start(self, name):
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                self.services[name]["command"],
                env=self.env_of(name, name),
                cwd=self.folder,
                stdout=log,
                stderr=log,
                **self.grouping,
            )
        return self.processes[name]

    def kill(self, name):
        with suppress(ProcessLookupError):
            os.killpg(self.processes[name].pid, signal.SIGKILL)
        self.processes[name].wait()

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def run(self, *arguments, **options):
        command = [TLVE, *map(str, arguments)]
        return subprocess.run(command, env=self.env, capture_output=True, text=True, **options)

    def request(self, method, path, headers=None, **options):
        headers = {"Host": HOST} | (headers or {})
        return self.proxy.request(
            method, path, headers=headers, allow_redirects=False, timeout=60, **options
        )

    def ask_behind_the_proxy(self, path, headers):
        url = f"http://127.0.0.1:{self.port}{path}"
        return requests.get(url, headers=headers, allow_redirects=False, timeout=60)

    def call(self, username, method, path, **options):
        token = {"Authorization": f"Token {self.seeded['tokens'][username]}"}
        return self.request(method, f"/api/v1/{path}", token, **options)

    def wait_until_healthy(self):
        def is_healthy():
            for name in PROCESSES:
                assert self.processes[name].poll() is None, self.log(name)
            with suppress(requests.ConnectionError):
                return self.request("GET", "/healthz").ok

        wait_for(is_healthy, "the deployment")

    def rows(self, query, *values):
        with self.postgres.connect() as connection:
            return connection.execute(query, values).fetchall()
