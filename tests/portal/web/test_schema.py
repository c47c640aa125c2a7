"""schemathesis sends each operation good and bad requests, about real records.

`SCHEMA_EXAMPLES=100` searches further than the suite has time for.
"""

import os
import re
from collections import Counter

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode, checks
from schemathesis.core.failures import FailureGroup

from portal.accounts.tokens import issue_token
from portal.plans.actions import version_of
from tests.acting import PASSWORD, api
from tests.portal.web.routes import all_routes, rule_for, rules
from tests.portal.web.world import build_world, parameters_for

EXAMPLES = int(os.environ.get("SCHEMA_EXAMPLES", 3))
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
REAL_QUERY = {"code": "0301", "substance": "0301", "tlvc": 0.1, "id": "e-1", "x": 100, "y": 0}
CALLERS = ("operator", "ajara", "ministry", "lab", "stranger")


@pytest.fixture
def schema(db, settings):
    settings.ALLOWED_HOSTS = ["localhost"]
    # Django would close the connection, and with it the test's transaction.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", get_wsgi_application())
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def route_of(operation):
    return operation.path[1:].replace("{id}", "{pk}").replace("{", "<").replace("}", ">")


def operations_of(schema):
    return [result.ok() for result in schema.get_all_operations()]


def test_the_schema_describes_every_route_of_the_api(schema):
    schema.validate()
    served = {
        (method, route.pattern)
        for route in all_routes()
        for method in route.methods
        if route.takes_token and route.pattern != "api/v1/schema/"
    }
    assert {(each.method.upper(), route_of(each)) for each in operations_of(schema)} == served


def test_options_is_no_server_error(cast):
    client = api(cast.operator)
    for route in (each.pattern for each in all_routes() if each.takes_token):
        assert client.options("/" + re.sub(r"<\w+>", "1", route)).status_code in (404, 405), route


def send_generated(operation, real, send):
    if real:
        send(operation.Case(path_parameters=dict.fromkeys(real, 10**30)))
    if not operation.body:
        send(operation.Case(path_parameters=real, query=dict(REAL_QUERY)))
    if not (operation.body or operation.query):
        return
    for mode in GenerationMode:

        @given(operation.as_strategy(generation_mode=mode, path_parameters=real or None))
        @settings(
            max_examples=EXAMPLES,
            derandomize=True,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        def generated(case):
            send(case)

        generated()


def test_no_request_gets_a_server_error_or_an_answer_that_the_schema_denies(cast, schema):
    world, statuses, faults = build_world(cast), Counter(), {}
    tokens = {name: issue_token(world.people[name], "schemathesis") for name in CALLERS}

    def send(case):
        operation = case.operation
        allowed = rules()[rule_for(operation.method.upper(), route_of(operation))]
        caller = next((name for name in CALLERS if name in allowed), "operator")
        # No generator would guess these, and without them a request stops at the door.
        edited = world.draft if "stack-tests" in operation.path else world.plan
        for name, value in (("password", PASSWORD), ("version", version_of(edited.content))):
            if isinstance(case.body, dict) and isinstance(case.body.get(name), str):
                case.body[name] = value
        with transaction.atomic():
            answer = case.call(headers={"Authorization": f"Token {tokens[caller]}"})
            transaction.set_rollback(True)
        statuses[answer.status_code // 100] += 1
        try:
            case.validate_response(answer, checks=CHECKS)
        except FailureGroup as failures:
            faults[operation.label] = f"{failures.message[:1500]} {case.body!r:.600}"

    operations = operations_of(schema)
    for operation in operations:
        send_generated(operation, parameters_for(world, operation.path), send)
    assert not faults, "\n\n".join(f"{label}: {fault}" for label, fault in faults.items())
    assert statuses[2] > len(operations), "Too few requests got past validation."
