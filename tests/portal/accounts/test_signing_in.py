"""Sessions, recovery codes, and a superuser's hand in somebody's account."""

from datetime import timedelta

import pytest
import time_machine
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.utils import decrypt
from django.contrib.auth.password_validation import validate_password
from django.core import mail
from django.core.exceptions import ValidationError
from django.utils import timezone

from approvals.workflow import filing
from portal.accounts.consent import Consent
from portal.accounts.models import User
from portal.accounts.tasks import hash_recovery_codes
from portal.notices.tasks import mail_notices
from portal.runs.actions import calculate_now
from tests.acting import PASSWORD, api, fresh, pages
from tests.portal.web.test_second_factor import (
    ASK_FOR_CODE,
    _required,  # noqa: F401
    enrol,
    with_password,
)

pytestmark = pytest.mark.once

CODES = "/accounts/2fa/recovery-codes/"


def is_signed_in(browser):
    return browser.get("/accounts/session/").json()["signed_in"]


@pytest.mark.parametrize(
    ("pauses_min", "lasts"), [([59], True), ([61], False), ([50] * 14, True), ([50] * 15, False)]
)
def test_a_session_ends_after_an_idle_hour_or_twelve_busy_ones(cast, settings, pauses_min, lasts):
    settings.SECOND_FACTOR_REQUIRED = False
    browser = with_password(cast.rival)
    with time_machine.travel(timezone.now()) as clock:
        for minutes in pauses_min:
            clock.shift(timedelta(minutes=minutes))
            page = browser.get("/notices/", follow=True)
        assert is_signed_in(browser) is lasts
        assert ("Your session has ended" in page.text.split("</main>")[0]) is not lasts


def test_a_person_sees_their_sessions_and_ends_the_others(cast, settings):
    settings.SECOND_FACTOR_REQUIRED = False
    here, there, other = map(with_password, (cast.rival, cast.rival, cast.operator))
    assert here.get("/accounts/sessions/").context["session_count"] == 2
    here.post("/accounts/sessions/")
    assert list(map(is_signed_in, (here, there, other))) == [True, False, True]


def lets_in(user, code):
    (browser := with_password(user)).post(ASK_FOR_CODE, {"code": code})
    return is_signed_in(browser)


def stored_codes(user):
    data = Authenticator.objects.get(user=user, type="recovery_codes").data
    assert "seed" not in data
    return [decrypt(each) for each in data["migrated_codes"]]


def test_recovery_codes_are_shown_once_kept_as_hashes_and_used_once(cast):
    browser, _ = enrol(cast.operator)
    codes = browser.get(CODES).context["unused_codes"]
    assert codes[0] not in browser.get(CODES).text
    assert browser.get(f"{CODES}download/").status_code == 403
    hashes = stored_codes(cast.operator)
    assert (len(hashes), set(hashes) & set(codes)) == (10, set())
    tries = (hashes[1], codes[0], codes[0])
    assert [lets_in(cast.operator, each) for each in tries] == [False, True, False]


def test_the_codes_of_an_earlier_release_are_hashed_and_still_work(cast):
    enrol(cast.operator)
    used, unused, *_ = RecoveryCodes.activate(cast.operator).get_unused_codes()
    assert lets_in(cast.operator, used)
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        hash_recovery_codes()
    assert len(stored_codes(cast.operator)) == 9
    assert [lets_in(cast.operator, each) for each in (used, unused)] == [False, True]


def test_a_deployment_may_ask_everybody_for_a_second_factor(cast, settings):
    cast.consultant.memberships.update(signs=False, administers=False)
    assert with_password(cast.consultant).get("/notices/").status_code == 200
    settings.STRICT_SIGN_IN = True
    assert with_password(cast.consultant).get("/notices/").url == "/accounts/2fa/totp/activate/"


def test_a_password_made_of_the_portals_own_words_is_refused():
    validate_password("a quince for the ministry")
    with pytest.raises(ValidationError, match="name of this portal"):
        validate_password("TLVE-Portal-2026")


def admin_form(person, **changes):
    names = ("username", "first_name", "last_name", "email", "language", "is_active")
    addresses = {"emailaddress_set-TOTAL_FORMS": 0, "emailaddress_set-INITIAL_FORMS": 0}
    return {name: getattr(person, name) for name in names} | addresses | changes


def test_a_superuser_cannot_sign_as_somebody_unnoticed(cast, rustavi, settings):
    settings.SECOND_FACTOR_REQUIRED = False
    person, own_address, taken = cast.operator, cast.operator.email, "three ripe quinces"
    token, admin, page = api(person), pages(cast.admin), f"/admin/accounts/user/{person.pk}/"
    form = admin_form(person, email="elsewhere@demo.invalid")
    assert admin.post(f"{page}change/", form).status_code == 302
    admin.post(f"{page}password/", {"password1": taken, "password2": taken})
    admin.post(
        "/admin/accounts/user/", {"action": "remove_second_factor", "_selected_action": person.pk}
    )
    assert token.get("/api/v1/plans/").status_code == 401

    calculate_now(person, rustavi)
    submission = filing.submit(fresh(person), rustavi, Consent(taken))
    mail_notices()
    assert [each.subject for each in mail.outbox if each.to == [own_address]] == [
        f"{cast.admin} has changed the e-mail address of {person}",
        f"{cast.admin} has set a new password for {person}",
        f"{cast.admin} has removed the second factor of {person}",
        f"The account of {person} is signing or deciding, after an administrator reset it",
    ]
    assert (
        "had reset this account on" in pages(cast.ministry).get(submission.get_absolute_url()).text
    )
    assert not cast.rival.notices.exists()


def test_colleagues_are_told_of_a_reset_and_not_of_a_new_name(cast, settings):
    settings.SECOND_FACTOR_REQUIRED = False
    cast.rival.memberships.create(organisation=cast.operator.seats[0].organisation, signs=True)
    admin, page = pages(cast.admin), f"/admin/accounts/user/{cast.operator.pk}/"
    assert (
        admin.post(f"{page}change/", admin_form(cast.operator, first_name="Ana")).status_code == 302
    )
    admin.post(f"{page}password/", {"password1": PASSWORD, "password2": "mistyped"})
    assert not cast.rival.notices.exists()
    admin.post(f"{page}password/", {"password1": "two ripe figs", "password2": "two ripe figs"})
    assert "has set a new password" in str(cast.rival.notices.get())


@pytest.mark.parametrize("chosen", [{}, {"username": "eka"}])
def test_a_username_is_made_up_unless_one_is_given(db, chosen):
    person = {"email": "e@demo.invalid", "first_name": "ეკა", "last_name": "მაგალითელი"}
    secret = dict.fromkeys(("password1", "password2"), "a long walk to the stack")
    assert pages().post("/accounts/signup/", person | secret | chosen).status_code == 302
    username = User.objects.get(email="e@demo.invalid").username
    assert username == chosen.get("username", username) != ""
