"""A PostgreSQL cluster, a Redis server, a proxy, mail and S3 of a test's own, which it may kill."""

import logging
import os
import shutil
import signal
import socket
import socketserver
import ssl
import subprocess
import tempfile
import threading
from pathlib import Path

import psycopg
import redis
import requests
from moto.server import ThreadedMotoServer

from tests.serving import free_port, wait_for
from tests.tools import tool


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
        # The portal's own account must know the password that the owner gave it.
        rules = "host all tlve 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        Path(self.folder, "pg_hba.conf").write_text(rules)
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


class Proxy:
    """Caddy with the deployment's own file, on free ports and with a certificate of its own."""

    def __init__(self, caddyfile, host, web_port, folder):
        self.host, self.port, self.plain_port = host, free_port(), free_port()
        options = (
            *("admin off", "local_certs", "skip_install_trust", "default_bind 127.0.0.1"),
            *(f"https_port {self.port}", f"http_port {self.plain_port}"),
        )
        text = caddyfile.replace("\n{\n", "\n".join(["\n{", *options, ""]), 1)
        assert "local_certs" in text  # else Caddy would ask a public authority
        (folder / "Caddyfile").write_text(text.replace("web:8000", f"127.0.0.1:{web_port}"))
        self.root = folder / "caddy/pki/authorities/local/root.crt"
        with (folder / "proxy.log").open("a") as log:
            self.process = subprocess.Popen(
                [tool("caddy"), "run", "--config", folder / "Caddyfile"],
                env={"TLVE_HOST": host, "XDG_DATA_HOME": folder, "XDG_CONFIG_HOME": folder},
                stderr=log,
            )
        self.adapter = requests.adapters.HTTPAdapter()
        self.adapter.init_poolmanager(1, 64, server_hostname=host)
        wait_for(self._answers, "Caddy")

    def _answers(self):
        assert self.process.poll() is None, "Caddy has stopped: see proxy.log"
        try:
            self.connect().close()
        except OSError:
            return False
        return True

    def connect(self):
        context = ssl.create_default_context(cafile=self.root)
        plain = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        return context.wrap_socket(plain, server_hostname=self.host)

    def request(self, method, path, **options):
        session = requests.Session()  # a new one, so that no cookie is kept
        session.mount("https://", self.adapter)
        session.trust_env = False
        url = f"https://127.0.0.1:{self.port}{path}"
        return session.request(method, url, verify=str(self.root), **options)

    def stop(self):
        self.process.kill()
        self.process.wait()


class MailServer(socketserver.ThreadingTCPServer):
    """Takes every mail. While `is_silent`, it takes connections and says nothing."""

    daemon_threads, is_silent, unanswered = True, False, 0

    def __init__(self):
        super().__init__(("127.0.0.1", 0), None)
        self.url = f"smtp://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, client, _address):
        lines = client.makefile("rb")
        if self.is_silent:
            self.unanswered += 1
            lines.read()
            return
        client.sendall(b"220\r\n")
        for line in lines:
            if line.upper() == b"DATA\r\n":
                client.sendall(b"354\r\n")
                next(each for each in lines if each == b".\r\n")
            client.sendall(b"250\r\n")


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
