"""The kiln emits 12 g/s of 0330 at e-1 for 7,200 hours: 12 · 7200 · 0.0036 = 311.04 t a year."""

import pytest

from approvals.demo.building import add_plan
from approvals.monitoring import actions as stack_tests
from approvals.monitoring.content import StackTestContent
from approvals.monitoring.kind import STACK_TESTS
from calculations.records import parse
from portal.plans.actions import commission, version_of
from tests.acting import decide, submit
from tests.approvals.monitoring.conftest import protocol
from tests.plans import worked_stack
from tests.portal.credentials.acting import accredited, on


@pytest.fixture(autouse=True)
def _in_february_2026():
    with on("2026-02-10"):
        yield


@pytest.fixture
def approved(cast):
    """Gives the submission of a plan that was approved on a day. By default it is the kiln's."""

    def approve_on(day, data=None, plan=None):
        plan = plan or add_plan(cast.operator, "Kiln", "Rustavi", data or worked_stack())
        with on(day):
            return decide(cast.ministry, submit(plan), "approve", accept_temporary_rates=True)

    return approve_on


@pytest.fixture
def measurer(cast):
    """Gives a function that signs a stack test of a facility. 1,000 mg/Nm³ is 1.62002 g/s."""
    accredited(cast, "2023-02-01")

    def hire(facility):
        hired = commission(cast.operator, facility, cast.lab.seats[0].organisation)

        def measure(mg, code="0330", measured_on="2024-12-03", **changes):
            data = protocol(mg, code, measured_on=measured_on, **changes)
            test = stack_tests.start(cast.lab, hired, parse(StackTestContent, data))
            return STACK_TESTS.carry_out(cast.lab, test, "sign", version=version_of(test.content))

        return measure

    return hire
