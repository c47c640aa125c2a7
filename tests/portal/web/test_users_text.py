"""Markup, a formula and line breaks, typed into every text of a world, stay text."""

import csv
import io
import json
from email import message_from_bytes

import openpyxl
import pytest
from django.core import mail

from portal.accounts.models import Organisation, User
from portal.documents.models import Document
from portal.notices.tasks import mail_notices
from tests.acting import PASSWORD, api, fresh, pages, submit, work_off
from tests.portal.documents.pdfs import page_texts
from tests.portal.web.routes import all_routes, rule_for, rules
from tests.portal.web.world import address_of, build_world

MARKUP = "\"'><b id=x>{{7}}"
READERS = ("operator", "ajara", "ministry", "lab", "stranger")


def said(text):
    return f"=1+1{MARKUP}\r\nBcc: {text}"


def downloads(world):
    """Every page, as the first reader who may see it, and as an export where it has one."""
    browsers = {name: pages(fresh(world.people[name])) for name in READERS}
    for route in all_routes():
        allowed = rules()[rule_for("GET", route.pattern)] if not route.takes_token else ()
        if name := next((name for name in READERS if name in allowed), None):
            address = address_of(world, route.pattern)
            yield address, (answer := browsers[name].get(address, {"id": "e-1"}))
            if b"export=" in answer.content:
                yield address, browsers[name].get(address, {"export": ""})


def cells_of(answer):
    if answer["Content-Type"].startswith("text/csv"):
        rows = csv.reader(io.StringIO(answer.content.decode("utf-8-sig"), newline=""))
        return [(cell, cell.startswith("=")) for row in rows for cell in row]
    workbook = openpyxl.load_workbook(io.BytesIO(answer.content))
    cells = (cell for sheet in workbook for row in sheet for cell in row)
    return [(str(cell.value), cell.data_type == "f") for cell in cells]


@pytest.mark.once
def test_text_stays_text_in_pages_exports_pdfs_and_mail(cast):
    Organisation.objects.update(name=said("LLC"), head=said("Head"))
    User.objects.update(first_name=said("Name"))
    for name, person in vars(cast).items():
        setattr(cast, name, fresh(person))
    world = build_world(cast, said)

    shown, exported = set(), set()
    for address, answer in downloads(world):
        if answer.get("Content-Type", "").startswith("text/html"):
            assert "<b id=x>" not in answer.text, address
            shown |= {address} if "&lt;b id=x&gt;{{7}}" in answer.text else set()
        elif "csv" in answer["Content-Type"] or "spreadsheet" in answer["Content-Type"]:
            cells = cells_of(answer)
            assert not [text for text, is_formula in cells if is_formula], address
            exported |= {address} if any(MARKUP in text for text, _ in cells) else set()
    assert len(shown) > 80
    assert len(exported) >= 6

    Document.objects.filter(submission=world.returned).update(state=Document.State.FAILED)
    work_off(Document)
    for name, route in (
        ("operator", "submissions/<pk>/document/"),
        ("operator", "submissions/<pk>/letters/<sequence>/"),
        ("lab", "stack-tests/<pk>/measurement-protocol/"),
        ("lab", "stack-tests/<pk>/test-protocol/"),
        ("lab", "applications/<pk>/certificate/"),
    ):
        assert "<bid=x>{{7}}" in printed(world, name, f"api/v1/{route}"), route

    mail_notices()
    assert any(MARKUP in each.subject for each in mail.outbox)
    for each in mail.outbox:
        sent = message_from_bytes(each.message().as_bytes())
        assert (sent["Bcc"], sent.get_content_type()) == (None, "text/plain")


def printed(world, name, route):
    answer = api(world.people[name]).get(address_of(world, route))
    return "".join("".join(page_texts(answer.content)).split())


@pytest.mark.parametrize("text", ["a\0b", "a\ud800b"], ids=["null", "half a pair"])
def test_a_character_that_no_database_can_hold_is_refused_by_its_place(cast, rustavi, text):
    client, route = api(cast.operator), f"/api/v1/plans/{rustavi.pk}/"
    transfer = f"/api/v1/submissions/{submit(rustavi).pk}/offer-transfer/"
    plan = client.get(f"{route}content/").json()
    plan["content"]["narrative"]["process"] = text
    for method, address, body, place in (
        ("PUT", f"{route}content/", plan, "narrative.process"),
        ("POST", f"{route}rename/", {"name": text}, "name"),
        (
            "POST",
            transfer,
            {"password": PASSWORD, "reason": "Sold.", "new_holder": text},
            "new_holder",
        ),
    ):
        answer = client.generic(method, address, json.dumps(body), "application/json")
        assert (answer.status_code, list(answer.json())) == (400, [place])
