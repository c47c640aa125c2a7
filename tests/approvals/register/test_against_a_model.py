"""After any sequence of actions and days, the register agrees with a model that shares no code."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from approvals.workflow.filing import file_plan
from approvals.workflow.models import Submission
from calculations.messages import InputError
from portal.core import clock
from portal.filings.audit import faults
from portal.runs.actions import calculate_now
from tests.acting import api, decide, edit, fresh

DAY = timedelta(days=1)


def months_on(day, months):
    """A day that the month lacks runs into the next month."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1) + (day.day - 1) * DAY


@dataclass
class Permit:
    pk: int
    approved: date
    first: date
    family: int  # shared with the plans that it renews
    fuel: float
    ended: list = field(default_factory=list)  # (cause, first day out of force)

    @property
    def last(self):
        return months_on(self.first, 60) - DAY

    def lives_on(self, day, later):
        """Not yet ended, though it may not have begun."""
        ends = [each for _, each in self.ended]
        ends += [each.first if each.first > self.first else each.approved for each in later]
        return day <= self.last and all(day < each for each in ends)


@dataclass
class Model:
    first_holder: str
    permits: list = field(default_factory=list)
    sales: list = field(default_factory=list)  # (day, buyer)

    def living(self, day):
        rows = enumerate(self.permits, 1)
        return [each for after, each in rows if each.lives_on(day, self.replacing(each, after))]

    def replacing(self, permit, after):
        return [each for each in self.permits[after:] if each.first <= permit.last]

    def on(self, day):
        holder = [self.first_holder, *(buyer for sold, buyer in self.sales if sold <= day)][-1]
        return [(each.pk, holder) for each in self.living(day) if each.first <= day]

    def change(self, permit, day):
        for each in self.permits:
            if each.family == permit.family and day <= each.last:
                each.ended.append(("change", day))

    def turning_days(self):
        days = {day for day, _ in self.sales}
        for each in self.permits:
            days |= {each.first, each.last + DAY, *(day for _, day in each.ended)}
        return days | {day - DAY for day in days}


