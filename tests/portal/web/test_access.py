"""Every route, asked by every role."""

import re
from copy import deepcopy
from itertools import product

import pytest
from django.db import connection, transaction

from tests.acting import api, pages
from tests.portal.web.routes import all_routes, rule_for, rules
from tests.portal.web.world import PRIVATE, address_of, build_world

OUTSIDERS = {"anonymous", "stranger", "rival"}
# Enough to pass validation at the routes that validate before they ask who is calling.
GIVEN = {
    "action": "approve",
    "assignee": "",
    "section": "climate",
    "text": "A remark.",
    "version": "1",
}
WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(?!cache"|django_session")')


def test_every_route_has_a_rule_and_every_rule_a_route():
    used = {
        (method, route.pattern): rule_for(method, route.pattern)
        for route in all_routes()
        for method in route.methods
    }
    assert [route for route, rule in used.items() if rule is None] == []
    assert set(rules()) - set(used.values()) == set()


def is_refusal(answer):
    to_sign_in = answer.get("Location", "").startswith(("/accounts/login/", "/admin/login/"))
    return to_sign_in or answer.status_code in (401, 403, 404)


def ask(client, method, address):
    """The answer, and what was written meanwhile. The writing is then undone."""
    writes, cookies = [], deepcopy(client.cookies)

    def note(execute, sql, *arguments):
        if WRITE.match(sql):
            writes.append(sql)
        return execute(sql, *arguments)

    with transaction.atomic(), connection.execute_wrapper(note):
        if method == "GET":
            answer = client.get(address, {"method": "fuel-sulphur"})
        else:
            answer = getattr(client, method.lower())(f"{address}?method=fuel-sulphur", GIVEN)
        transaction.set_rollback(True)
    client.cookies = cookies
    return answer, writes


def faults_at(route, address, clients):
    shown = set()
    for method, name in product(route.methods, clients):
        allowed = rules()[rule_for(method, route.pattern)]
        if name in allowed and name in shown and not route.takes_token:
            continue  # rendering their page a second time would double the walk
        answer, writes = ask(clients[name], method, address)
        if answer.status_code == 405:
            continue
        shown.add(name)
        who = f"{method} {route.pattern}: {name}"
        if answer.status_code >= 500 and route.pattern != "healthz":
            yield f"{who} gets {answer.status_code}"
        elif name not in allowed and (writes or not is_refusal(answer)):
            yield f"{who} is let in ({answer.status_code}) {writes[:1]}"
        elif name in allowed and is_refusal(answer) and not route.pattern.startswith("admin/"):
            yield f"{who} is refused ({answer.status_code})"
        elif name in OUTSIDERS and PRIVATE.encode() in answer.content:
            yield f"{who} reads what is private"


@pytest.mark.once
@pytest.mark.parametrize("by_token", [False, True], ids=["pages", "api"])
def test_each_route_lets_in_exactly_those_whom_its_rule_names(cast, by_token):
    world, sign_in = build_world(cast), api if by_token else pages
    clients = {name: sign_in(person) for name, person in world.people.items()}
    clients["anonymous"] = sign_in()
    faults = [
        fault
        for route in all_routes()
        if route.takes_token == by_token
        for fault in faults_at(route, address_of(world, route.pattern), clients)
    ]
    assert not faults, "\n".join(faults)
