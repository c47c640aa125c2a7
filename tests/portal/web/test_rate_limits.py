"""The limits on rate in `docs/security.md`. That on signing is tested with the workflow."""

from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.utils import timezone

from tests.acting import PASSWORD, api, pages


@pytest.fixture(autouse=True)
def clock(settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    with time_machine.travel(timezone.now(), tick=False) as stopped:
        yield stopped


def post(address, forwarded_for, **data):
    return pages().post(address, data, headers={"X-Forwarded-For": forwarded_for})


def gets_in(login, password, forwarded_for):
    return (
        post("/accounts/login/", forwarded_for, login=login, password=password).status_code == 302
    )


def test_five_wrong_passwords_close_an_account_for_five_minutes_from_anywhere(cast, clock):
    for guess in range(5):
        assert not gets_in("operator", f"guess {guess}", f"192.0.2.{guess}")
    assert not gets_in("operator", PASSWORD, "192.0.2.99")
    assert gets_in("rival", PASSWORD, "192.0.2.99")
    clock.shift(timedelta(seconds=301))
    assert gets_in("operator", PASSWORD, "192.0.2.99")


def test_ten_failures_close_an_address_whatever_it_claims_to_forward(cast):
    for guess in range(10):
        assert not gets_in(f"nobody{guess}", "guess", f"198.51.100.{guess}, 192.0.2.1")
    assert not gets_in("operator", PASSWORD, "198.51.100.99, 192.0.2.1")
    assert gets_in("operator", PASSWORD, "192.0.2.2")


def test_an_address_gets_five_reset_mails_a_minute(cast):
    statuses = [
        post("/accounts/password/reset/", f"192.0.2.{n}", email=cast.operator.email).status_code
        for n in range(6)
    ]
    assert statuses == [302] * 5 + [429]
    assert len(mail.outbox) == 5


def test_an_address_tries_to_sign_up_twenty_times_a_minute(db):
    statuses = [post("/accounts/signup/", "192.0.2.1", username=n).status_code for n in range(21)]
    assert statuses == [200] * 20 + [429]


def test_an_organisation_has_fifty_invitations_open(cast):
    client, firm = api(cast.operator), cast.operator.seats[0].organisation
    route = f"/api/v1/organisations/{firm.pk}/invitations/"
    statuses = [
        client.post(route, {"email": f"{n}@demo.invalid", "post": "Clerk"}).status_code
        for n in range(51)
    ]
    assert statuses == [201] * 50 + [429]


def test_a_person_has_five_organisations_waiting(cast):
    firm = {"kind": "operator", "code": "123456789", "address": "A", "head": "B", "post": "C"}
    statuses = [
        api(cast.rival).post("/api/v1/organisations/", firm | {"name": f"Firm {n}"}).status_code
        for n in range(6)
    ]
    assert statuses == [201] * 5 + [429]
