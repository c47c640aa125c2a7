"""The stack test as a kind of filing."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from approvals.monitoring import actions, rendering
from approvals.monitoring.forms import SignForm
from approvals.monitoring.judging import Judgement
from approvals.monitoring.lookups import stack_tests_of
from approvals.monitoring.models import Comparison, StackTest, StackTestEvent, Verdict
from approvals.monitoring.serializers import StackTestSignatureSerializer
from calculations.messages import InputError, Message, Problem, message
from portal.accounts.access import seat_in
from portal.accounts.models import Membership, Role, User
from portal.core import clock
from portal.filings.asks import REASON, Asks
from portal.filings.machine import Kind
from portal.filings.table import Action, Paper, Step, Transition
from portal.plans.models import Facility
from portal.plans.people import filers_of, regulators_of

State = StackTest.State
MEASUREMENT_PROTOCOL, TEST_PROTOCOL = "measurement-protocol", "test-protocol"

PROTOCOLS = (
    Paper(
        "measurement_protocol",
        _("Measurement protocol"),
        MEASUREMENT_PROTOCOL,
        rendering.render_measurement_protocol,
        "{0.number}-measurement.pdf",
    ),
    Paper(
        "test_protocol",
        _("Test protocol"),
        TEST_PROTOCOL,
        rendering.render_test_protocol,
        "{0.number}-test.pdf",
    ),
)
_NOT_ITS_SIGNATORY = _("Only the laboratory's signatory can do this.")
_ALARMS: dict[str, str] = {
    Verdict.EXCEEDS: gettext_noop("{code}: {g_s:.4g} g/s against a limit of {limit:.4g} g/s."),
    Verdict.UNLISTED: gettext_noop("{code}: {g_s:.4g} g/s, which the plan does not list here."),
    Verdict.NO_PLAN: gettext_noop("{code}: {g_s:.4g} g/s, with no plan in force that day."),
}


def laboratory(user: User, test: StackTest) -> Membership | None:
    return seat_in(user, test.laboratory_id, Role.SIGN)


def _sign(step: Step[StackTest]) -> None:
    """Freeze the test, compare it with the limits of its day, and order both protocols."""
    test = step.filing
    actions.require_unchanged(test, step.given["version"])
    actions.require_commission(test)
    judgement = Judgement(test)
    if judgement.errors:
        raise InputError(Problem("", each.cause) for each in judgement.errors)
    test.content_json = test.content.model_copy(update=judgement.accreditation).model_dump_json()
    test.credential, test.submission = judgement.credential, judgement.submission
    Comparison.objects.bulk_create(judgement.comparisons)
    for protocol in PROTOCOLS:
        step.issue(protocol, rendering.LABORATORY_BOX)
    step.commit()


def _signed_headline(event: StackTestEvent) -> str:
    if event.filing.alarms:
        return gettext_noop("{facility}, {source}: the stack test of {day} needs attention")
    return gettext_noop("{facility}, {source}: the stack test of {day} has been filed")


class StackTests(Kind[StackTest]):
    name = "stack-test"
    model = StackTest
    states = State
    drafts = (State.DRAFT,)
    papers = PROTOCOLS
    recorded = (
        *("facility_id", "laboratory_id", "client_id", "purpose", "source", "measured_on"),
        *("content_json", "comparisons_json", "credential_id", "submission_id"),
        *("signed_at", "signed_by_id", "measurement_protocol_id", "test_protocol_id"),
        *("withdrawn_at", "withdrawal_reason"),
    )
    actions = (
        Action(
            "sign",
            (Transition(State.DRAFT, State.SIGNED, (laboratory,)),),
            effect=_sign,
            asks=Asks(SignForm, StackTestSignatureSerializer),
            button=_("Sign both protocols"),
            has_page=False,  # the signatory must have the whole test in view
            done=_("Signed"),
            headline=_signed_headline,
            refusal=_NOT_ITS_SIGNATORY,
        ),
        Action(
            "withdraw",
            (Transition(State.SIGNED, State.WITHDRAWN, (laboratory,)),),
            asks=REASON,
            button=_("Withdraw the test"),
            statement=_("It stays on record with your reasons, and no longer counts."),
            done=_("Withdrawn"),
            headline=gettext_noop("{facility}, {source}: the stack test of {day} was withdrawn"),
            refusal=_NOT_ITS_SIGNATORY,
        ),
    )

    def visible_to(self, user: User) -> QuerySet[StackTest]:
        return stack_tests_of(user)

    def lock(self, filing: StackTest) -> None:
        """The facility's lock also keeps its plan in force from changing under a comparison."""
        Facility.objects.select_for_update().get(pk=filing.facility_id)

    def move(self, step: Step[StackTest]) -> None:
        test = step.filing
        if step.transition.source == State.DRAFT:
            test.signed_at, test.signed_by = clock.now(), step.seat.user
        elif step.transition.target == State.WITHDRAWN:
            test.withdrawn_at, test.withdrawal_reason = clock.now(), step.reason

    def audience(self, event: StackTestEvent) -> Iterable[User]:
        """Authorities hear of control tests and of alarms, and not of every routine test."""
        test = event.filing
        if test.alarms or test.purpose == StackTest.Purpose.CONTROL:
            return {*filers_of(test.facility), *regulators_of(test.facility)}
        return filers_of(test.facility)

    def names_in_headline(self, filing: StackTest) -> dict[str, str]:
        day = str(filing.measured_on)
        return {"facility": filing.facility.name, "source": filing.source, "day": day}

    def particulars(self, event: StackTestEvent) -> list[Message]:
        if event.action != "sign":
            return []
        test = event.filing
        lines = [
            message(_ALARMS[each.verdict], code=each.code, g_s=each.g_s, limit=each.limit_g_s or 0)
            for each in test.alarms
            if each.verdict != Verdict.EXCEEDS or each.limit_g_s is not None
        ]
        lines += [each.text for each in test.results.broken]
        return lines and [*lines, message(gettext_noop("A test annuls nothing by itself."))]


STACK_TESTS = StackTests()
