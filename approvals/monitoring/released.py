"""The first release's way to sign a stack test, for outside programs. See `portal.released`."""

from django.http import HttpResponse

from approvals.monitoring.kind import STACK_TESTS
from approvals.monitoring.models import StackTest
from portal.accounts.consent import Consent
from portal.accounts.models import Membership, User
from portal.filings.pages import action_page
from portal.web.pages import SignedInRequest


def require_signatory(user: User, test: StackTest) -> Membership | None:
    STACK_TESTS.require_party(user, test, "sign")
    return STACK_TESTS["sign"].transitions[0].seat_of(user, test)


def sign(user: User, test: StackTest, consent: Consent, version: str) -> StackTest:
    return STACK_TESTS.decide(user, test, "sign", consent, version=version)


def enter_signature(user: User, test: StackTest, version: str) -> StackTest:
    return STACK_TESTS.carry_out(user, test, "sign", version=version)


def withdraw(user: User, test: StackTest, consent: Consent, reason: str) -> StackTest:
    return STACK_TESTS.decide(user, test, "withdraw", consent, reason=reason)


def withdrawal_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return action_page(request, STACK_TESTS, "withdraw", pk=pk)
