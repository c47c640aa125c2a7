import html
import re
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from approvals.dashboard import counting, overview
from approvals.dashboard.tasks import count_overviews
from approvals.demo import small_plants
from approvals.demo.building import add_plan
from portal.catalogue.models import Substance
from tests.acting import api, approve, decide, pages, submit


@pytest.fixture
def country(cast, rustavi, kobuleti):
    """Rustavi about to expire, Kobuleti approved after ten days, and a quarry under review."""
    now = timezone.now()
    with time_machine.travel(now - timedelta(days=1750)):
        approve(cast, submit(rustavi))
    with time_machine.travel(now - timedelta(days=10)):
        waiting = submit(kobuleti)
    approve(cast, waiting)
    quarry = add_plan(cast.rival, "Quarry", "Kaspi", small_plants.crushing_plant((44.43, 41.91), 1))
    return submit(quarry)


def figures(user):
    return api(user).get("/api/v1/dashboard/").json()


def test_the_ministry_counts_the_country_and_an_agency_its_republic(cast, country):
    counted = ("in_force", "expiring", "uncovered", "decided")
    everything, ajara = figures(cast.ministry), figures(cast.ajara)
    assert [everything[name] for name in counted] == [2, 1, 1, 1]
    assert [ajara[name] for name in counted] == [1, 0, 0, 1]
    assert everything["median_days_to_decide"] == pytest.approx(10, abs=0.01)
    # Each boiler house's tank gives 0.004 g/s for 8,760 h. The quarry's dust is not permitted yet.
    assert everything["tonnes"]["2754"] == pytest.approx(
        {"ajara": 0.126144, "kvemo_kartli": 0.126144}
    )
    assert (list(ajara["tonnes"]["2754"]), "2908" in everything["tonnes"]) == (["ajara"], False)
    assert figures(cast.abkhazia)["marks"] == []


def test_a_decision_shows_at_once(cast, country):
    assert figures(cast.ministry)["uncovered"] == 1
    decide(cast.ministry, country, "approve")
    assert figures(cast.ministry)["uncovered"] == 0


def test_slices_add_up_and_a_decision_recounts_only_its_own(cast, country, monkeypatch):
    whole, counted = figures(cast.ministry), []

    def noting(user, number):
        counted.append(number)
        return counting.tally_of(user, number)

    cache.clear()
    for module in (counting, overview):
        monkeypatch.setattr(module, "SLICE", 1)
    monkeypatch.setattr(overview, "tally_of", noting)
    assert figures(cast.ministry) == whole
    counted.clear()
    decide(cast.ministry, country, "approve")
    after = figures(cast.ministry)
    assert (after["in_force"], after["uncovered"], counted) == (3, 0, [country.facility_id])


def test_each_count_leads_to_a_list_of_that_length_which_exports(cast, country):
    browser = pages(cast.ministry)
    links = re.findall(
        r'href="(/[^"]*(?:state|cover)=[^"]*)">(?:<strong>)?(\d+)<', browser.get("/dashboard/").text
    )
    counts = [
        (html.unescape(link), int(n))
        for link, n in links
        if not re.search("substance|decided", link)
    ]
    assert len(counts) > 12
    for address, count in counts:
        assert browser.get(address).context["page"].paginator.count == count, address
        assert len(browser.get(f"{address}&export=csv").text.splitlines()) == count + 1


def test_a_catalogue_change_lists_the_plans_that_it_would_affect(cast, country):
    def impacts(**query):
        return api(cast.ministry).get("/api/v1/catalogue-impact/", query).json()

    assert impacts(substance="2908") == []
    [proposed] = impacts(substance="2908", tlvc="0,1")
    assert proposed["share"] == pytest.approx(3 * proposed["share_as_filed"])
    assert (proposed["submission"], proposed["would_exceed"]) == (country.pk, True)
    Substance.objects.filter(code="2908").update(tlvc_single=0.1)
    assert impacts(substance="2908") == [proposed]


def test_a_worker_counts_before_anybody_asks(cast, country):
    count_overviews()
    with CaptureQueriesContext(connection) as queries:
        assert figures(cast.ministry)["uncovered"] == 1
    assert not [each for each in queries if "workflow_submission" in each["sql"]]
