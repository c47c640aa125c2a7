"""The Compose file's own commands and variables, run as plain processes."""

import hashlib
import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import ExitStack

import psutil
import psycopg
import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from portal.core import production
from tests.installation.deployment import (
    HOST,
    PROCESSES,
    ROOT,
    clean_environment,
    compose_services,
    filled_env_file,
    run_module,
)
from tests.installation.filer import intact
from tests.phone import code_of
from tests.serving import TLVE, wait_for
from tests.tools import tool

pytestmark = pytest.mark.xdist_group("deployment")

REQUIRED = ("SECRET_KEY", "SIGNING_SECRET", "SITE_URL", "DATABASE_URL", "REDIS_URL", "MAIL_URL")


@pytest.fixture
def services(tmp_path):
    return compose_services(filled_env_file(tmp_path))


@pytest.mark.parametrize(
    ("name", "value"),
    [*((name, "") for name in REQUIRED), ("SECRET_KEY", "short"), ("SITE_URL", f"http://{HOST}")],
)
def test_a_missing_or_weak_variable_is_named(services, name, value):
    variables = services["web"]["environment"]
    production.require_variables(variables)
    with pytest.raises(ImproperlyConfigured, match=f"TLVE_{name}"):
        production.require_variables(variables | {f"TLVE_{name}": value})


@pytest.mark.parametrize("name", ["migrate", *PROCESSES])
def test_no_process_starts_without_a_secret(services, tmp_path, name):
    env = clean_environment(tmp_path) | services[name]["environment"]
    del env["TLVE_SIGNING_SECRET"]
    done = subprocess.run(services[name]["command"], env=env, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr == "Production needs these variables: TLVE_SIGNING_SECRET\n"


def test_the_image_is_not_root_and_only_the_proxy_has_ports(services):
    assert re.findall(r"^USER (.*)", (ROOT / "docker/Dockerfile").read_text(), re.M) == ["10001"]
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]


def test_the_manual_lists_every_variable():
    sources = (path for each in ("portal", "approvals") for path in (ROOT / each).rglob("*.py"))
    read = {name for path in sources for name in re.findall(r'"(TLVE_\w+)"', path.read_text())}
    listed = set(re.findall(r"`(TLVE_\w+)`", (ROOT / "docs/deployment.md").read_text()))
    assert listed - {"TLVE_HOST"} == read


def test_djangos_deployment_check_is_clean(deployment):
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=deployment.env, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_the_demo_refuses_production(deployment):
    done = deployment.run("serve", "--demo")
    assert (done.returncode, done.stderr) == (2, "The demo does not load into production.\n")


def test_pages_are_served_over_tls_to_the_sites_name_only(deployment):
    for path, status in (("/register/", 308), ("/api/v1/register/", 403)):
        url = f"http://127.0.0.1:{deployment.proxy.plain_port}{path}"
        plain = requests.get(url, headers={"Host": HOST}, allow_redirects=False, timeout=60)
        assert plain.status_code == status
    plain = deployment.ask_behind_the_proxy("/register/", {"Host": HOST})
    assert (plain.status_code, plain.headers["Location"]) == (301, f"https://{HOST}/register/")
    other = {"Host": "other.example", "X-Forwarded-Proto": "https"}
    assert deployment.ask_behind_the_proxy("/register/", other).status_code == 400
    assert deployment.request("GET", "/static/css/base.css").status_code == 200

    page = deployment.request("GET", "/accounts/login/")
    assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
    assert re.match(r"__Host-csrf=.*HttpOnly.*Secure", page.headers["Set-Cookie"])


def test_slow_uploads_do_not_hold_up_the_login_page(deployment):
    head = (
        f"POST /api/v1/verify/ HTTP/1.1\r\nHost: {HOST}\r\nContent-Length: 1000000\r\n"
        "Content-Type: multipart/form-data; boundary=b\r\n\r\n--b\r\n"
    )
    with ExitStack() as uploads:
        for _ in range(16):  # twice the web server's threads
            uploads.enter_context(deployment.proxy.connect()).sendall(head.encode() + b"x" * 50_000)
        for _ in range(4):
            assert deployment.request("GET", "/accounts/login/").status_code == 200
        # Nor is a connection kept, which Gunicorn might close just as Caddy uses it again.
        proxy = psutil.Process(deployment.proxy.process.pid)
        wait_for(
            lambda: (
                deployment.port not in [x.raddr.port for x in proxy.net_connections() if x.raddr]
            ),
            "Caddy to hang up",
            seconds=1,
        )


