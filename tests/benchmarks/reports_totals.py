"""Times the national totals in two databases, turn and turn about. Runs inside the deployment."""

import math
import random
import statistics
import time

from django.db import connection
from django.db.models import Sum
from django.test import override_settings

from approvals.reports.deadlines import last_ended_year
from approvals.reports.models import Emission, Report, State
from approvals.reports.totals import add_up
from portal.accounts.models import Organisation
from portal.catalogue.models import Municipality, Substance
from portal.plans.models import Facility
from tests.acting import pages
from tests.benchmarks.portal_data import name_of
from tests.benchmarks.portal_lists import REPEATS, ROUNDS, use

YEARS = range(last_ended_year() - 2, last_ended_year() + 1)
TOTALS = f"/api/v1/register/emissions/totals/?year={YEARS[-1]}"
PAGES = {"The page, with its chart and map": "/register/emissions/", "The totals as JSON": TOTALS}


def add_reporters(numbers):
    """Each facility has three approved years of four substances."""
    chance, towns = random.Random(numbers.start), list(Municipality.objects.all())
    codes = list(Substance.objects.values_list("code", flat=True))
    operator = Organisation.objects.create(kind="operator", name="Fictional LLC")
    facilities = Facility.objects.bulk_create(
        Facility(name=name_of(number), operator=operator, municipality=chance.choice(towns))
        for number in numbers
    )
    for year in YEARS:
        approved = {"year": year, "version": 1, "state": State.APPROVED}
        reports = Report.objects.bulk_create(
            Report(facility=each, name=each.name, municipality=each.municipality, **approved)
            for each in facilities
        )
        figures = {"year": year, "limit_t_year": 30, "verdict": "within"}
        Emission.objects.bulk_create(
            (
                Emission(
                    report=each,
                    municipality=each.municipality,
                    code=code,
                    t_year=chance.uniform(0, 30),
                    **figures,
                )
                for each in reports
                for code in chance.sample(codes, 4)
            ),
            batch_size=10_000,
        )
        for town in towns:
            add_up(year, town.pk)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    shown = sum(row["t_year"] for row in pages().get(TOTALS, secure=True).json()["results"])
    assert math.isclose(shown, Emission.objects.filter(year=year).aggregate(t=Sum("t_year"))["t"])


def seconds_for(address):
    started = time.perf_counter()
    assert pages().get(address, secure=True).status_code == 200
    return time.perf_counter() - started


@override_settings(ALLOWED_HOSTS=["testserver"])
def main(few, many):
    """For each page, the median seconds at both sizes."""
    large = connection.settings_dict["NAME"]
    add_reporters(range(int(few)))
    use("postgres")
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE small TEMPLATE {large}")
    use(large)
    add_reporters(range(int(few), int(many)))
    samples = {name: {"small": [], large: []} for name in PAGES}
    for database in ("small", large) * ROUNDS:
        use(database)
        for name, address in PAGES.items():
            samples[name][database] += [seconds_for(address) for _ in range(REPEATS + 1)][1:]
    return {name: [*map(statistics.median, sizes.values())] for name, sizes in samples.items()}
