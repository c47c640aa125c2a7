"""Random actors, actions and dates against the rules that must always hold."""

from collections import Counter
from datetime import UTC, date, datetime, timedelta
from itertools import combinations

from django.core.exceptions import PermissionDenied
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from approvals.workflow.decisions import Decision, carry_out
from approvals.workflow.filing import file_plan
from approvals.workflow.models import Action, Event, State, Submission, in_state
from approvals.workflow.transitions import DECISIONS, open_actions
from calculations.messages import InputError
from portal.core import clock
from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.filings.audit import faults
from portal.plans.changes import Trigger
from portal.runs.actions import calculate_now
from tests.acting import edit, fresh, owner_of

REFUSALS = (PermissionDenied, WrongState, InputError)
ROLES = ["operator", "rival", "consultant", "ajara", "abkhazia", "ministry"]


def machine_for(cast, plan, reached):
    class Histories(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.savepoint = transaction.savepoint()
            self.now = datetime(2027, 1, 1, 19, tzinfo=UTC)
            self.accepted = []

        def teardown(self):
            try:
                assert list(faults()) == []
            finally:
                transaction.savepoint_rollback(self.savepoint)

        def attempt(self, action, act):
            before = Event.objects.count()
            try:
                with clock.set_to(self.now):
                    submission = act()
            except REFUSALS:
                assert Event.objects.count() == before
            else:
                assert Event.objects.count() > before
                self.accepted.append((submission.pk, action))
                reached[action] += 1

        def decide(self, user, submission, action, days=0):
            holder = next(
                each.seats[0].organisation
                for each in (cast.operator, cast.rival)
                if each != owner_of(submission.facility)
            )
            day = (self.now + timedelta(days=days)).date()
            decision = Decision(action, "Why.", Trigger.CAPACITY, day, holder)
            self.attempt(action, lambda: carry_out(user, submission, decision))

        @rule(hours=st.sampled_from([2, 24, 24 * 100, 24 * 170, 24 * 1660, 24 * 1750]))
        def wait(self, hours):
            self.now += timedelta(hours=hours)

        @rule(factor=st.sampled_from([0.98, 1.02]))
        def change_fuel(self, factor):
            def change(data):
                data["enterprise"]["fuels"][0]["amount"] *= factor

            edit(plan, change)

        @rule(role=st.sampled_from(ROLES))
        def submit(self, role):
            current = fresh(plan)
            calculate_now(owner_of(current.facility), current)
            self.attempt(Action.SUBMIT, lambda: file_plan(getattr(cast, role), current))

        @rule(wait_days=st.sampled_from([0, 40, 1700, 1790]))
        def go_the_whole_route(self, wait_days):
            self.now += timedelta(days=wait_days)
            self.submit("operator")
            self.submit("rival")
            for user in (cast.ajara, cast.ministry):
                if submission := Submission.objects.under_review().first():
                    self.decide(user, submission, Action.APPROVE)

        @precondition(lambda self: self.accepted)
        @rule(data=st.data(), days=st.integers(-400, 400), is_lawful=st.booleans())
        def act(self, data, days, is_lawful):
            submission = data.draw(st.sampled_from(list(Submission.objects.order_by("-pk")[:2])))
            with clock.set_to(self.now):
                lawful = [(r, a) for r in ROLES for a in open_actions(getattr(cast, r), submission)]
            anything = [(role, action) for role in ROLES for action in DECISIONS]
            role, action = data.draw(st.sampled_from(lawful if is_lawful and lawful else anything))
            self.decide(getattr(cast, role), submission, action, days)

        @rule(action=st.sampled_from([Action.REPORT_CHANGE, Action.ANNUL]))
        def end_a_new_plan(self, action):
            # `act` seldom gets this far: most of its days are impossible for a change.
            self.go_the_whole_route(0)
            for submission in Submission.objects.ever_approved().order_by("-pk")[:1]:
                holder = owner_of(submission.facility)
                self.decide(cast.ministry if action == Action.ANNUL else holder, submission, action)

        @invariant()
        def never_two_plans_in_force(self):
            spans = [
                (each.valid_from, min(each.valid_until + timedelta(1), each.ends_on or date.max))
                for each in Submission.objects.ever_approved()
            ]
            for first, second in combinations(spans, 2):
                assert max(first[0], second[0]) >= min(first[1], second[1])
            assert Submission.objects.under_review().count() <= 1

        @invariant()
        def approvals_come_in_order(self):
            for submission in Submission.objects.all():
                approvals = submission.events.filter(action=Action.APPROVE)
                signed = list(approvals.values_list("organisation__territory", flat=True))
                assert signed == ["ajara", "national"][: len(signed)]
                assert (len(signed) == 2) == (submission.stage == State.APPROVED)
                reached["renewal"] += submission.renews_id is not None

        @invariant()
        def no_event_is_missing(self):
            recorded = Counter(Event.objects.values_list("submission", "action"))
            # A change that is reported on one plan may be recorded on its renewal instead.
            told = Counter(each for each in self.accepted if each[1] != Action.REPORT_CHANGE)
            assert not told - recorded

        @invariant()
        def the_database_and_the_model_agree_on_each_state(self):
            with clock.set_to(self.now):
                for submission in Submission.objects.all():
                    rows = Submission.objects.filter(in_state(submission.state, today()))
                    assert rows.contains(submission)
                    reached[submission.state] += 1

    return Histories


def test_no_history_breaks_the_rules(cast, kobuleti):
    def coarsen(data):
        data["layout"]["grid_step_m"] = 500

    reached = Counter()
    run_state_machine_as_test(
        machine_for(cast, edit(kobuleti, coarsen), reached),
        settings=settings(
            max_examples=14,
            stateful_step_count=25,
            derandomize=True,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    # The walk must have gone where the rules are hard, or it has shown nothing.
    hard = {"renewal", State.SUPERSEDED, State.EXPIRED, State.ANNULLED, Action.REPORT_CHANGE}
    assert hard <= set(+reached), reached
