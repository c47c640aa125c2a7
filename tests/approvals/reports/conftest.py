"""The kiln emits 12 g/s of 0330 at e-1 for 7,200 hours: 12 · 7200 · 0.0036 = 311.04 t a year."""

import pytest

from approvals.demo.building import add_plan
from tests.acting import decide, submit
from tests.plans import worked_stack
from tests.portal.credentials.acting import on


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
