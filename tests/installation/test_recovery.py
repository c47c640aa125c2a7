"""Real workers, broker and database are killed at the worst moment. Nothing is lost or doubled."""

import json
import time
from contextlib import contextmanager

import pytest
from cryptography.x509 import load_pem_x509_certificates
from kombu import Connection

from portal.celery import app
from portal.documents.signing.checking import check_signatures
from tests.installation.deployment import LEASE_SECONDS
from tests.installation.filer import Filer
from tests.serving import wait_for

pytestmark = pytest.mark.xdist_group("deployment")

WORKERS = ("quick-worker", "bulk-worker")


@contextmanager
def worker_held_at(deployment, statement, table, condition="true"):
    """Makes a worker wait, with its work done, at the statement that would store it.

    The block is given a function that returns once a worker is waiting there.
    """
    waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    connection = deployment.postgres.connect()
    connection.execute(f"""
        SELECT pg_advisory_lock(1);
        CREATE OR REPLACE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
        CREATE TRIGGER hold BEFORE {statement} ON {table}
            FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION hold()""")
    try:
        yield lambda: wait_for(lambda: deployment.rows(waiting), f"a worker to write to {table}")
    finally:
        connection.close()
        with deployment.postgres.connect() as connection:
            connection.execute(f"DROP TRIGGER hold ON {table}")


def kill_workers(deployment):
    for name in WORKERS:
        deployment.kill(name)
    for name in WORKERS:
        deployment.start(name)


def trusted_boxes(deployment, document):
    roots = load_pem_x509_certificates(deployment.request("GET", "/verify/roots.pem").content)
    return [each.box for each in check_signatures(document, roots) if each.trusted and each.intact]


def revisions(deployment, filer):
    query = """SELECT number FROM documents_revision JOIN workflow_submission s USING (document_id)
        WHERE s.id = %s ORDER BY number"""
    return [number for (number,) in deployment.rows(query, filer.submission)]


def attempts(deployment, filer):
    return deployment.rows("SELECT attempts FROM runs_run WHERE id = %s", filer.run)[0][0]


def history(deployment, filer):
    events = deployment.call("operator", "GET", f"submissions/{filer.submission}/events/").json()
    return [event["action"] for event in events]


def storing_a_result(deployment):
    return worker_held_at(deployment, "UPDATE", "runs_run", "NEW.state = 'done'")


def storing_revision(deployment, number):
    return worker_held_at(deployment, "INSERT", "documents_revision", f"NEW.number = {number}")


def test_a_worker_is_killed_during_a_run_a_render_and_a_signature(deployment, filer):
    with storing_a_result(deployment) as reached:
        filer.order_run()
        reached()
        kill_workers(deployment)
    assert filer.ended_run()["result"]["complies"]
    assert attempts(deployment, filer) == 2

    with storing_revision(deployment, 0) as reached:
        filer.submit()
        reached()
        kill_workers(deployment)
    submitted = filer.document()
    assert revisions(deployment, filer) == [0, 1]

    with storing_revision(deployment, 2) as reached:
        assert filer.approve()["state"] == "approved"
        reached()
        kill_workers(deployment)
    approved = filer.document()
    assert approved.startswith(submitted)
    assert revisions(deployment, filer) == [0, 1, 2]
    assert trusted_boxes(deployment, approved) == ["operator", "national"]
    assert history(deployment, filer) == ["submit", "approve"]


def test_the_broker_loses_its_queue_and_a_plan_is_submitted_while_it_is_down(deployment, filer):
    filer.calculate()
    deployment.kill("bulk-worker")
    large = Filer(deployment, deployment.seeded["plans"].pop())
    large.set_grid(radius_m=2000, step_m=8)
    large.order_run()
    assert deployment.redis.client.llen("bulk") > 1

    deployment.redis.crash()
    health = deployment.request("GET", "/healthz")
    assert (health.status_code, health.json()["broker"]) == (503, False)
    filer.submit()
    deployment.redis.start()
    deployment.start("bulk-worker")

    assert len(large.ended_run()["result"]["fields"][0]["values"]) == 2 * 2000 // 8 + 1
    assert attempts(deployment, large) == 1
    assert trusted_boxes(deployment, filer.document()) == ["operator"]
    assert revisions(deployment, filer) == [0, 1]


