"""What a browser is told to allow, to keep and to trust."""

import pytest
from django.test import Client

from tests.acting import api, pages
from tests.portal.web.world import address_of, build_world

STRICT = {
    "default-src": "'self'",
    "img-src": "'self' data:",
    "object-src": "'none'",
    "base-uri": "'none'",
    "form-action": "'self'",
    "frame-ancestors": "'none'",
}


def policy_of(answer):
    return dict(each.split(" ", 1) for each in answer["Content-Security-Policy"].split("; "))


@pytest.mark.parametrize("address", ["/", "/accounts/login/", "/api/v1/docs/", "/nowhere/"])
def test_a_page_may_load_only_the_portals_own_files(db, address):
    answer = pages().get(address)
    assert policy_of(answer) == STRICT
    assert answer["X-Content-Type-Options"] == "nosniff"
    assert answer["Referrer-Policy"] == "same-origin"


def test_the_admin_site_runs_no_inline_script(cast):
    loosened = {"script-src": "'self' 'unsafe-eval'", "style-src": "'self' 'unsafe-inline'"}
    assert policy_of(pages(cast.admin).get("/admin/")) == STRICT | loosened


def test_a_form_from_another_site_is_refused_and_a_cookie_does_not_open_the_api(cast):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(cast.operator)
    assert browser.post("/account/", {"name": "mine"}).status_code == 403
    assert browser.get("/api/v1/plans/").status_code == 401


def test_what_a_signed_in_person_reads_is_not_cached(cast):
    assert "no-store" in pages(cast.operator).get("/submissions/")["Cache-Control"]
    assert "no-store" in api(cast.operator).get("/api/v1/submissions/")["Cache-Control"]


def test_an_upload_is_served_as_what_it_was_checked_to_be_and_at_no_other_address(cast):
    world = build_world(cast)
    drawing = pages(cast.operator).get(address_of(world, "facilities/<pk>/drawings/<sha256>"))
    paper = pages(cast.lab).get(address_of(world, "applications/<pk>/documents/<paper_pk>/"))
    for answer in (drawing, paper):
        assert answer["Content-Type"] == "image/png"
        assert answer["X-Content-Type-Options"] == "nosniff"
        assert "private" in answer["Cache-Control"]
    assert paper["Content-Disposition"].startswith("attachment")

    stored = world.application.papers.get().file.name
    for folder in ("", "media/", "files/", "static/"):
        assert pages(cast.lab).get(f"/{folder}{stored}").status_code == 404
