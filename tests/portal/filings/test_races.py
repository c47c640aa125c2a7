"""Filings of different kinds share the chain's head, and must not deadlock on it."""

import pytest

from approvals.monitoring.kind import STACK_TESTS
from approvals.monitoring.models import StackTest
from portal.credentials.kinds import CREDENTIALS
from portal.credentials.models import Credential
from portal.filings.audit import faults
from tests.approvals.monitoring.conftest import kiln  # noqa: F401
from tests.approvals.workflow.test_races import race

pytestmark = pytest.mark.usefixtures("transactional_db")


def test_a_laboratory_acts_while_the_ministry_decides_on_its_credential(cast, kiln):  # noqa: F811
    kiln.file(1000)
    test, credential = StackTest.objects.get(), Credential.objects.get()
    outcomes = race(
        lambda: STACK_TESTS.carry_out(cast.lab, test, "withdraw", reason="Wrong."),
        lambda: CREDENTIALS.carry_out(cast.ministry, credential, "cancel", reason="Forged."),
        lambda: CREDENTIALS.carry_out(cast.ministry, credential, "cancel", reason="Forged."),
    )
    assert outcomes == ["won", "won", "This credential has been cancelled or replaced."]
    assert list(faults()) == []