def test_the_database_crashes_between_a_decision_and_its_signature(deployment, filer):
    filer.calculate()
    filer.submit()
    filer.document()
    with storing_revision(deployment, 2) as reached:
        filer.approve()
        reached()
        deployment.postgres.crash()
        health = deployment.request("GET", "/healthz")
        assert (health.status_code, health.json()["database"]) == (503, False)
        deployment.postgres.start()

    assert trusted_boxes(deployment, filer.document()) == ["operator", "national"]
    assert revisions(deployment, filer) == [0, 1, 2]
    assert history(deployment, filer) == ["submit", "approve"]
    deployment.wait_until_healthy()


def health_of(deployment):
    answer = deployment.request("GET", "/healthz")
    return answer.json() | {"status": answer.status_code}


def test_a_mail_server_that_never_answers_holds_up_nothing_else(deployment, filer):
    filer.calculate()
    deployment.mail.is_silent = True
    try:
        filer.submit()
        assert trusted_boxes(deployment, filer.document()) == ["operator"]
        wait_for(lambda: health_of(deployment)["mail"] is False, "health to tell of it")
        filer.approve()
        assert trusted_boxes(deployment, filer.document()) == ["operator", "national"]
        assert len(deployment.rows(_UNMAILED)) >= 3
        assert 1 <= deployment.mail.unanswered <= 2  # the second is the bulk queue's, each minute
    finally:
        deployment.mail.is_silent = False
    with Connection(deployment.env["TLVE_REDIS_URL"]) as broker:  # as the scheduler soon would
        app.send_task("portal.notices.tasks.mail_what_is_left", queue="bulk", connection=broker)
    wait_for(lambda: not deployment.rows(_UNMAILED), "the mail")
    assert health_of(deployment)["mail"] is True


_UNMAILED = "SELECT 1 FROM notices_notice WHERE mailed_at IS NULL"


def test_a_job_that_outlasts_the_visibility_timeout_runs_once(deployment, filer):
    """Redis would hand its message out again. Here a copy does go to an idle worker."""
    with storing_revision(deployment, 0) as reached:
        filer.calculate()
        filer.submit()
        reached()
        [(document, lease)] = deployment.rows(_LEASE, filer.submission)
        time.sleep(2 * LEASE_SECONDS + 1)
        with Connection(deployment.env["TLVE_REDIS_URL"]) as broker:
            for queue in ("quick", "bulk"):
                name = "portal.documents.tasks.prepare_document"
                app.send_task(name, [document], queue=queue, connection=broker, ignore_result=True)
        wait_for(lambda: not deployment.redis.client.llen("bulk"), "the copy to be taken")
        time.sleep(1)
        assert deployment.rows(_LEASE, filer.submission) == [(document, lease)]
        # The one quick process is stuck, though its worker answers.
        wait_for(lambda: health_of(deployment)["status"] == 503, "health to fail")
        assert health_of(deployment).items() >= {"worker": True, "quick_queue": False}.items()
    filer.document()
    assert wait_for(lambda: jobs_logged(deployment, "document", document), "the log") == [1]


_LEASE = """SELECT d.id, lease FROM documents_document d
    JOIN workflow_submission s ON s.document_id = d.id WHERE s.id = %s"""


def jobs_logged(deployment, kind, pk):
    """The number of each attempt that a worker has ended."""
    lines = (line for name in WORKERS for line in deployment.log(name).splitlines())
    records = (json.loads(line) for line in lines if line.startswith("{"))
    return [
        each["attempt"] for each in records if (each.get("kind"), each.get("job")) == (kind, pk)
    ]
