"""The second factor, as production requires it."""

import re
from datetime import timedelta

import pytest
import time_machine
from allauth.mfa.models import Authenticator
from django.utils import timezone

from approvals.demo.cast import add_person, seat
from portal.accounts.models import Role
from portal.accounts.tokens import issue_token
from tests.acting import PASSWORD, api, pages
from tests.phone import code_of

SET_UP = "/accounts/2fa/totp/activate/"
ASK_FOR_CODE = "/accounts/2fa/authenticate/"


@pytest.fixture(autouse=True)
def _required(settings, monkeypatch):
    settings.SECOND_FACTOR_REQUIRED = True
    # allauth announces a new factor on commit, and a test's transaction never commits.
    monkeypatch.setattr("django.db.transaction.on_commit", lambda announce, **_: announce())


def with_password(user):
    browser = pages()
    browser.post("/accounts/login/", {"login": user.username, "password": PASSWORD})
    return browser


def type_password_again(browser):
    assert browser.post("/accounts/reauthenticate/", {"password": PASSWORD}).status_code == 302


def enrol(user):
    type_password_again(browser := with_password(user))
    secret = browser.get(SET_UP).context["form"].secret
    assert browser.post(SET_UP, {"code": code_of(secret)}).status_code == 302
    return browser, secret


def status_with(token):
    return api().get("/api/v1/plans/", headers={"Authorization": f"Token {token}"}).status_code


def token_from(browser):
    type_password_again(browser)
    return re.search("<code>(.*)</code>", browser.post("/account/", {"name": "mine"}).text)[1]


@pytest.mark.parametrize("name", ["operator", "ministry", "admin"])
def test_a_signer_or_administrator_reaches_nothing_until_it_is_set_up(cast, name):
    user = getattr(cast, name)
    browser = with_password(user)
    for address in ("/submissions/", "/account/", "/admin/", "/accounts/email/"):
        assert browser.get(address).url == SET_UP
    assert browser.post("/account/", {"name": "mine"}).url == SET_UP
    assert not user.tokens.exists()
    assert enrol(user)[0].get("/submissions/").status_code == 200


def test_it_is_asked_of_a_preparer_from_the_moment_that_they_may_sign(cast):
    clerk = add_person("clerk", "Clerk Fictional", cast.operator.password)
    seat(clerk, cast.operator.seats[0].organisation, "Clerk", Role.PREPARE)
    browser = with_password(clerk)
    token = token_from(browser)
    assert status_with(token) == 200

    clerk.memberships.update(signs=True)
    assert browser.get("/submissions/").url == SET_UP
    assert status_with(token) == 401


def test_signing_in_takes_a_right_code_that_has_not_been_used(cast):
    _, secret = enrol(cast.operator)
    code = code_of(secret, steps_ahead=1)

    def gets_in(typed):
        browser = with_password(cast.operator)
        browser.post(ASK_FOR_CODE, {"code": typed})
        return browser.get("/submissions/").status_code == 200

    assert not gets_in("")
    assert not gets_in(code_of(secret, steps_ahead=5))
    assert gets_in(code)
    assert not gets_in(code)


def test_guessing_codes_is_cut_off(cast):
    _, secret = enrol(cast.operator)
    browser = with_password(cast.operator)
    for guess in range(5):
        browser.post(ASK_FOR_CODE, {"code": code_of(secret, steps_ahead=10 + guess)})
    refused = browser.post(ASK_FOR_CODE, {"code": code_of(secret, steps_ahead=1)})
    assert "Too many" in refused.text
    assert browser.get("/submissions/").status_code == 302


def test_a_session_from_before_the_factor_is_signed_out(cast):
    earlier = with_password(cast.operator)
    enrol(cast.operator)
    assert earlier.get("/submissions/").url.startswith("/accounts/login/")


def test_a_token_works_only_while_the_factor_that_preceded_it_stands(cast):
    earlier = issue_token(cast.operator, "got with the password alone")
    browser, _ = enrol(cast.operator)
    later = token_from(browser)
    assert (status_with(earlier), status_with(later)) == (401, 200)
    Authenticator.objects.all().delete()
    assert status_with(later) == 401


def test_a_token_makes_no_token_and_opens_no_page(cast):
    headers = {"Authorization": f"Token {token_from(enrol(cast.operator)[0])}"}
    assert api().post("/api/v1/tokens/", {"name": "more"}, headers=headers).status_code == 405
    assert pages().get("/account/", headers=headers).url.startswith("/accounts/login/")


def test_a_session_that_was_left_open_makes_no_token(cast):
    browser, _ = enrol(cast.operator)
    with time_machine.travel(timezone.now() + timedelta(minutes=10)):
        assert "reauthenticate" in browser.post("/account/", {"name": "mine"}).url
    assert not cast.operator.tokens.exists()


def test_a_new_password_revokes_tokens_and_keeps_the_factor(cast):
    browser, _ = enrol(cast.operator)
    token, new = token_from(browser), "three ripe quinces"
    change = {"oldpassword": PASSWORD, "password1": new, "password2": new}
    assert browser.post("/accounts/password/change/", change).status_code == 302
    assert status_with(token) == 401
    signing_in = pages().post("/accounts/login/", {"login": "operator", "password": new})
    assert signing_in.url == ASK_FOR_CODE


def test_the_database_does_not_hold_the_secret(cast):
    _, secret = enrol(cast.operator)
    [stored] = Authenticator.objects.filter(type="totp").values_list("data", flat=True)
    assert secret not in str(stored)


def test_only_a_superuser_removes_a_lost_factor(cast):
    enrol(cast.operator)
    removal = {"action": "remove_second_factor", "_selected_action": cast.operator.pk}
    enrol(cast.ministry)[0].post("/admin/accounts/user/", removal)
    assert Authenticator.objects.filter(user=cast.operator).exists()
    enrol(cast.admin)[0].post("/admin/accounts/user/", removal)
    assert with_password(cast.operator).get("/submissions/").url == SET_UP