def machine_for(cast, plan, reached):
    firms = {each.seats[0].organisation.name: each for each in (cast.operator, cast.rival)}

    class Register(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.savepoint = transaction.savepoint()
            self.today, self.fuel, self.compared = date(2027, 1, 10), 1.0, None
            self.model = Model(next(iter(firms)))

        def teardown(self):
            try:
                assert list(faults()) == []
            finally:
                transaction.savepoint_rollback(self.savepoint)

        @property
        def holder(self):
            return self.model.sales[-1][1] if self.model.sales else self.model.first_holder

        def now(self):
            return clock.set_to(datetime.combine(self.today, time(8), UTC))

        def act(self, user, permit, action, **given):
            with self.now():
                return decide(user, Submission(pk=permit.pk), action, **given)

        def living(self):
            return self.model.living(self.today)

        @initialize()
        def begin(self):
            self.approve(burns_more=False)

        @rule(days=st.sampled_from([1, 45, 400, 1700]))
        def wait(self, days):
            self.today += days * DAY

        @precondition(living)
        @rule(keep=st.sampled_from([True, False, None]))
        def renew_and_perhaps_annul(self, keep):
            self.today = max(self.today, self.living()[0].last - 90 * DAY)
            self.approve(burns_more=False)
            if keep is not None:
                self.annul(keep)

        @precondition(living)
        @rule()
        def plan_for_a_change(self):
            self.report_change(0, 30)
            self.approve(burns_more=True)

        @rule(burns_more=st.booleans())
        def approve(self, burns_more):
            if burns_more:
                self.fuel *= 1.01
                edit(plan, lambda d: d["enterprise"]["fuels"][0].update(amount=3900 * self.fuel))
            with self.now():
                calculate_now(firms[self.holder], fresh(plan))
                filed = file_plan(firms[self.holder], fresh(plan))
            new, living = (
                Permit(filed.pk, self.today, self.today, filed.pk, self.fuel),
                self.living(),
            )
            coming = [day for each in living for _, day in each.ended if self.is_its_end(each, day)]
            old = next((each for each in living if each.first <= self.today), None)
            if old and self.renews(old):
                new.first, new.family = old.last + DAY, old.family
                reached["renewal"] += 1
            elif coming:
                new.first = min(coming)
                reached["plan for a coming change"] += 1
            self.act(cast.ministry, new, "approve")
            self.model.permits.append(new)

        def is_its_end(self, permit, day):
            return permit in self.model.living(day - DAY)

        def renews(self, old):
            is_due = self.today >= months_on(old.last + DAY, -6)
            return is_due and old.fuel == self.fuel and old in self.model.living(old.last)

        @precondition(living)
        @rule(place=st.integers(0, 1), days=st.sampled_from([-3000, -20, 0, 30, 200, 4000]))
        def report_change(self, place, days):
            permit, day = self.living()[-place], self.today + days * DAY
            last = max(each.last for each in self.model.permits if each.family == permit.family)
            given = {"change": "capacity", "effective_on": day}
            if permit.approved <= day <= last:
                self.act(firms[self.holder], permit, "report-change", **given)
                self.model.change(permit, day)
            else:
                with pytest.raises(InputError):
                    self.act(firms[self.holder], permit, "report-change", **given)
                reached["impossible day"] += 1

        @precondition(living)
        @rule(keep=st.booleans())
        def annul(self, keep):
            permit, *others = self.living()
            renewals = [each for each in others if each.family == permit.family]
            self.act(cast.ministry, permit, "annul", keep_renewal="Why." * (keep and any(renewals)))
            for each in [permit, *([] if keep else renewals)]:
                each.ended.append(("annulment", self.today))
            reached["annulment with a renewal"] += any(renewals)

        @precondition(lambda self: any(each.ended for each in self.model.permits))
        @rule(is_moved=st.booleans())
        def correct(self, is_moved):
            permit = [each for each in self.model.permits if each.ended][-1]
            cause, day = fact = permit.ended[-1]
            events = Submission.objects.get(pk=permit.pk).events.all()
            entry = [
                each
                for each in events
                if (each.effective_on, each.change is None) == (day, cause == "annulment")
            ][-1]
            right = permit.approved + 5 * DAY if is_moved and cause == "change" else None
            self.act(cast.ministry, permit, "correct", entry=entry.sequence, right_day=right)
            for each in self.model.permits:
                if each.family == permit.family:
                    each.ended = [other for other in each.ended if other != fact]
            if right:
                self.model.change(permit, right)
            reached["correction"] += 1

        @precondition(living)
        @rule(days_ago=st.sampled_from([0, 10, 300]))
        def sell(self, days_ago):
            permit, buyer = self.living()[0], next(name for name in firms if name != self.holder)
            day = max([self.today - days_ago * DAY, permit.approved, *dict(self.model.sales)])
            notice = {"new_holder": firms[buyer].seats[0].organisation, "effective_on": day}
            self.act(firms[self.holder], permit, "offer-transfer", **notice)
            self.act(firms[buyer], permit, "accept-transfer")
            self.model.sales.append((day, buyer))
            reached["transfer"] += 1

        @invariant()
        def the_register_is_the_models_around_every_turning_day(self):
            if self.compared == repr(self.model):
                return
            self.compared = repr(self.model)
            for day in self.model.turning_days():
                rows = api().get("/api/v1/register/", {"on": day}).json()["results"]
                assert [(each["submission"], each["operator"]) for each in rows] == self.model.on(
                    day
                )

    return Register


def walk_through_each_hard_case(register):
    """So short a random walk may miss one."""
    for step in (
        register.begin,
        lambda: register.sell(0),
        lambda: register.report_change(0, -3000),
        register.plan_for_a_change,
        lambda: register.wait(45),
        lambda: register.renew_and_perhaps_annul(False),
        lambda: register.correct(False),
    ):
        step()
        register.the_register_is_the_models_around_every_turning_day()
    register.teardown()


def test_the_register_agrees_with_the_model(cast, rustavi):
    reached = Counter()
    coarse = edit(rustavi, lambda data: data["layout"].update(grid_step_m=500))
    machine = machine_for(cast, coarse, reached)
    walk_through_each_hard_case(machine())
    assert len(+reached) == 6, f"The walk missed one of the hard cases: {reached}"
    scripted = reached.total()
    run_state_machine_as_test(
        machine,
        settings=settings(
            max_examples=10,
            stateful_step_count=10,
            derandomize=True,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    assert reached.total() > scripted, "The random walks reached no hard case."