def test_a_chunked_upload_arrives_whole(deployment):
    content = b"%PDF" * 500_000
    form = requests.Request("POST", f"https://{HOST}", files={"file": content}).prepare()
    headers = {"Content-Type": form.headers["Content-Type"]}
    forwarded = headers | {"Host": HOST, "X-Forwarded-Proto": "https"}
    direct = f"http://127.0.0.1:{deployment.port}/api/v1/verify/"
    for answer in (
        deployment.request("POST", "/api/v1/verify/", headers, data=iter([form.body])),
        requests.post(direct, headers=forwarded, data=iter([form.body]), timeout=60),
    ):
        assert answer.json()["sha256"] == hashlib.sha256(content).hexdigest()


def test_a_large_upload_that_is_refused_unread_gets_the_refusal(deployment):
    files = {"file": b"x" * 20 * 2**20}
    answers = [deployment.request("POST", "/api/v1/plans/1/import/", files=files) for _ in range(6)]
    assert {each.status_code for each in answers} == {401}


def test_the_public_is_told_to_wait_while_those_who_are_signed_in_work_on(deployment):
    counters = deployment.redis.client
    counters.delete("rate:anonymous:127.0.0.1")
    try:
        answers = [deployment.request("GET", "/register/?export") for _ in range(61)]
        assert [each.status_code for each in answers] == [200] * 60 + [429]
        claimed = {"X-Forwarded-For": "192.0.2.7"}
        for refused in (answers[-1], deployment.request("GET", "/api/v1/register/", claimed)):
            assert refused.status_code == 429
            assert 0 < int(refused.headers["Retry-After"]) <= 60
        assert deployment.call("operator", "GET", "plans/").status_code == 200
        assert deployment.request("GET", "/healthz").status_code != 429
    finally:
        counters.delete("rate:anonymous:127.0.0.1")


@pytest.mark.parametrize(
    "statement",
    [
        "DROP TABLE notices_notice",
        "CREATE TABLE more (id int)",
        "TRUNCATE accounts_token",
        "DELETE FROM workflow_event",
        "UPDATE documents_revision SET sha256 = ''",
        "UPDATE workflow_limit SET id = id",
        "CREATE ROLE another",
    ],
)
def test_the_portals_database_account_cannot_rewrite_the_record(deployment, statement):
    assert deployment.services["postgres"]["environment"]["POSTGRES_PASSWORD"] not in str(
        deployment.env
    )
    with (
        psycopg.connect(deployment.env["TLVE_DATABASE_URL"]) as connection,
        pytest.raises(psycopg.errors.InsufficientPrivilege),
    ):
        connection.execute(statement)


def test_a_secret_may_be_a_file(tmp_path):
    (tmp_path / "key").write_text("From a file\n")
    given = {"TLVE_SECRET_KEY_FILE": str(tmp_path / "key")}
    assert production.with_secrets_from_files(given)["TLVE_SECRET_KEY"] == "From a file"
    for wrong, cause in (
        (given | {"TLVE_SECRET_KEY": "Another"}, "not both"),
        ({"TLVE_MAIL_URL_FILE": str(tmp_path / "none")}, "TLVE_MAIL_URL_FILE names"),
    ):
        with pytest.raises(ImproperlyConfigured, match=cause):
            production.with_secrets_from_files(wrong)


def test_the_first_administrator_signs_in_and_must_set_up_a_second_factor(deployment):
    password = "three ripe quinces"
    made = deployment.run("create-admin", "keeper", f"keeper@{HOST}", input=f"{password}\n")
    assert made.returncode == 0, made.stderr

    cookies = {"__Host-csrf": "c" * 32}

    def visit(path, **typed):
        headers = {"Cookie": "; ".join(map("=".join, cookies.items())), "Origin": f"https://{HOST}"}
        data = typed and typed | {"csrfmiddlewaretoken": cookies["__Host-csrf"]}
        answer = deployment.request("POST" if typed else "GET", path, headers, data=data)
        cookies.update(re.findall(r"(__Host-\w+)=(\w+)", answer.headers.get("Set-Cookie", "")))
        return answer

    visit("/accounts/login/", login="keeper", password=password)
    set_up = visit("/admin/").headers["Location"]
    assert set_up == "/accounts/2fa/totp/activate/"
    assert "second factor" in deployment.run("token", "keeper").stderr

    visit("/accounts/reauthenticate/", password=password)
    secret = re.search(r'value="([A-Z2-7]{32})"', visit(set_up).text)[1]
    visit(set_up, code=code_of(secret))
    assert visit("/admin/").status_code == 200


