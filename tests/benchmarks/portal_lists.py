"""Times the lists in two databases, turn and turn about. Runs inside the deployment's settings."""

import statistics
import time
import uuid

from django.core.cache import cache
from django.db import connection
from django.test import override_settings
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from approvals.workflow.models import Event, Submission
from portal.accounts.models import User
from portal.filings.models import ChainHead
from tests.acting import pages
from tests.benchmarks.portal_data import add_facilities, name_of

ROUNDS, REPEATS = 5, 5
FRESH_DASHBOARD = "Dashboard, counted afresh after a decision"
WHOLE_COUNT = "Dashboard, with no stored count"
PAGES = {
    "Queue": "/queue/",
    "Register, searched for one name": f"/register/?q={name_of(1234).split()[0]}",
    "Register, searched for a seventh of all": "/register/?q=foundry",
    "Register, searched for a town in Georgian": "/register/?q=ბათუმი",
    "Register, searched for an operator": "/register/?q=Fictional 1233 LLC",
    "Register, searched for an address": "/register/?q=Village 1233",
    "Register, unfiltered": "/register/",
    "Dashboard": "/dashboard/",
    FRESH_DASHBOARD: "/dashboard/",
    WHOLE_COUNT: "/dashboard/",
}


def use(database):
    connection.close()
    connection.settings_dict["NAME"] = database


def note_a_decision():
    """As much of one as the dashboard reads."""
    head, user = ChainHead.objects.get_or_create(pk=1)[0], User.objects.get(username="ministry")
    head.sequence, head.hash = head.sequence + 1, uuid.uuid4().hex
    head.save()
    Event.objects.create(
        submission=Submission.objects.order_by("pk")[3000],
        sequence=head.sequence,
        at=timezone.now(),
        user=user,
        organisation=user.seats[0].organisation,
    )


def measured(browser, name):
    if name == FRESH_DASHBOARD:
        note_a_decision()
    if name == WHOLE_COUNT:
        cache.clear()
    with CaptureQueriesContext(connection) as queries:
        started = time.perf_counter()
        answer = browser.get(PAGES[name], secure=True)
        seconds = time.perf_counter() - started
    assert answer.status_code == 200
    assert name.startswith("Dashboard") or "TLVE-" in answer.text
    return seconds, len(queries)


@override_settings(ALLOWED_HOSTS=["testserver"], SECOND_FACTOR_REQUIRED=False)
def main(few, many):
    """For each page and size, the median seconds and the number of queries."""
    browser, large = pages(User.objects.get(username="ministry")), connection.settings_dict["NAME"]
    add_facilities(range(int(few)))
    use("postgres")
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE small TEMPLATE {large}")
    use(large)
    add_facilities(range(int(few), int(many)))

    samples = {name: {"small": [], large: []} for name in PAGES}
    for database in ("small", large) * ROUNDS:
        use(database)
        for name in PAGES:
            measured(browser, name)
            samples[name][database] += [measured(browser, name) for _ in range(REPEATS)]
    return {
        name: [
            [statistics.median(each) for each in zip(*taken, strict=True)]
            for taken in sizes.values()
        ]
        for name, sizes in samples.items()
    }
