"""Every task ends, and a periodic one never runs beside itself."""

import smtplib
import threading

import pytest
from celery.exceptions import SoftTimeLimitExceeded
from django.core import mail
from django.db import connection

from calculations.messages import message
from portal import locks
from portal.celery import app
from portal.documents.models import Document
from portal.notices import tasks
from portal.notices.actions import notify
from tests.acting import fresh


def test_every_task_has_a_time_limit():
    app.loader.import_default_modules()
    ours = [task for name, task in app.tasks.items() if not name.startswith("celery.")]
    assert len(ours) > 15
    for task in ours:
        soft = task.soft_time_limit or app.conf.task_soft_time_limit
        assert 0 < soft < (task.time_limit or app.conf.task_time_limit), task.name


def test_a_job_that_reaches_its_limit_says_so(db):
    document = Document.objects.create()
    with Document.leased(document.pk):
        raise SoftTimeLimitExceeded
    assert fresh(document).error == "The work was stopped at its limit of 60 minutes."


def test_a_periodic_task_skips_its_turn_while_the_last_one_runs(cast):
    notify([cast.operator], "a key", message("A headline"), "/")
    taken, done = threading.Event(), threading.Event()

    def last_turn():
        with locks.held(tasks.mail_what_is_left.name):
            taken.set()
            done.wait(30)
        connection.close()

    (other := threading.Thread(target=last_turn)).start()
    taken.wait(30)
    tasks.mail_what_is_left()
    sent_meanwhile = len(mail.outbox)
    done.set()
    other.join()
    tasks.mail_what_is_left()
    assert (sent_meanwhile, len(mail.outbox)) == (0, 1)


@pytest.mark.parametrize(
    ("fault", "tries", "server_fails"),
    [(smtplib.SMTPRecipientsRefused({}), 4, False), (TimeoutError(), 1, True)],
)
def test_a_refused_address_stops_one_mail_and_a_silent_server_all(
    cast, monkeypatch, fault, tries, server_fails
):
    tried = []

    def send(address, *_):
        tried.append(address)
        raise fault

    monkeypatch.setattr(tasks, "send_mail", send)
    notify([cast.operator, cast.rival], "a key", message("A headline"), "/")
    tasks.mail_notices()
    tasks.mail_notices()
    assert (len(tried), tasks.mail_server_fails()) == (tries, server_fails)
