"""Every change to a draft of a stack test. From its signature on, `kind.py` has the say."""

from django.db import transaction
from django.utils.translation import gettext

from approvals.monitoring.content import FROM_THE_REGISTER, StackTestContent
from approvals.monitoring.models import StackTest
from portal.accounts import access
from portal.accounts.models import Organisation, Role, User
from portal.core.refusals import WrongState
from portal.plans.actions import version_of
from portal.plans.models import Commission, Facility


def require_preparer(user: User, laboratory_id: int) -> None:
    access.require(
        access.seat_in(user, laboratory_id, Role.PREPARE, Role.SIGN),
        gettext("Only the laboratory's people who prepare or sign can do this."),
    )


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
    require_commission(test)
    return _store(test, content)


@transaction.atomic
def revise(user: User, test: StackTest, content: StackTestContent, version: str) -> StackTest:
    require_preparer(user, test.laboratory_id)
    return _store(_draft_as_seen(test, version), content)


@transaction.atomic
def discard(user: User, test: StackTest) -> None:
    require_preparer(user, test.laboratory_id)
    _draft_as_seen(test, None).delete()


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
    if version is not None:
        require_unchanged(current, version)
    return current


def require_unchanged(test: StackTest, version: str) -> None:
    if version != version_of(test.content):
        raise WrongState(gettext("This test was changed after you opened it. Read it again."))


def require_commission(test: StackTest) -> None:
    current = test.facility.commissions.current()
    if not current.filter(organisation=test.laboratory_id, given_by=test.client_id).exists():
        raise WrongState(gettext("The laboratory's commission has ended."))
