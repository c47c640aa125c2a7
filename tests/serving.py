"""A real installation in its own processes, for tests that go through HTTP."""

import os
import socket
import subprocess
import sys
import time
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
import requests

TLVE = str(Path(sys.executable).with_name("tlve"))


def wait_for(condition, what, seconds=180):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.2)
    return outcome


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Installation:
    """Embedded by default. With the tests on PostgreSQL or Redis, it takes its own part of each."""

    def __init__(self, folder, command=TLVE, **variables):
        self.folder, self.command, self.port = folder, command, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_dir, self.log = folder / "data", folder / "serve.log"
        self.env = os.environ | {"TLVE_DATA_DIR": str(self.data_dir)} | variables
        self.env.pop("DJANGO_SETTINGS_MODULE", None)
        self.process, self._tokens, self._cleanups = None, {}, []

    def __enter__(self):
        if server := os.environ.get("TLVE_DATABASE_URL"):
            name = f"tlve_test_{uuid.uuid4().hex}"
            _on_postgres(server, f"CREATE DATABASE {name}")
            self._cleanups.append(lambda: _on_postgres(server, f"DROP DATABASE {name} (FORCE)"))
            self.env["TLVE_DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        if broker := os.environ.get("TLVE_REDIS_URL"):
            self.env["TLVE_REDIS_URL"] = url = _empty_redis_database(broker)
            self._cleanups.append(lambda: redis.Redis.from_url(url).flushdb())
        return self

    def __exit__(self, *error):
        self.stop()
        for cleanup in self._cleanups:
            cleanup()

    def serve(self, *options):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [self.command, "serve", "--port", str(self.port), *options],
                env=self.env,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )
        wait_for(self.is_healthy, "the portal to start", 400)

    def is_healthy(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return requests.get(f"{self.url}/healthz", timeout=10).status_code == 200
        except requests.RequestException:
            return False

    def stop(self):
        if self.process is not None and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(30)

    def run(self, *arguments, **options):
        return subprocess.run(
            [self.command, *map(str, arguments)],
            env=self.env,
            cwd=self.folder,
            capture_output=True,
            text=True,
            **options,
        )

    def call(self, username, method, path, **options):
        """One request to the API, with a token from `tlve token`."""
        if username not in self._tokens:
            self._tokens[username] = self.run("token", username, check=True).stdout.strip()
        headers = {"Authorization": f"Token {self._tokens[username]}"}
        url = f"{self.url}/api/v1/{path}"
        return requests.request(method, url, headers=headers, timeout=60, **options)

    def mail_to(self, address):
        mails = (path.read_text() for path in sorted((self.data_dir / "mail").glob("*")))
        return [text for text in mails if f"To: {address}" in text]


def _on_postgres(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)


def _empty_redis_database(server):
    """Claim a database that holds nothing, so that nobody's data is touched."""
    for number in range(15, 0, -1):
        url = urlsplit(server)._replace(path=f"/{number}").geturl()
        database = redis.Redis.from_url(url)
        if database.dbsize() == 0 and database.set("tlve-tests", 1, nx=True):
            return url
    raise AssertionError(f"{server} has no empty database.")
