"""Every change to a stack test."""

from django.db import transaction
from django.utils.translation import get_language, gettext, gettext_noop

from approvals.monitoring.content import FROM_THE_REGISTER, StackTestContent
from approvals.monitoring.judging import Judgement
from approvals.monitoring.models import Comparison, StackTest, Verdict
from calculations.messages import InputError, Message, Problem, message
from portal.accounts import access
from portal.accounts.consent import Consent, confirm
from portal.accounts.models import Membership, Organisation, Role, User
from portal.core import clock
from portal.core.refusals import WrongState
from portal.documents.actions import order_document, order_signature
from portal.notices.actions import notify
from portal.plans.actions import version_of
from portal.plans.models import Commission, Facility
from portal.plans.people import filers_of, regulators_of

MEASUREMENT_PROTOCOL, TEST_PROTOCOL = "measurement-protocol", "test-protocol"
LABORATORY_BOX = "laboratory"

_ALARMS: dict[str, str] = {
    Verdict.EXCEEDS: gettext_noop("{code}: {g_s:.4g} g/s against a limit of {limit:.4g} g/s."),
    Verdict.UNLISTED: gettext_noop("{code}: {g_s:.4g} g/s, which the plan does not list here."),
    Verdict.NO_PLAN: gettext_noop("{code}: {g_s:.4g} g/s, with no plan in force that day."),
}


def require_preparer(user: User, laboratory_id: int) -> None:
    access.require(
        access.seat_in(user, laboratory_id, Role.PREPARE, Role.SIGN),
        gettext("Only the laboratory's people who prepare or sign can do this."),
    )


def require_signatory(user: User, test: StackTest) -> Membership:
    seat = access.seat_in(user, test.laboratory_id, Role.SIGN)
    access.require(seat, gettext("Only the laboratory's signatory can do this."))
    assert seat is not None
    return seat


def start(user: User, commission: Commission, content: StackTestContent) -> StackTest:
    """Who gave the commission decides whether this is an own test or a control one."""
    require_preparer(user, commission.organisation_id)
    is_control = commission.given_by.kind == Organisation.Kind.AUTHORITY
    test = StackTest(
        facility=commission.facility,
        laboratory=commission.organisation,
        client=commission.given_by,
        purpose=StackTest.Purpose.CONTROL if is_control else StackTest.Purpose.OWN,
    )
    _require_commission(test)
    return _store(test, content)


@transaction.atomic
def revise(user: User, test: StackTest, content: StackTestContent, version: str) -> StackTest:
    require_preparer(user, test.laboratory_id)
    return _store(_draft_as_seen(test, version), content)


@transaction.atomic
def discard(user: User, test: StackTest) -> None:
    require_preparer(user, test.laboratory_id)
    _draft_as_seen(test, None).delete()


def sign(user: User, test: StackTest, consent: Consent, version: str) -> StackTest:
    require_signatory(user, test)
    confirm(user, consent)
    return enter_signature(user, test, version)


@transaction.atomic
def enter_signature(user: User, test: StackTest, version: str) -> StackTest:
    """Freeze the test, compare it, order both protocols and tell those concerned."""
    seat, test = require_signatory(user, test), _draft_as_seen(test, version)
    _require_commission(test)
    judgement = Judgement(test)
    if judgement.errors:
        raise InputError(Problem("", each.cause) for each in judgement.errors)
    test.content_json = test.content.model_copy(update=judgement.accreditation).model_dump_json()
    test.signed_at, test.signed_by = clock.now(), user
    test.credential, test.submission = judgement.credential, judgement.submission
    language = get_language() or "en"
    test.measurement_protocol = order_document(MEASUREMENT_PROTOCOL, language)
    test.test_protocol = order_document(TEST_PROTOCOL, language)
    test.save()
    for document in (test.measurement_protocol, test.test_protocol):
        order_signature(document, LABORATORY_BOX, seat)
    Comparison.objects.bulk_create(judgement.comparisons)
    _announce(test)
    return StackTest.objects.get(pk=test.pk)


def withdraw(user: User, test: StackTest, consent: Consent, reason: str) -> StackTest:
    """Take back a faulty test. It stays on record, and no longer counts."""
    require_signatory(user, test)
    confirm(user, consent)
    with transaction.atomic():
        standing = StackTest.objects.standing().filter(pk=test.pk)
        if not standing.update(withdrawn_at=clock.now(), withdrawal_reason=reason):
            raise WrongState(gettext("This test is not signed, or has been withdrawn."))
        _tell(
            test,
            "withdrawn",
            gettext_noop("{facility}, {source}: the stack test of {day} was withdrawn"),
            [message(gettext_noop("Reason: {reason}"), reason=reason)],
        )
    return StackTest.objects.get(pk=test.pk)


def _store(test: StackTest, content: StackTestContent) -> StackTest:
    content = content.model_copy(update=dict.fromkeys(FROM_THE_REGISTER))
    test.content_json = content.model_dump_json()
    test.source, test.measured_on = content.source, content.measured_on
    test.save()
    return StackTest.objects.get(pk=test.pk)


def _draft_as_seen(test: StackTest, version: str | None) -> StackTest:
    # The facility's lock also keeps its plan in force from changing under a comparison.
    Facility.objects.select_for_update().get(pk=test.facility_id)
    current = StackTest.objects.filter(pk=test.pk, signed_at=None).first()
    if current is None:
        raise WrongState(gettext("This test is no longer a draft."))
    if version not in (None, version_of(current.content)):
        raise WrongState(gettext("This test was changed after you opened it. Read it again."))
    return current


def _require_commission(test: StackTest) -> None:
    current = test.facility.commissions.current()
    if not current.filter(organisation=test.laboratory_id, given_by=test.client_id).exists():
        raise WrongState(gettext("The laboratory's commission has ended."))


def _announce(test: StackTest) -> None:
    lines = [
        message(_ALARMS[each.verdict], code=each.code, g_s=each.g_s, limit=each.limit_g_s or 0)
        for each in test.alarms
    ]
    headline = gettext_noop("{facility}, {source}: the stack test of {day} has been filed")
    if lines:
        headline = gettext_noop("{facility}, {source}: the stack test of {day} needs attention")
        lines.append(message(gettext_noop("A test annuls nothing by itself.")))
    _tell(test, "signed", headline, lines)


def _tell(test: StackTest, occasion: str, headline: str, body: list[Message]) -> None:
    """Authorities hear of control tests and of alarms, and not of every routine test."""
    people = set(filers_of(test.facility))
    if test.alarms or test.purpose == StackTest.Purpose.CONTROL:
        people |= set(regulators_of(test.facility))
    about = {"facility": test.facility.name, "source": test.source, "day": str(test.measured_on)}
    notify(
        people,
        f"stack-test:{test.pk}:{occasion}",
        message(headline, **about),
        test.get_absolute_url(),
        body,
    )
