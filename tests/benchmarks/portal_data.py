"""A country of fictional facilities, written straight into the tables."""

import random
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.db import connection
from django.utils import timezone

from approvals.demo import small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import add_person, seat
from approvals.workflow.models import Limit, State, Submission
from portal.accounts.models import Organisation, Role, User
from portal.accounts.tokens import issue_token
from portal.catalogue.models import Municipality, Substance
from portal.documents.models import Document
from portal.plans.models import Facility, Plan
from tests.acting import pages
from tests.benchmarks.documents import plan_with

KINDS = ("heating plant", "stone works", "paint shop", "food plant", "asphalt plant", "foundry")
SYLLABLES = ("ba", "di", "go", "ke", "la", "mi", "no", "ru", "sa", "ti", "va", "zo")
FATES = {State.APPROVED: 90, State.WITH_MINISTRY: 4, State.RETURNED: 4, State.REJECTED: 2}


def name_of(number):
    """A word that no other facility has, and one of six kinds."""
    word = "".join(SYLLABLES[number // 12**place % 12] for place in range(5))
    return f"{word.title()} {KINDS[number % 7 % 6]}"


def add_facilities(numbers):
    """Three to an operator. Each has one submission, of the last six years, with four limits."""
    chance = random.Random(numbers.start)
    towns = list(Municipality.objects.all())
    codes = list(Substance.objects.values_list("code", flat=True))
    operators = Organisation.objects.bulk_create(
        Organisation(kind="operator", name=f"Fictional {number} LLC") for number in numbers[::3]
    )
    facilities = Facility.objects.bulk_create(
        Facility(
            name=name_of(number),
            operator=operators[row // 3],
            municipality=(town := chance.choice(towns)),
            latitude=town.latitude + chance.uniform(-0.1, 0.1),
            longitude=town.longitude + chance.uniform(-0.1, 0.1),
        )
        for row, number in enumerate(numbers)
    )
    Plan.objects.bulk_create(Plan(facility=each) for each in facilities)
    documents = Document.objects.bulk_create(Document(state="done") for _ in facilities)
    submissions = Submission.objects.bulk_create(
        _submission(*pair, chance) for pair in zip(facilities, documents, strict=True)
    )
    Limit.objects.bulk_create(
        Limit(submission=each, code=code, g_s=1, t_year=chance.uniform(0, 30), share_limit=1)
        for each in submissions
        for code in chance.sample(codes, 4)
    )
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def _submission(facility, document, chance):
    [stage] = chance.choices(list(FATES), FATES.values())
    days_ago = chance.uniform(1, 60 if stage == State.WITH_MINISTRY else 6 * 365)
    since = timezone.now() - timedelta(days_ago)
    term = {"valid_from": since.date(), "valid_until": since.date() + timedelta(1825)}
    return Submission(
        facility=facility,
        document=document,
        region=facility.municipality.region,
        submitted_at=since - timedelta(chance.uniform(5, 40)),
        stage=stage,
        stage_since=since,
        address=f"{facility.pk} Example Street, Village {facility.pk % 3000}",
        **{
            name: getattr(facility, name)
            for name in ("name", "municipality", "latitude", "longitude")
        },
        **(term if stage == State.APPROVED else {}),
    )


def main(count):
    """Preparers, two to a plan, each with a session and a token; and one very large plan."""
    count, operator = int(count), User.objects.get(username="operator")
    data, password = small_plants.boiler_house((45.0262, 41.5381), 1), make_password(None)
    plans = [add_plan(operator, f"Shared plant {n}", "Rustavi", data) for n in range(count // 2)]
    users = []
    for number in range(count):
        person = add_person(f"clerk{number}", f"Clerk {number}", password)
        seat(person, operator.seats[0].organisation, "Clerk", Role.PREPARE)
        users.append(
            {
                "plan": plans[number // 2].pk,
                "token": issue_token(person, "benchmark"),
                "cookie": pages(person).cookies.output(attrs=[], header="").strip(),
            }
        )
    return {"users": users, "large": add_plan(operator, "Smelter", "Rustavi", plan_with(1000)).pk}
