"""Real threads on real connections. CI runs these on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from approvals.workflow.decisions import Decision, carry_out
from approvals.workflow.filing import file_plan
from approvals.workflow.models import Action, Submission
from portal.core.refusals import WrongState
from portal.filings.audit import faults
from portal.plans import actions
from portal.runs.actions import calculate_now
from tests.acting import fresh, submit

pytestmark = pytest.mark.usefixtures("transactional_db")


def race(*contenders):
    """Each outcome: `won`, or the text that the loser was given."""
    start = threading.Barrier(len(contenders))

    def run(contender):
        try:
            start.wait()
            contender()
        except WrongState as refusal:
            return str(refusal)
        finally:
            connection.close()
        return "won"

    with ThreadPoolExecutor(len(contenders)) as pool:
        return sorted(pool.map(run, contenders), key=lambda outcome: outcome != "won")


@pytest.mark.parametrize(
    ("role", "action"), [("ajara", "approve"), ("ajara", "reject"), ("operator", "withdraw")]
)
def test_of_two_racing_decisions_one_wins_and_the_other_is_told(cast, kobuleti, role, action):
    submission = submit(kobuleti)
    seen, also_seen = fresh(submission), fresh(submission)
    winner, loser = race(
        lambda: carry_out(cast.ajara, seen, Decision(Action.APPROVE)),
        lambda: carry_out(getattr(cast, role), also_seen, Decision(Action(action), "Why.")),
    )
    assert (winner, loser[:38]) == ("won", "Someone else acted on this plan first.")
    assert submission.events.count() == 2
    assert list(faults()) == []


def test_a_double_click_submits_once(cast, rustavi):
    calculate_now(cast.operator, rustavi)
    outcomes = race(*[lambda: file_plan(cast.operator, rustavi)] * 2)
    assert outcomes == ["won", "A plan of this facility is already under review."]
    assert Submission.objects.count() == 1


def test_filings_at_two_facilities_share_one_unbroken_chain(cast, rustavi, kobuleti):
    for plan in (rustavi, kobuleti):
        calculate_now(cast.operator, plan)
    outcomes = race(
        lambda: file_plan(cast.operator, rustavi), lambda: file_plan(cast.operator, kobuleti)
    )
    assert (outcomes, list(faults())) == (["won", "won"], [])


def test_of_two_racing_edits_of_a_section_one_is_refused(cast, rustavi):
    texts = rustavi.content.narrative

    def save(user):
        changed = {"narrative": texts.model_copy(update={"process": user.username})}
        actions.save_sections(user, rustavi, changed, {"narrative": actions.version_of(texts)})

    winner, loser = race(lambda: save(cast.operator), lambda: save(cast.consultant))
    assert (winner, "changed after you opened it" in loser) == ("won", True)
