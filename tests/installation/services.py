"""A PostgreSQL cluster, a Redis server and an S3 service of a test's own, which it may kill."""

import logging
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg
import redis
import requests
from moto.server import ThreadedMotoServer

from tests.serving import free_port, wait_for


def postgres_programs():
    """Debian keeps them off the PATH."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=0
    )
    return Path(found).resolve().parent if found else None


def are_installed():
    return bool(postgres_programs() and shutil.which("redis-server"))


class Postgres:
    def __init__(self):
        self.port, self.folder = free_port(), tempfile.mkdtemp(prefix="tlve-postgres-")
        self.user = "postgres" if os.getuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
        initdb = self._run("initdb", "--no-sync", "--auth=trust", "--username=tlve", "-EUTF8")
        assert initdb.wait() == 0
        self.start()
        with self.connect("postgres") as connection:
            connection.execute("CREATE DATABASE tlve")

    def _run(self, program, *options):
        command = [postgres_programs() / program, "-D", self.folder, *options]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, user=self.user, cwd=self.folder, **quiet)

    def connect(self, database="tlve", autocommit=True):
        url = f"postgres://tlve@127.0.0.1:{self.port}/{database}"
        return psycopg.connect(url, autocommit=autocommit)

    def start(self):
        options = ("-h", "127.0.0.1", "-p", str(self.port), "-k", self.folder)
        self.process = self._run("postgres", *options)
        wait_for(self._answers, "PostgreSQL")

    def _answers(self):
        try:
            self.connect("postgres").close()
        except psycopg.OperationalError:
            return False
        return True

    def crash(self):
        """No checkpoint and no goodbye to clients: the next start has to replay the log."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)


class Redis:
    def __init__(self, command, password, folder):
        self.port = free_port()
        self.command = [*command, "--bind", "127.0.0.1", "--port", str(self.port), "--dir", folder]
        self.client = redis.Redis("127.0.0.1", self.port, password=password)
        self.start()

    def start(self):
        self.process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False

    def crash(self):
        self.process.kill()
        self.process.wait()


class Bucket:
    """moto's imitation of S3, served from this process."""

    def __init__(self):
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self.server = ThreadedMotoServer("127.0.0.1", free_port(), verbose=False)
        self.server.start()
        endpoint = "http://{}:{}".format(*self.server.get_host_and_port())
        requests.put(f"{endpoint}/tlve", timeout=60).raise_for_status()
        self.variables = {
            "TLVE_S3_BUCKET": "tlve",
            "TLVE_S3_ENDPOINT_URL": endpoint,
            "TLVE_S3_REGION": "us-east-1",
            "TLVE_S3_ACCESS_KEY": "dummy",
            "TLVE_S3_SECRET_KEY": "dummy",
            "AWS_EC2_METADATA_DISABLED": "true",
        }
