"""One chain runs through plans, stack tests and credentials."""

from importlib import import_module

import pytest
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from approvals.monitoring.models import StackTest, StackTestEvent
from approvals.workflow.models import Event
from portal.credentials.models import ApplicationEvent, Credential, CredentialEvent
from portal.filings.audit import faults
from portal.filings.models import ChainHead
from tests.acting import api, pages
from tests.approvals.monitoring.conftest import kiln, protocol  # noqa: F401
from tests.portal.credentials.acting import SIGNED, act, apply

TAMPERING = {
    "UPDATE monitoring_stacktest SET content_json = content_json || ' '": "event: content_json",
    "UPDATE monitoring_comparison SET verdict = 'within'": "event: comparisons_json",
    "DELETE FROM monitoring_comparison": "event: comparisons_json",
    "UPDATE monitoring_stacktest SET signed_at = NULL": "event: signed_at",
    "UPDATE monitoring_stacktest SET withdrawn_at = signed_at": "event: withdrawn_at",
    "UPDATE monitoring_stacktestevent SET user_name = 'Another'": "has been altered",
    "DELETE FROM monitoring_stacktestevent": "it has no event",
    "DELETE FROM documents_signature WHERE field = 'laboratory'": "ordered is not stored",
    "DELETE FROM documents_signature WHERE field = 'keeper'": "ordered is not stored",
    "UPDATE credentials_credential SET valid_until = '2099-01-01'": "event: valid_until",
    "UPDATE credentials_application SET valid_from = '2001-01-01'": "event: valid_from",
    "DELETE FROM credentials_credentialevent": "Events are missing",
}


@pytest.fixture
def signed(kiln):  # noqa: F811
    """A test that exceeds its limit, by an accredited laboratory, against an approved plan."""
    test = kiln.file(1_000_000)
    assert test["comparisons"][0]["verdict"] == "exceeds"
    return test


def assert_tampering_is_found():
    assert list(faults()) == []
    for statement, finding in TAMPERING.items():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
            assert finding in "\n".join(faults()), statement
            transaction.set_rollback(True)


def test_a_stack_tests_signature_is_the_chains_next_link(cast, signed):
    [event] = api(cast.operator).get(f"/api/v1/stack-tests/{signed['id']}/events/").json()
    earlier = [model.objects.last() for model in (Event, ApplicationEvent, CredentialEvent)]
    before = max(earlier, key=lambda each: each.sequence)
    assert (event["action"], event["user_name"]) == ("sign", "Ketevan Probadze")
    assert (event["sequence"], event["previous_hash"]) == (before.sequence + 1, before.hash)
    assert ChainHead.objects.get().hash == event["hash"]
    assert event["hash"] in " ".join(cast.lab.notices.get(key=f"event:{event['sequence']}").body)
    assert_tampering_is_found()


def test_every_later_decision_leaves_the_record_intact(cast, signed):
    grounds, credential = {"reason": "Forged readings.", **SIGNED}, Credential.objects.get()
    api(cast.lab).post(f"/api/v1/stack-tests/{signed['id']}/withdraw/", grounds)
    act(cast.rival, apply(cast.rival), "withdraw")
    act(cast.ministry, apply(cast.rival), "refuse", **grounds)
    apply(cast.lab, credential, purpose="reissue", statement="Lost.")
    api(cast.ministry).post(f"/api/v1/credentials/{credential.number}/cancel/", grounds)
    told = [
        " ".join(model.objects.values_list("action", flat=True))
        for model in (StackTestEvent, ApplicationEvent, CredentialEvent)
    ]
    assert told == [
        "sign withdraw",
        "apply grant apply withdraw apply refuse apply fall",
        "certify cancel",
    ]
    assert list(faults()) == []


def as_the_first_release_left_it():
    """The same rows, with a chain of plans alone."""
    with connection.cursor() as cursor:
        for model in (StackTestEvent, ApplicationEvent, CredentialEvent, Event):
            kept = list(model.objects.all())
            cursor.execute(f"DELETE FROM {model._meta.db_table}")
    ChainHead.objects.all().delete()
    for event in kept:
        event._state.adding = True
        event.append()


def test_an_upgrade_extends_the_old_chain_with_what_lay_outside_it(cast, kiln, signed):  # noqa: F811
    kiln.draft(protocol())
    as_the_first_release_left_it()
    assert "it has no event" in "\n".join(faults())
    old = list(Event.objects.values())
    for package, app in (("portal", "credentials"), ("approvals", "monitoring")):
        apps = MigrationLoader(None).project_state((app, "0003_carry_over")).apps
        migration = import_module(f"{package}.{app}.migrations.0003_carry_over")
        migration.enter_in_the_chain(apps, None)
    assert list(Event.objects.values()) == old
    assert CredentialEvent.objects.get().previous_hash == old[-1]["hash"]
    assert_tampering_is_found()

    address = StackTest.objects.standing().get().get_absolute_url()
    page = pages(cast.lab).post(f"{address}withdraw/", {"reason": "Wrong.", **SIGNED}, follow=True)
    assert "Entered in the record at an upgrade" in page.text
    assert not StackTest.objects.standing()
    assert list(faults()) == []
