"""The Compose file's own commands and variables, run as plain processes."""

import json
import re
import subprocess
import sys

import pytest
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
    plain = deployment.request("GET", "/register/", {"X-Forwarded-Proto": "http"})
    assert (plain.status_code, plain.headers["Location"]) == (301, f"https://{HOST}/register/")
    assert deployment.request("GET", "/register/", {"Host": "other.example"}).status_code == 400
    assert deployment.request("GET", "/static/css/base.css").status_code == 200

    page = deployment.request("GET", "/accounts/login/")
    assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
    assert re.match(r"__Host-csrf=.*HttpOnly.*Secure", page.headers["Set-Cookie"])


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
    deployment.call("operator", "GET", "runs/987654/")
    wait_for(lambda: "987654" in deployment.log("web"), "the log")

    [record] = (
        each
        for each in map(json.loads, deployment.log("web").splitlines())
        if each.get("record") == 987654
    )
    [(operator,)] = deployment.rows("SELECT id FROM accounts_user WHERE username = 'operator'")
    expected = {"route": "api/v1/runs/<int:pk>/", "status": 404, "address": "192.0.2.7"}
    assert record.items() >= (expected | {"user": operator, "level": "INFO"}).items()
    assert "a-key-from-a-mail" not in deployment.log("web")
    assert deployment.seeded["tokens"]["operator"] not in deployment.log("web")


def metrics_of(deployment):
    token = {"Authorization": f"Bearer {deployment.env['TLVE_METRICS_TOKEN']}"}
    behind_the_proxy = {"Host": "web:8000", "X-Forwarded-Proto": None, "X-Forwarded-For": None}
    text = deployment.request("GET", "/metrics", token | behind_the_proxy).text
    samples = (each for family in text_string_to_metric_families(text) for each in family.samples)
    return {(each.name, *each.labels.values()): each.value for each in samples}


def test_metrics_count_runs_and_are_not_public(deployment, filer):
    for authorization in ("", "Bearer wrong", f"Token {deployment.seeded['tokens']['admin']}"):
        answer = deployment.request("GET", "/metrics", {"Authorization": authorization})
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
    with filer.commenting():
        deployment.run("backup", tmp_path / "backup.zip", check=True)

    env = clean_environment(tmp_path / "restored")
    command = [TLVE, "restore", tmp_path / "backup.zip"]
    restored = subprocess.run(command, env=env, capture_output=True, text=True)
    assert "The record is intact" in restored.stdout, restored.stderr
    factors = deployment.rows("SELECT 1 FROM mfa_authenticator WHERE type = 'totp'")
    found = run_module(
        "tests.installation.probe", env, filer.submission, timezone.now().isoformat()
    )
    assert found == intact(approved, document, len(factors))
