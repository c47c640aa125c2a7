from datetime import timedelta

import pytest
import time_machine
from allauth.account.models import EmailAddress
from django.core import mail
from django.utils import timezone

from approvals.demo.cast import add_person
from portal.accounts.models import Token
from portal.accounts.tokens import issue_token
from tests.acting import api, fresh, pages

FIRM = {
    "kind": "operator",
    "name": "New LLC",
    "code": "400000001",
    "address": "A",
    "head": "H",
    "post": "P",
}


@pytest.fixture
def newcomer(cast):
    return add_person("newcomer", "Demo Newcomer", cast.operator.password)


def register(user, **changes):
    return api(user).post("/api/v1/organisations/", FIRM | changes)


def test_an_authority_confirms_an_organisation_which_then_keeps_its_identity(cast, newcomer):
    pk = register(newcomer).json()["id"]
    confirm = f"/api/v1/waiting-organisations/{pk}/confirm/"
    assert [api(user).post(confirm).status_code for user in (newcomer, cast.ajara)] == [403, 204]
    address = f"/api/v1/organisations/{pk}/"
    assert api(newcomer).patch(address, {"name": "Other"}).status_code == 400
    assert api(newcomer).patch(address, {"head": "Another"}).json()["confirmed_at"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"kind": "authority"}, "kind"), ({"code": "12"}, "code"), ({"code": "000000004"}, "code")],
)
def test_nobody_registers_as_an_authority_or_under_a_taken_code(newcomer, changes, field):
    assert list(register(newcomer, **changes).json()) == [field]


def test_an_invitation_seats_only_whoever_has_confirmed_the_address(
    cast, newcomer, rustavi, django_capture_on_commit_callbacks
):
    address = f"/organisations/{rustavi.facility.operator_id}/invite/"
    with django_capture_on_commit_callbacks(execute=True):
        pages(cast.operator).post(address, {"email": newcomer.email.upper(), "post": "Reader"})
    assert "invites you" in mail.outbox[0].subject
    accept = f"/invitations/{rustavi.facility.operator.invitations.get().pk}/accept/"
    assert pages(cast.rival).post(accept).status_code == 404
    EmailAddress.objects.filter(user=newcomer).update(verified=False)
    assert pages(newcomer).post(accept).status_code == 404
    EmailAddress.objects.update(verified=True)
    with time_machine.travel(timezone.now() + timedelta(days=15)):
        assert pages(newcomer).post(accept).status_code == 404
    pages(newcomer).post(accept)
    reader = pages(fresh(newcomer))
    assert reader.get(f"/plans/{rustavi.pk}/climate/").status_code == 200
    assert reader.post(f"/plans/{rustavi.pk}/climate/").status_code == 403


def test_the_last_administrator_stays(cast):
    seat = cast.operator.seats[0]
    address = f"/api/v1/organisations/{seat.organisation_id}/members/{seat.pk}/"
    assert api(cast.operator).patch(address, {"administers": False}).status_code == 409
    assert api(cast.operator).delete(address).status_code == 409
    assert fresh(seat).administers


def test_a_token_is_hashed_expires_and_can_be_revoked(cast):
    secret = issue_token(cast.operator, "mine")

    def status():
        return api().get("/api/v1/plans/", headers={"Authorization": f"Token {secret}"}).status_code

    assert secret not in str(Token.objects.values())
    assert status() == 200
    with time_machine.travel(timezone.now() + timedelta(days=91)):
        assert status() == 401
    pages(cast.operator).post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert status() == 401


def test_a_password_is_reset_by_mail(cast):
    browser = pages()
    browser.post("/accounts/password/reset/", {"email": cast.operator.email})
    link = next(word for word in mail.outbox[0].body.split() if "/reset/key/" in word)
    new = "a long new password"
    browser.post(browser.get(link).url, {"password1": new, "password2": new})
    assert fresh(cast.operator).check_password(new)


def test_the_chosen_language_is_kept_for_mail(cast):
    pages(cast.operator).post("/language/", {"language": "ka"})
    assert fresh(cast.operator).language == "ka"