def test_logs_are_json_and_hold_no_key(deployment):
    deployment.request("GET", "/accounts/password/reset/key/1-a-key-from-a-mail/")
    token = deployment.seeded["tokens"]["operator"]
    claimed = {"Authorization": f"Token {token}", "X-Forwarded-For": "192.0.2.7"}
    deployment.request("GET", "/api/v1/runs/987654/", claimed)
    wait_for(lambda: "987654" in deployment.log("web"), "the log")

    [record] = (
        each
        for each in map(json.loads, deployment.log("web").splitlines())
        if each.get("record") == 987654
    )
    [(operator,)] = deployment.rows("SELECT id FROM accounts_user WHERE username = 'operator'")
    expected = {"route": "api/v1/runs/<int:pk>/", "status": 404, "address": "127.0.0.1"}
    assert record.items() >= (expected | {"user": operator, "level": "INFO"}).items()
    assert "a-key-from-a-mail" not in deployment.log("web")
    assert deployment.seeded["tokens"]["operator"] not in deployment.log("web")


def metrics_of(deployment):
    token = {"Authorization": f"Bearer {deployment.env['TLVE_METRICS_TOKEN']}"}
    assert deployment.request("GET", "/metrics", token).status_code == 404
    text = deployment.ask_behind_the_proxy("/metrics", token | {"Host": "web:8000"}).text
    samples = (each for family in text_string_to_metric_families(text) for each in family.samples)
    return {(each.name, *each.labels.values()): each.value for each in samples}


def test_metrics_count_runs_and_are_not_public(deployment, filer):
    for authorization in ("", "Bearer wrong", f"Token {deployment.seeded['tokens']['admin']}"):
        answer = deployment.ask_behind_the_proxy("/metrics", {"Authorization": authorization})
        assert answer.status_code == 404
    before = metrics_of(deployment)
    filer.calculate()
    after = metrics_of(deployment)
    for figure in (("tlve_jobs", "run", "done"), ("tlve_run_seconds_count",)):
        assert after[figure] == before[figure] + 1
    assert after["tlve_run_seconds_sum",] > before["tlve_run_seconds_sum",]
    assert after["tlve_queue_messages", "bulk"] == 0


def test_a_backup_taken_while_serving_restores_into_an_embedded_installation(
    deployment, filer, tmp_path
):
    approved, document = filer.take_to_approval()
    assert not list(deployment.folder.glob("*/files/**/*.pdf"))
    key, backup = tmp_path / "key.txt", tmp_path / "backup.zip.age"
    subprocess.run([tool("age-keygen"), "-o", key], check=True)
    public = subprocess.check_output([tool("age-keygen"), "-y", key], text=True)
    with filer.commenting():
        env = deployment.env | {"TLVE_BACKUP_RECIPIENTS": public}
        subprocess.run([TLVE, "backup", backup], env=env, check=True)
    assert not zipfile.is_zipfile(backup)
    opened = subprocess.check_output([tool("age"), "--decrypt", "--identity", key, backup])
    assert "manifest.json" in zipfile.ZipFile(io.BytesIO(opened)).namelist()

    env = clean_environment(tmp_path / "restored")
    command = [TLVE, "restore", backup, "--identity", key]
    restored = subprocess.run(command, env=env, capture_output=True, text=True)
    assert "The record is intact" in restored.stdout, restored.stderr
    factors = deployment.rows("SELECT 1 FROM mfa_authenticator WHERE type = 'totp'")
    found = run_module(
        "tests.installation.probe", env, filer.submission, timezone.now().isoformat()
    )
    assert found == intact(approved, document, len(factors))
