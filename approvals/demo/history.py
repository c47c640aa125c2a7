"""Six fictional years of filings and decisions, made through the real actions."""

import random
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial

from django.utils import timezone

from approvals.demo import odour, small_plants
from approvals.demo.building import Data, add_plan
from approvals.demo.cast import add_operator
from approvals.workflow.filing import file_plan
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Submission
from approvals.workflow.reviewing import assign, comment
from portal.accounts.models import User
from portal.catalogue.models import Municipality
from portal.core import clock
from portal.core.clock import today
from portal.plans import actions
from portal.plans.changes import Trigger
from portal.plans.models import Plan
from portal.runs.actions import calculate_now

_KINDS: dict[str, Callable[[tuple[float, float], float], Data]] = {
    "heating plant": small_plants.boiler_house,
    "stone works": small_plants.crushing_plant,
    "paint shop": small_plants.paint_shop,
    "food plant": small_plants.food_plant,
}
_COMPANIES = (
    "Example Stone LLC",
    "Fictional Foods LLC",
    "Mock Metalworks JSC",
    "Notional Heat LLC",
)

# Municipality, kind, then each step with how many days ago it was taken. `approve` is the whole
# route, and `pass` the republic's approval alone.
_STORIES = """
Tbilisi, heating plant: submit 1100, approve 1082
Tbilisi, paint shop: submit 420, approve 399
Tbilisi, food plant: submit 19
Tbilisi, stone works: submit 1810, approve 1790, submit 30, approve 12
Rustavi, stone works: submit 700, approve 676
Rustavi, heating plant: submit 910, approve 893
Rustavi, paint shop: submit 60, return 47, edit 10, submit 9
Gardabani, heating plant: submit 1500, approve 1471
Marneuli, food plant: submit 2010, approve 1985
Bolnisi, stone works: submit 300, approve 268
Batumi, food plant: submit 6
Batumi, paint shop: submit 640, approve 610
Kobuleti, stone works: submit 33, pass 21
Kobuleti, heating plant: submit 1790, approve 1752
Khelvachauri, stone works: submit 95, return 80
Keda, food plant:
Sokhumi, heating plant: submit 14
Gali, stone works: submit 540, approve 502
Ochamchire, food plant: submit 150, withdraw 141
Kutaisi, paint shop: submit 820, approve 801
Kutaisi, heating plant: submit 1400, approve 1383, edit 225, submit 220, approve 204
Zestaponi, stone works: submit 1260, approve 1236, report-change 70
Chiatura, stone works: submit 130, reject 104
Terjola, stone works: submit 1830, approve 1807
Samtredia, food plant: submit 230, approve 215
Poti, food plant: submit 480, approve 461
Poti, heating plant: submit 41
Zugdidi, paint shop: submit 1000, approve 978, annul 160
Senaki, stone works: submit 1700, approve 1684
Kaspi, stone works: submit 760, approve 735
Gori, food plant: submit 3
Gori, heating plant: submit 2100, approve 2079
Mtskheta, stone works: submit 110, approve 92
Telavi, food plant: submit 350, approve 337
Sagarejo, stone works: submit 880, approve 861, seek-annulment 5
Khashuri, paint shop:
Akhaltsikhe, heating plant: submit 580, approve 559
Ozurgeti, food plant: submit 1150, approve 1133
Ambrolauri, stone works:
"""
_REASONS = {
    "return": "The basis of the rates is not shown. Attach the measurements and submit again.",
    "reject": "An inspection found two dust sources that the plan leaves out.",
    "withdraw": "The smokehouse will be rebuilt, and a new plan will follow.",
    "annul": "An inspection found that the adsorber had been taken out of use.",
    "seek-annulment": "The quarry is worked out and the plant has closed.",
}


def write_history(cast: dict[str, User], odour_section: Data) -> None:
    steps = sorted(_steps(cast, odour_section), key=lambda step: -step[0])
    now = timezone.now()
    for days_ago, take in steps:
        with clock.set_to(now - timedelta(days=days_ago)):
            take()


def _steps(
    cast: dict[str, User], odour_section: Data
) -> Iterator[tuple[float, Callable[[], object]]]:
    chance = random.Random(408)
    owners = [cast["rival"]] + [
        add_operator(f"company{number}", "Fictional Director", company, "!")
        for number, company in enumerate(_COMPANIES, start=1)
    ]
    for row, story in enumerate(_STORIES.strip().splitlines()):
        subject, _colon, steps = story.partition(":")
        town, kind = subject.split(", ")
        seat, owner = Municipality.objects.get(name=town), owners[row % len(owners)]
        at = (
            round(seat.longitude + chance.uniform(0.008, 0.022), 4),
            round(seat.latitude + chance.uniform(-0.014, -0.006), 4),
        )
        data = _KINDS[kind](at, chance.uniform(0.5, 1.3))
        if kind == "food plant" and town in odour.TOWNS:
            data["odour"] = odour_section
        plan = add_plan(owner, f"{town} {kind}", town, data)
        for step, days in (step.split() for step in steps.split(",") if step):
            if step == "approve" and seat.republic:
                yield int(days) + 11, partial(_take, "pass", plan, owner, cast)
            yield int(days) + chance.random() / 4, partial(_take, step, plan, owner, cast)


def _take(step: str, plan: Plan, owner: User, cast: dict[str, User]) -> None:
    plan = Plan.objects.get(pk=plan.pk)
    if step == "submit":
        calculate_now(owner, plan)
        file_plan(owner, plan)
        return
    if step == "edit":
        _raise_first_stack(plan, owner)
        return
    submission = Submission.objects.filter(facility=plan.facility).latest("pk")
    action = "approve" if step == "pass" else step
    if action in ("withdraw", "seek-annulment", "report-change"):
        actor = owner
    else:
        actor = cast.get(submission.held_by, cast["ministry"])
    if action == "return":
        assign(actor, submission, actor)
        comment(actor, submission, "releases", "Which laboratory measured these rates, and when?")
    if action == "report-change":
        PLANS.carry_out(actor, submission, action, change=Trigger.CAPACITY, effective_on=today())
    else:
        PLANS.carry_out(actor, submission, action, reason=_REASONS.get(action, ""))


def _raise_first_stack(plan: Plan, owner: User) -> None:
    layout = plan.content.layout
    first, *others = layout.sources
    raised = (first.model_copy(update={"height_m": first.height_m + 3}), *others)
    changed = {"layout": layout.model_copy(update={"sources": raised})}
    actions.save_sections(owner, plan, changed, {"layout": actions.version_of(layout)})
