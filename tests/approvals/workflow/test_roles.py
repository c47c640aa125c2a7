"""Every role against every action in every state, through pages and API alike."""

from datetime import timedelta
from pathlib import Path

import pytest
import time_machine
from django.db import transaction
from django.utils import timezone

from approvals.demo.cast import add_person, seat
from approvals.workflow.kind import PLANS
from approvals.workflow.models import State
from portal.accounts.models import Role
from portal.core.clock import today
from tests.acting import PASSWORD, api, approve, decide, fresh, pages, skip_rendering, submit

# Written from the regulation, not from the table under test: who may act, and in which states.
REVIEW = {"ajara": {"with_region"}, "ministry": {"with_ministry"}}
LIVE = {"approved", "offered", "sought"}
ALLOWED = {
    "approve": REVIEW,
    "return": REVIEW,
    "reject": REVIEW,
    "withdraw": {"operator": {"with_region", "with_ministry"}},
    "seek-annulment": {"operator": LIVE - {"sought"}},
    "withdraw-annulment": {"operator": {"sought"}},
    "refuse-annulment": {"ajara": {"sought"}, "ministry": {"sought"}},
    "correct": {"ajara": {"annulled"}, "ministry": {"annulled"}},
    "annul": {"ajara": LIVE, "ministry": LIVE},
    "report-change": {"operator": LIVE, "ajara": LIVE, "ministry": LIVE},
    "offer-transfer": {"operator": {"approved", "sought"}},
    "cancel-transfer": {"operator": {"offered"}, "rival": {"offered"}},
    "accept-transfer": {"rival": {"offered"}},
}
STRANGERS = {"rival", "abkhazia", "admin", "lab"}
STATES = [*State.values, "offered", "sought"]


def bring_to(state, cast, plan):
    if state == "expired":
        with time_machine.travel(timezone.now() - timedelta(days=2000)):
            return approve(cast, submit(plan))
    submission = submit(plan)
    if state in ("approved", "offered", "sought", "annulled", "superseded"):
        approve(cast, submission)
    if state == "superseded":
        approve(cast, submit(plan))
    if state == "offered":
        decide(
            cast.operator, submission, "offer-transfer", new_holder=cast.rival.seats[0].organisation
        )
    last_steps = {
        "with_ministry": (cast.ajara, "approve"),
        "returned": (cast.ajara, "return"),
        "rejected": (cast.ajara, "reject"),
        "withdrawn": (cast.operator, "withdraw"),
        "sought": (cast.operator, "seek-annulment"),
        "annulled": (cast.ministry, "annul"),
    }
    if state in last_steps:
        decide(last_steps[state][0], submission, last_steps[state][1])
    return fresh(submission)


def expected(role, action, state):
    if state in ALLOWED[action].get(role, ()):
        return "done"
    if role in STRANGERS:
        return 404
    return 409 if role in ALLOWED[action] else 403


@pytest.mark.parametrize("state", STATES)
def test_pages_and_api_allow_exactly_what_the_law_does(cast, kobuleti, state):
    assert set(ALLOWED) == {row.name for row in PLANS.offered}
    submission = bring_to(state, cast, kobuleti)
    skip_rendering()
    for name, colleague, role in (
        ("clerk", "operator", Role.PREPARE),
        ("reviewer", "ministry", Role.REVIEW),
    ):
        person = add_person(name, "Demo Colleague", cast.operator.password)
        setattr(
            cast, name, seat(person, getattr(cast, colleague).seats[0].organisation, name, role)
        )
    body = {
        "password": PASSWORD,
        "version": submission.version,
        "reason": "A reason.",
        "entry": submission.events.last().sequence,
        "change": "capacity",
        "effective_on": today().isoformat(),
        "new_holder": cast.rival.seats[0].organisation.code,
    }
    wrong = []
    for role, user in vars(cast).items():
        for client, prefix, success in ((api(user), "/api/v1", 200), (pages(user), "", 302)):
            for action in ALLOWED:
                with transaction.atomic():
                    status = client.post(
                        f"{prefix}/submissions/{submission.pk}/{action}/", body
                    ).status_code
                    has_acted = fresh(submission).version != submission.version
                    transaction.set_rollback(True)
                outcome = "done" if status == success else status
                if outcome != expected(role, action, state) or has_acted != (outcome == "done"):
                    wrong.append((role, prefix, action, outcome))
    assert wrong == []


def test_the_manual_shows_the_table_that_is_in_force():
    assert PLANS.diagram() in (Path(__file__).parents[3] / "docs/regulators.md").read_text()
